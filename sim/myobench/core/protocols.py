"""The four protocols that a session connects."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

from numpy.typing import NDArray

from myobench.core.intent import Decision, Intent, Label, Response
from myobench.core.motion import Command, Joint, RobotState
from myobench.core.signal import Block, Samples, SignalFormat

TrialLabel: TypeAlias = Label | NDArray[Any]
"""One label for a whole trial, or an array with a label for each of its samples."""


class Source(Protocol):
    """Simulated muscles, recordings or a board. Its clock is its sample count over its rate."""

    @property
    def format(self) -> SignalFormat: ...

    def intend(self, intent: Intent) -> Response:
        """Ask for a gesture. Intents come in order of time, and may be queued ahead of `read`."""

    def read(self, count: int) -> Block:
        """The next `count` samples. A live source never waits: it gives all that has arrived."""

    def close(self) -> None: ...


class Stream(Protocol):
    def push(self, samples: Samples) -> list[Decision]:
        """The decisions that these samples complete. No window spans a row of NaN."""


class Pipeline(Protocol):
    """Samples to decisions. Any split of the samples into blocks gives the same decisions."""

    def fit(self, trials: Sequence[Samples], labels: Sequence[TrialLabel]) -> object: ...

    def stream(self) -> Stream: ...


class Controller(Protocol):
    def update(self, decision: Decision, state: RobotState) -> Command:
        """Called once for each decision."""


class Robot(Protocol):
    @property
    def joints(self) -> Sequence[Joint]: ...

    def state(self) -> RobotState: ...

    def apply(self, command: Command) -> None: ...

    def advance(self, duration_s: float) -> None:
        """Let time pass under the last command."""

    def close(self) -> None: ...
