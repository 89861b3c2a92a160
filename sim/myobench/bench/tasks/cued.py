"""The test follows the same cues as the training."""

from typing import TYPE_CHECKING

from myobench.bench.scoring import score
from myobench.bench.tasks import Outcome, Task
from myobench.bench.trace import Tracer

if TYPE_CHECKING:
    from myobench.bench.attempt import Attempt


class Cued(Task, kind="cued"):
    """The person makes each gesture on cue, whatever the robot does."""

    follows_cues = True

    def perform(self, attempt: "Attempt") -> Outcome:
        session, script = attempt.cued_session()
        tracer = Tracer(session) if attempt.traced else None
        session.follow(script)
        return Outcome(
            score(session, attempt.decoder, script),
            events=session.log.events if session.live else [],
            trace=tracer.trace() if tracer else None,
            stopped_by=session.stopped_by,
        )
