"""The shape of the distribution of a window's samples."""

import numpy as np
from pydantic import Field

from myobench.pipeline.arrays import Array, centred, ratio
from myobench.pipeline.calibration import Baseline
from myobench.pipeline.features.base import Feature, feature
from myobench.pipeline.windows import Windows


@feature("skew")
def skewness(windows: Windows) -> Array:
    """The third standardised moment."""
    x = centred(windows.array)
    return ratio((x * x * x).mean(axis=-1), (x * x).mean(axis=-1) ** 1.5)


@feature("kurt")
def kurtosis(windows: Windows) -> Array:
    """The fourth standardised moment, which is 3 for Gaussian noise."""
    squares = np.square(centred(windows.array))
    return ratio(np.square(squares).mean(axis=-1), np.square(squares.mean(axis=-1)))


class Histogram(Feature, kind="hemg"):
    """The number of samples in each of several equal bins, which span the window's own range."""

    bins: int = Field(3, ge=2, le=256)
    """The number of values for each channel."""
    reach_rms: float | None = Field(None, gt=0)
    """Span ± this many times each channel's training RMS instead. The outer bins are open."""

    @property
    def needs_baseline(self) -> bool:
        return self.reach_rms is not None

    def compute(self, windows: Windows, baseline: Baseline) -> Array:
        x = windows.array
        if self.reach_rms is None:
            low, high = x.min(axis=-1, keepdims=True), x.max(axis=-1, keepdims=True)
        else:
            high = self.reach_rms * baseline.training_rms[:, np.newaxis]
            low = -high
        bins = ratio((x - low) * self.bins, high - low).clip(0, self.bins - 1).astype(np.intp)
        bins += self.bins * np.arange(windows.origins.size).reshape(*x.shape[:2], 1)
        counts = np.bincount(bins.ravel(), minlength=self.bins * windows.origins.size)
        return counts.reshape(*x.shape[:2], self.bins)
