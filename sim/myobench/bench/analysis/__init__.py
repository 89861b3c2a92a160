"""Figures beyond accuracy: measures of one run, and analyses over all of them."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from myobench.bench.metrics import Metrics
from myobench.bench.results import Findings, Run
from myobench.core.parts import Part

if TYPE_CHECKING:
    from myobench.bench.attempt import Attempt


class Measure(Part, family="measure", package=__name__):
    """Something more to find out in each run."""

    def measure(self, attempt: "Attempt") -> Metrics:
        """Further metrics of a run, each made known with `metrics.declare`."""
        return {}

    def timing(self, attempt: "Attempt") -> dict[str, float]:
        """Further compute times of a run. They depend on the machine, so are kept apart."""
        return {}


class Analysis(Part, family="analysis", package=__name__):
    """Tables over the runs of a study."""

    def check(self, levels: Mapping[str, Collection[object]]) -> None:
        """Before anything is run, refuse factors and levels that the study does not have."""

    def analyse(self, runs: Sequence[Run]) -> list[Findings]:
        raise NotImplementedError
