"""Ways to clean each window before its features are taken."""

from myobench.pipeline.denoising.base import Denoiser

__all__ = ["Denoiser"]
