import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myobench.pipeline.sequence.templates import Templates, mean_sequence


def plain_warp(first, second):
    """The least cost and its path, straight from the recurrence."""
    best = {(-1, -1): (0.0, [])}
    for n, a in enumerate(first):
        for m, b in enumerate(second):
            before = [best[at] for at in ((n - 1, m - 1), (n - 1, m), (n, m - 1)) if at in best]
            cost, path = min(before, key=lambda each: each[0])
            best[n, m] = cost + np.linalg.norm(a - b), [*path, (n, m)]
    return best[len(first) - 1, len(second) - 1]


@given(st.lists(st.integers(1, 12), min_size=2, max_size=5), st.integers(2, 5), st.integers(0, 99))
def test_matching_agrees_with_the_plain_recurrence(lengths, width, seed):
    random = np.random.default_rng(seed)
    query, *templates = (random.normal(size=(length, width)) for length in lengths)
    match = Templates(templates).match(query)
    for number, template in enumerate(templates):
        cost, path = plain_warp(query, template)
        own, theirs = np.transpose(path)
        r = np.corrcoef(query[own].ravel(), template[theirs].ravel())[0, 1]
        assert match.costs[number] == pytest.approx(cost)
        assert match.distances[number] == pytest.approx(cost / len(path))
        assert match.correlations[number] == pytest.approx(r)


def test_a_slower_copy_costs_nothing_and_a_flat_one_does_not_correlate():
    sequence = np.array([[0.0], [1], [3], [2]])
    match = Templates([np.repeat(sequence, [1, 4, 2, 3], axis=0), np.ones((3, 1))]).match(sequence)
    assert match.costs.tolist() == [0, 4]
    assert match.correlations == pytest.approx([1, 0])


def test_a_template_keeps_a_peak_that_plain_averaging_would_smear():
    shifted = [height * np.eye(9)[at][:, None] for at, height in ((2, 4), (4, 5), (6, 6))]
    assert sorted(mean_sequence(shifted).ravel()) == pytest.approx([0] * 8 + [5])
