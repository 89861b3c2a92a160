"""Wavelet denoising: transform, shrink the details towards zero, and transform back."""

import math

import numpy as np
from pydantic import Field

from myobench.pipeline.denoising.base import Denoiser
from myobench.pipeline.windows import Windows


class Wavelet(Denoiser, kind="wavelet"):
    """Shrinks the detail coefficients of a discrete wavelet transform."""

    wavelet: str = "sym4"
    """A discrete wavelet, by its name in PyWavelets."""
    levels: int | None = Field(None, ge=1, le=12)
    """Without it: 3 for 128 samples, 4 for 256, 5 for 512, and so on."""

    def apply(self, windows: Windows) -> Windows:
        import pywt

        levels = self.levels or max(int(math.log2(windows.length / 16)), 1)
        approximation, *details = pywt.wavedec(windows.array, self.wavelet, level=levels)
        sigma = np.median(np.abs(details[-1]), axis=-1, keepdims=True) / 0.6745
        limit = sigma * (0.3936 + 0.1829 * math.log2(windows.length))
        shrunk = [detail - detail.clip(-limit, limit) for detail in details]
        clean = pywt.waverec([approximation, *shrunk], self.wavelet)
        return windows.holding(clean[..., : windows.length])
