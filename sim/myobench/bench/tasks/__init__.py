"""What the person does once the pipeline is trained."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from myobench.bench.metrics import Metrics
from myobench.bench.results import Incident
from myobench.bench.scoring import Tally
from myobench.bench.trace import Trace
from myobench.core.errors import MyobenchError
from myobench.core.events import Event
from myobench.core.parts import Part

if TYPE_CHECKING:
    from myobench.bench.attempt import Attempt
    from myobench.bench.scenario import Scenario


@dataclass
class Outcome:
    tally: Tally = field(default_factory=Tally)
    metrics: Metrics = field(default_factory=dict)
    """The task's own, beside those of the tally."""
    incidents: list[Incident] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    """The log to save with the results."""
    trace: Trace | None = None
    stopped_by: MyobenchError | None = None
    trials: dict[str, list[float]] = field(default_factory=dict)
    """Metrics that are a mean over trials, with each trial's value."""


class Task(Part, family="task", package=__name__):
    follows_cues: ClassVar[bool] = False
    """The test is the cued protocol, so it can be recorded once and shared."""

    def check(self, scenario: "Scenario") -> None:
        """Refuse a scenario in which this task cannot be done."""

    def perform(self, attempt: "Attempt") -> Outcome:
        raise NotImplementedError
