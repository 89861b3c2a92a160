"""Figures from a paper, shown beside ours. They never decide whether a scenario passes."""

from collections.abc import Sequence

from myobench.bench.metrics import describe, mean
from myobench.bench.results import Findings, Level, Run
from myobench.core.settings import Settings


class Published(Settings):
    """One published figure, and the runs that correspond to it."""

    what: str
    """What was measured, in a few words."""
    value: float | str
    """The published figure, or a range as text."""
    metric: str = "accuracy_pct"
    """Our metric that corresponds to it."""
    where: dict[str, Level] = {}  # noqa: RUF012
    """Average only the runs with these levels of sweep axes, `case`, `train` or `test`."""


def beside_ours(figures: Sequence[Published], runs: Sequence[Run]) -> Findings:
    rows: list[list[Level]] = []
    for figure in figures:
        ours = mean(run.metrics.get(figure.metric) for run in runs if run.matches(figure.where))
        rows.append([figure.what, figure.value, ours, describe(figure.metric).unit])
    note = "The published figures come from other people and hardware. Nothing is tuned to them."
    return Findings("Beside the published figures", ["", "Published", "Ours", "Unit"], rows, note)
