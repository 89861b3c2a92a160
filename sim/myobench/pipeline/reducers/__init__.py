"""Projections of the features onto fewer dimensions. Each builds a scikit-learn transformer."""

from myobench.pipeline.reducers.base import Reducer

__all__ = ["Reducer"]
