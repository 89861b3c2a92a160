"""The family of features."""

import types
from collections.abc import Callable
from typing import Any

import numpy as np

from myobench.core.parts import Part
from myobench.pipeline.calibration import Baseline
from myobench.pipeline.windows import Array, Windows

TINY = 1e-30
"""Keeps the logarithm of silence finite. It lies far below any signal's power, in any unit."""


class Feature(Part, family="feature", package="myobench.pipeline.features"):
    """Numbers that describe a window."""

    @property
    def needs_baseline(self) -> bool:
        """Whether `compute` reads its baseline, which costs a pass over the training trials."""
        return False

    def members(self) -> tuple["Feature", ...]:
        """The features that a group stands for."""
        return (self,)

    def compute(self, windows: Windows, baseline: Baseline) -> Array:
        """Finite values, with a row for each window: most often windows × channels."""
        raise NotImplementedError


Formula = Callable[[Windows], Array]


def feature(kind: str) -> Callable[[Formula], Formula]:
    """Register a formula that has no parameters."""

    def register(formula: Formula) -> Formula:
        def fill(namespace: dict[str, Any]) -> None:
            namespace["__doc__"], namespace["__module__"] = formula.__doc__, formula.__module__
            namespace["compute"] = lambda self, windows, baseline: formula(windows)
            # Worker processes are sent settings, and cannot import this class by name.
            namespace["__reduce__"] = lambda self: (_named, (kind,))

        types.new_class(formula.__name__.title().replace("_", ""), (Feature,), {"kind": kind}, fill)
        return formula

    return register


def _named(kind: str) -> Feature:
    return Feature.load(kind)


def ratio(numerator: Array, denominator: Array) -> Array:
    """A quotient that is 0 where the denominator is, as on a flat window."""
    shape = np.broadcast_shapes(np.shape(numerator), np.shape(denominator))
    return np.divide(numerator, denominator, out=np.zeros(shape), where=denominator != 0)


def safe_log(values: Array) -> Array:
    return np.log(np.maximum(np.abs(values), TINY))
