import numpy as np
import pytest

from myobench_hil.timing import ArrivalClock, GapFinder


@pytest.mark.parametrize("burst", [1, 16, 500])
def test_the_true_rate_shows_through_delays_bursts_and_pauses(burst):
    clock, arrived_s = ArrivalClock(), 0.0
    delays_s = np.random.default_rng(0).exponential(0.005, 20_000 // burst)
    delays_s[len(delays_s) // 2] = 0.8
    for number, delay_s in enumerate(delays_s, 1):
        arrived_s = max(arrived_s, number * burst / 1003 + delay_s)
        clock.note(arrived_s, burst)
    assert clock.rate_hz == pytest.approx(1003, abs=0.2)
    assert clock.burst == burst


def admitted(arrivals, counter_period=None):
    finder = GapFinder(1000, counter_period)
    pieces = [finder.admit(time_s, np.ones((count, 1))) for time_s, count in arrivals]
    return np.concatenate([piece for some in pieces for piece in some])[:, 0]


def steady(from_ms, to_ms):
    return [(ms / 1000, 10) for ms in range(from_ms + 10, to_ms + 1, 10)]


def test_samples_that_were_only_late_leave_no_gap():
    backlog = [(1.5, 200), (1.52, 200), (1.53, 130)]
    assert admitted(steady(0, 1000) + backlog + steady(1530, 2000)).tolist() == [1] * 2000


def test_samples_lost_in_a_silence_are_counted_by_the_clock():
    samples = admitted(steady(0, 1000) + steady(1300, 2000))
    assert np.flatnonzero(np.isnan(samples)).tolist() == list(range(1000, 1300))
    assert len(samples) == 2000


def test_regular_long_bursts_lose_nothing():
    assert admitted([(half / 2, 500) for half in range(1, 9)]).tolist() == [1] * 4000


@pytest.mark.parametrize("count", [5, 50, 95])
def test_a_board_that_is_slower_than_stated_loses_nothing(count):
    assert admitted([(tenth / 10, count) for tenth in range(100)]).tolist() == [1] * 100 * count


def test_a_counter_leaves_only_its_whole_turns_to_the_clock():
    assert not np.isnan(admitted(steady(0, 1000) + steady(1090, 2000), 256)).any()
    assert np.isnan(admitted(steady(0, 1000) + steady(1520, 2000), 256)).sum() == 512


def test_a_computer_that_is_busy_for_a_while_invents_no_gap():
    late = [
        (1.0 + tenth / 10 + late_s, 100)
        for tenth, late_s in enumerate([0.09, 0.05, 0.08, 0.06, 0.04, 0.07], 1)
    ]
    assert admitted(steady(0, 1000) + late + [(1.7, 100)]).tolist() == [1] * 1700


def test_a_long_backlog_that_is_still_coming_is_no_gap():
    backlog = [(4.0, 1500), (4.1, 1500), (4.11, 110)]
    assert admitted(steady(0, 1000) + backlog).tolist() == [1] * 4110
