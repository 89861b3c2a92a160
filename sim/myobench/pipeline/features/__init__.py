"""Features of a window. Every module here registers its own."""

from myobench.pipeline.features.base import Feature, feature

__all__ = ["Feature", "feature"]
