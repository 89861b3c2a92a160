"""Sums over windows, each in one vectorised pass. Window `i` starts at `signal[origins[i]]`."""

import numpy as np

from myobench.core.compiled import kernel

REORDER = {"reassoc", "contract", "nsz"}
"""Lets a sum be split across vector lanes. The order is still fixed by the window's length."""


@kernel(fastmath=REORDER)
def time_domain(signal: np.ndarray, origins: np.ndarray, length: int, out: np.ndarray) -> None:
    """Fills a column of `out` for each window, with the rows in the order of `windows.Sums`."""
    for index in range(len(origins)):
        x = signal[origins[index] : origins[index] + length]
        plain, absolute, square = x[0] + x[1], abs(x[0]) + abs(x[1]), x[0] ** 2 + x[1] ** 2
        travel, crossings, turns = abs(x[1] - x[0]), int(x[0] * x[1] < 0), 0
        for n in range(length - 2):
            before, middle, after = x[n], x[n + 1], x[n + 2]
            plain += after
            absolute += abs(after)
            square += after * after
            travel += abs(after - middle)
            crossings += after * middle < 0
            turns += (after - middle) * (middle - before) < 0
        out[0, index], out[1, index], out[2, index] = plain, absolute, square
        out[3, index], out[4, index], out[5, index] = travel, crossings, turns


@kernel(fastmath=REORDER)
def lagged_products(signal: np.ndarray, origins: np.ndarray, length: int, out: np.ndarray) -> None:
    """`out[lag, i]` is the sum of x[n] × x[n + lag] over window `i`."""
    for index in range(len(origins)):
        x = signal[origins[index] : origins[index] + length]
        for lag in range(len(out)):
            later = x[lag:]
            total = 0.0
            for n in range(len(later)):
                total += x[n] * later[n]
            out[lag, index] = total
