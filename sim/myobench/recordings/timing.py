"""Settles a file's rate and gaps from the options, its header, its time and its counter."""

import math

import numpy as np

from myobench.core.signal import Samples
from myobench.recordings import units
from myobench.recordings.clock import Clock, Gaps, counter_gaps, read_clock
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import Notes, Role, Sheet, option

RATE_TOLERANCE = 0.01
"""Rates this close are one rate: crystals differ, and so do estimates from a host's clock."""


def settle_timing(sheet: Sheet, options: ReadOptions, notes: Notes) -> tuple[float, Gaps | None]:
    stated_hz = options.rate_hz or sheet.rate_hz
    clock, measured_hz = _steadiest_clock(sheet, stated_hz, options, notes)
    own_hz = sheet.rate_hz or measured_hz
    rate_hz = options.rate_hz or own_hz
    if rate_hz is None:
        raise notes.error(f"does not give its sample rate. Give it with {option('rate_hz')}.")
    source = "the file states it" if sheet.rate_hz else "from the time column"
    notes.decide("rate", f"{rate_hz:.10g} Hz", "as asked" if options.rate_hz else source)
    if own_hz and not math.isclose(own_hz, rate_hz, rel_tol=RATE_TOLERANCE):
        notes.warn(f"is read at {rate_hz:g} Hz as asked, but itself gives {own_hz:g} Hz")
    elif measured_hz and not math.isclose(measured_hz, rate_hz, rel_tol=0.05):
        notes.warn(f"states {rate_hz:g} Hz, but its time column runs at {measured_hz:g} Hz")
    counters = (counter_gaps(values) for _, values in sheet.having(Role.INDEX))
    counted = next(filter(None, counters), None)
    # A counter is exact, but a short one goes round unseen in a long gap.
    if clock and (counted is None or clock.gaps.lost.sum() > counted.lost.sum() + rate_hz / 4):
        if clock.restarts:
            notes.warn(f"time goes back at {clock.restarts} of its rows; each counts as a gap")
        return rate_hz, clock.gaps
    return rate_hz, counted


def _steadiest_clock(
    sheet: Sheet, stated_hz: float | None, options: ReadOptions, notes: Notes
) -> tuple[Clock | None, float | None]:
    """The steadiest time column, and its rate."""
    columns, required = sheet.having(Role.TIME), stated_hz is None
    clocks = [(clock, *pair) for pair in columns if (clock := read_clock(pair[1], stated_hz))]
    if not clocks:
        if columns and required:
            raise notes.error(
                f"its time column does not advance, so give the rate with {option('rate_hz')}"
            )
        return None, None
    clock, column, values = min(clocks, key=lambda found: found[0].doubt)
    if clock.rounded and required:
        notes.warn("time skips a step at even distances, taken as rounding. If not, give --rate.")
    unit = options.time_unit or units.time_unit(column.unit) or units.time_unit(column.name)
    if unit is None:
        unit = clock.likely_unit()
        if unit is None and required:
            raise notes.error(
                f"time rises by {clock.period:g} a row, in no stated unit. "
                f"Give {option('time_unit')} or {option('rate_hz')}."
            )
        if unit is None:
            return clock, None
        notes.decide("time unit", unit, "no other unit gives a likely rate")
        if required and clock.period == 1 and values[0] < 1e11:
            notes.warn("time rises by 1 a row, taken as milliseconds. If not, give --rate.")
    return clock, _exact(clock.rate_hz(unit), values)


def _exact(rate_hz: float, times: Samples) -> float:
    """The very number that the times were computed from, if they are `row / rate` to the bit."""
    rows = np.arange(min(len(times), 1000))
    for nearby in (rate_hz + np.spacing(rate_hz) * away for away in sorted(range(-9, 10), key=abs)):
        if np.array_equal(rows / nearby, times[: len(rows)]):
            return float(nearby)
    return rate_hz
