"""A board's clock, as seen from the times at which its samples arrive."""

from collections import deque
from itertools import pairwise
from statistics import median

import numpy as np

from myobench.core.signal import Samples

_RECENT_ARRIVALS = 64
_SETTLE_S = 0.1
_SETTLE_ARRIVALS = 4


class ArrivalClock:
    """Measures the true rate.

    Samples can arrive late but never early, so the board's clock is the line that touches the
    arrivals from below (the lower convex hull). Delays and bursts do not tilt it.
    """

    def __init__(self) -> None:
        self._count = 0
        self._hull: list[tuple[int, float]] = []
        self._sizes: deque[int] = deque(maxlen=_RECENT_ARRIVALS)

    def note(self, time_s: float, count: int) -> None:
        self._count += count
        self._sizes.append(count)
        hull = self._hull
        while len(hull) > 1:
            (count_0, time_0), (count_1, time_1) = hull[-2:]
            if (time_1 - time_0) * (self._count - count_0) < (time_s - time_0) * (
                count_1 - count_0
            ):
                break
            hull.pop()
        hull.append((self._count, time_s))

    @property
    def span_s(self) -> float:
        return self._hull[-1][1] - self._hull[0][1] if self._hull else 0.0

    @property
    def rate_hz(self) -> float | None:
        for (count_0, time_0), (count_1, time_1) in pairwise(self._hull):
            if 2 * count_1 >= self._hull[0][0] + self._count and time_1 > time_0:
                return (count_1 - count_0) / (time_1 - time_0)
        return None

    @property
    def burst(self) -> float:
        """How many samples usually arrive at once."""
        return median(self._sizes) if self._sizes else 0.0


class GapFinder:
    """Tells samples that were only late from samples that were lost in a silence.

    After a silence it holds samples back. If they catch up with the clock, nothing was lost. If
    they settle at a steady lag, that lag is the gap.
    """

    def __init__(self, rate_hz: float, silence_s: float) -> None:
        self._rate_hz, self._silence_s = rate_hz, silence_s
        self._count = 0
        self._last_s: float | None = None
        self._usual_lags_s: deque[float] = deque(maxlen=_RECENT_ARRIVALS)
        self._held: list[Samples] = []
        self._lags_s: list[float] = []
        self._steady_count = 0
        self._broken = False

    def mark_break(self) -> None:
        """The connection was replaced, so at least one sample is missing."""
        self._broken = True

    def admit(self, time_s: float, samples: Samples) -> list[Samples]:
        """The samples to pass on now, after rows of NaN for any that were lost."""
        after_silence = self._last_s is not None and time_s - self._last_s > self._silence_s
        self._last_s = time_s
        self._count += len(samples)
        lag_s = time_s - self._count / self._rate_hz
        if not (self._held or after_silence or self._broken):
            self._usual_lags_s.append(lag_s)
            return [samples]
        self._held.append(samples)
        behind_s = lag_s - min(self._usual_lags_s, default=lag_s)
        if behind_s < self._silence_s / 2 and not self._broken:
            self._usual_lags_s.append(lag_s)
            return self._release(0)
        if not self._lags_s or behind_s < min(self._lags_s) - self._silence_s / 4:
            self._lags_s, self._steady_count = [], 0
        self._lags_s.append(behind_s)
        self._steady_count += len(samples)
        steady_s = self._steady_count / self._rate_hz
        if len(self._lags_s) < _SETTLE_ARRIVALS or steady_s < _SETTLE_S:
            return []
        return self.finish()

    def finish(self) -> list[Samples]:
        """Whatever is held, after the gap as it appears so far."""
        if not self._held:
            return []
        return self._release(max(round(min(self._lags_s) * self._rate_hz), 1))

    def _release(self, lost: int) -> list[Samples]:
        held, self._held, self._lags_s, self._broken = self._held, [], [], False
        self._count += lost
        return [np.broadcast_to(np.nan, (lost, held[0].shape[1])), *held] if lost else held
