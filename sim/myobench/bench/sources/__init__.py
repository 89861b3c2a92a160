"""Where the signal comes from."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from myobench.bench.attachments import Attachment
from myobench.bench.conditions import Condition
from myobench.bench.link import Link
from myobench.bench.protocol import CueProtocol
from myobench.bench.takes import Take
from myobench.body import disturb
from myobench.core.parts import Part
from myobench.core.protocols import Source
from myobench.core.seeds import Seeds
from myobench.core.signal import Samples, SignalFormat

if TYPE_CHECKING:
    from myobench.bench.scenario import Scenario


@dataclass(frozen=True)
class Sitting:
    """One subject in one condition."""

    seed: int
    subject: int
    name: str
    condition: Condition
    protocol: CueProtocol
    """With the condition's own repetitions and gestures."""
    link: Link = field(default_factory=Link)
    attempt: int | None = None
    """Which go at a closed-loop task this is. None for the cued protocol."""
    out: Path | None = None

    @property
    def person(self) -> Seeds:
        return Seeds(self.seed).child("subject", self.subject)

    @property
    def seeds(self) -> Seeds:
        seeds = self.person.child("condition", self.name)
        return seeds if self.attempt is None else seeds.child("attempt", self.attempt)


class SourceSpec(Part, family="source", package=__name__, default="synthetic"):
    live: ClassVar[bool] = False
    """Samples come in real time and only once."""
    as_received: ClassVar[bool] = False
    """Its samples have met the condition and the link already, so the bench adds neither."""

    def check(self, scenario: "Scenario") -> list[str]:
        """Refuse what this source cannot do. Returns warnings."""
        return []

    def known_format(self) -> SignalFormat | None:
        """The format, where it is known without opening files or devices."""
        return None

    def count_subjects(self, asked: int | None) -> int:
        return 1

    def attachments(self) -> list[Attachment]:
        """What this source needs beside it, such as cues for a real person."""
        return []

    def recorded(self, sitting: Sitting) -> Take | None:
        """The sitting's cued trials, if they exist already. Otherwise they are cued on `open`."""
        return None

    def open(self, sitting: Sitting) -> Source:
        """An undisturbed source that follows intents."""
        raise NotImplementedError

    def disturbed(self, source: Source, sitting: Sitting, std: Samples | None) -> Source:
        """The source as the pipeline gets it. `std` is each channel's, over the clean trials."""
        seeds = sitting.seeds.child("disturbances")
        return disturb(source, sitting.condition.disturbances, std, seeds, None)
