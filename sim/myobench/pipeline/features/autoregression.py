"""The coefficients of a linear model of each sample from those before it."""

import numpy as np
from pydantic import Field

from myobench.pipeline.calibration import Baseline
from myobench.pipeline.features.base import Feature, ratio
from myobench.pipeline.windows import Array, Windows


class Autoregression(Feature, kind="ar"):
    """The a[k] of x[n] = Σ a[k] x[n − k] + noise, by Yule–Walker on the biased autocorrelation."""

    order: int = Field(4, ge=1, le=32)
    """The number of coefficients for each channel."""

    def compute(self, windows: Windows, baseline: Baseline) -> Array:
        return np.moveaxis(_levinson(windows.lagged_products(self.order + 1)), 0, -1)


def _levinson(correlation: Array) -> Array:
    """Solves the Toeplitz equations of every window and channel at once. Lags come first."""
    coefficients = np.zeros_like(correlation[1:])
    error = correlation[0]
    for order in range(len(coefficients)):
        unexplained = correlation[order + 1].copy()
        for lag in range(order):
            unexplained -= coefficients[lag] * correlation[order - lag]
        reflection = ratio(unexplained, error)
        coefficients[:order] -= reflection * coefficients[:order][::-1]
        coefficients[order] = reflection
        error = error * (1 - reflection * reflection)
    return coefficients
