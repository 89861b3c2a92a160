"""How the channels vary together."""

from typing import Literal

import numpy as np
from pydantic import Field

from myobench.pipeline.arrays import TINY, Array, centred, ratio
from myobench.pipeline.calibration import Baseline
from myobench.pipeline.features.base import Feature
from myobench.pipeline.windows import Windows


class Covariance(Feature, kind="covariance"):
    """The upper triangle of the channels' covariance matrix, row by row."""

    form: Literal["plain", "correlation", "log"] = "plain"
    """`correlation` leaves out the diagonal, and `log` is the logarithm of the matrix."""
    reach: int | None = Field(None, ge=1)
    """Keep only pairs of channels this near, counting around the ring. Without it, all pairs."""
    ridge: float = Field(0.001, ge=1e-9, le=1)
    """Before the logarithm, this share of the mean variance is added to the diagonal."""

    def compute(self, windows: Windows, baseline: Baseline) -> Array:
        x = centred(windows.array)
        matrices = x @ x.swapaxes(1, 2) / (windows.length - 1)
        if self.form == "log":
            values, vectors = np.linalg.eigh(matrices)
            values = values.clip(0) + self.ridge * values.mean(axis=-1, keepdims=True) + TINY
            matrices = vectors * np.log(values)[:, np.newaxis] @ vectors.swapaxes(1, 2)
        if self.form == "correlation":
            deviations = np.sqrt(matrices.diagonal(axis1=1, axis2=2))
            matrices = ratio(matrices, deviations[:, :, np.newaxis] * deviations[:, np.newaxis])
        channels = x.shape[1]
        rows, columns = np.triu_indices(channels, k=int(self.form == "correlation"))
        near = np.minimum(columns - rows, channels + rows - columns) <= (self.reach or channels)
        return matrices[:, rows[near], columns[near]]
