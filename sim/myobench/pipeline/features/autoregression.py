"""The coefficients of a linear model of each sample from those before it."""

from typing import Literal

import numpy as np
from pydantic import Field

from myobench.pipeline.arrays import Array, ratio
from myobench.pipeline.calibration import Baseline
from myobench.pipeline.features.base import Feature
from myobench.pipeline.windows import Windows


class Autoregression(Feature, kind="ar"):
    """The a[k] of x[n] = Σ a[k] x[n − k] + noise, for each channel."""

    order: int = Field(4, ge=1, le=32)
    """The number of coefficients for each channel."""
    method: Literal["yule-walker", "burg"] = "yule-walker"
    """Yule–Walker uses the biased autocorrelation. LibEMG gives Burg's, with opposite signs."""

    def compute(self, windows: Windows, baseline: Baseline) -> Array:
        if self.method == "burg":
            return np.moveaxis(_burg(windows.array, self.order), 0, -1)
        return np.moveaxis(_levinson(windows.lagged_products(self.order + 1)), 0, -1)


def _add_order(coefficients: Array, order: int, reflection: Array) -> None:
    coefficients[:order] -= reflection * coefficients[:order][::-1]
    coefficients[order] = reflection


def _burg(windows: Array, orders: int) -> Array:
    coefficients = np.zeros((orders, *windows.shape[:-1]))
    forward = backward = windows
    for order in range(orders):
        forward, backward = forward[..., 1:], backward[..., :-1]
        energy = (forward * forward + backward * backward).sum(axis=-1)
        reflection = ratio(2 * (forward * backward).sum(axis=-1), energy)
        _add_order(coefficients, order, reflection)
        gain = reflection[..., np.newaxis]
        forward, backward = forward - gain * backward, backward - gain * forward
    return coefficients


def _levinson(correlation: Array) -> Array:
    """Solves the Toeplitz equations of every window and channel at once. Lags come first."""
    coefficients = np.zeros_like(correlation[1:])
    error = correlation[0]
    for order in range(len(coefficients)):
        unexplained = correlation[order + 1].copy()
        for lag in range(order):
            unexplained -= coefficients[lag] * correlation[order - lag]
        reflection = ratio(unexplained, error)
        _add_order(coefficients, order, reflection)
        error = error * (1 - reflection * reflection)
    return coefficients
