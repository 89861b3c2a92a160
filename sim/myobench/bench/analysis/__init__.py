"""Figures beyond accuracy: measures of one run, and analyses over all of them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from myobench.bench.metrics import Metrics
from myobench.bench.results import Findings, Run
from myobench.core.parts import Part

if TYPE_CHECKING:
    from myobench.bench.attempt import Attempt


class Measure(Part, family="measure", package=__name__):
    def measure(self, attempt: "Attempt") -> Metrics:
        """Further metrics of a run, each made known with `metrics.declare`."""
        raise NotImplementedError


class Analysis(Part, family="analysis", package=__name__):
    def analyse(self, runs: Sequence[Run]) -> list[Findings]:
        raise NotImplementedError
