"""What a task is given: a trained pipeline, and sessions in the test condition."""

from dataclasses import dataclass, replace

from myobench.bench.protocol import Script
from myobench.bench.scenario import Scenario
from myobench.bench.session import Session
from myobench.bench.sources import Sitting
from myobench.bench.studio import Studio
from myobench.bench.takes import Replay, Take
from myobench.core.protocols import Source
from myobench.pipeline import Decoder


@dataclass(frozen=True)
class Attempt:
    scenario: Scenario
    studio: Studio
    sitting: Sitting
    """The test."""
    training: tuple[Sitting, ...]
    decoder: Decoder
    take: Take | None
    """The test's cued trials, where the task follows cues and the source is not live."""
    traced: bool
    """The report may show this attempt."""

    def cued_session(self) -> tuple[Session, Script]:
        if self.take:
            session = self._session(self.sitting, Replay(self.take))
            session.lost = -self.take.joins
            return session, self.take.script
        session = self._opened(self.sitting)
        return session, self.sitting.protocol.script(session.format, self.sitting.seeds)

    def free_session(self, number: int) -> Session:
        """A fresh session whose person does what `intend` asks. Each number is another go."""
        return self._opened(replace(self.sitting, attempt=number))

    def _opened(self, sitting: Sitting) -> Session:
        source = self.scenario.source.open(sitting)
        try:
            return self._session(sitting, self.studio.disturbed(self.scenario, sitting, source))
        except BaseException:
            source.close()
            raise

    def _session(self, sitting: Sitting, source: Source) -> Session:
        self.decoder.require(source.format, f"condition {sitting.name}")
        return self.studio.session(self.scenario, sitting, source, self.decoder.stream())
