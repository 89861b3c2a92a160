"""The discrete wavelet transform of many windows at once, as PyWavelets' `symmetric` mode.

Arrays are time × lanes, with a lane for each channel of each window, so that the innermost loops
are long and vectorise however short a level is. Filters have an even number of taps.
"""

import numpy as np

from myobench.core.compiled import kernel


@kernel()
def to_lanes(signal: np.ndarray, origins: np.ndarray, lanes: np.ndarray) -> None:
    for time in range(len(lanes)):
        later, row = signal[time:], lanes[time]
        for lane in range(len(origins)):
            row[lane] = later[np.uint64(origins[lane])]


@kernel(fastmath={"contract"})
def analyse(
    x: np.ndarray, low: np.ndarray, high: np.ndarray, smooth: np.ndarray, detail: np.ndarray
) -> None:
    period = 2 * len(x)
    for k in range(len(smooth)):
        smooth_row, detail_row = smooth[k], detail[k]
        for tap in range(0, len(low), 2):
            one, other = (2 * k + 1 - tap) % period, (2 * k - tap) % period
            a, b = x[min(one, period - 1 - one)], x[min(other, period - 1 - other)]
            low_a, low_b, high_a, high_b = low[tap], low[tap + 1], high[tap], high[tap + 1]
            for lane in range(len(a)):
                u, v = a[lane], b[lane]
                smooth_row[lane] = low_a * u + low_b * v + (smooth_row[lane] if tap else 0.0)
                detail_row[lane] = high_a * u + high_b * v + (detail_row[lane] if tap else 0.0)


@kernel(fastmath={"contract"})
def synthesise(
    smooth: np.ndarray, detail: np.ndarray, low: np.ndarray, high: np.ndarray, x: np.ndarray
) -> None:
    half = len(low) // 2
    for time in range(len(x)):
        row = x[time]
        for pair in range(half):
            k, tap = time // 2 + half - 1 - pair, 2 * pair + time % 2
            a, b, low_tap, high_tap = smooth[k], detail[k], low[tap], high[tap]
            for lane in range(len(row)):
                row[lane] = low_tap * a[lane] + high_tap * b[lane] + (row[lane] if pair else 0.0)
