"""The test follows the same cues as the training."""

from typing import TYPE_CHECKING

from myobench.bench.drive import Drive, Wiring, review
from myobench.bench.scoring import score
from myobench.bench.tasks import Outcome, Task
from myobench.bench.trace import Tracer

if TYPE_CHECKING:
    from myobench.bench.attempt import Attempt
    from myobench.bench.scenario import Scenario


class Cued(Task, kind="cued"):
    """The person makes each gesture on cue, whatever the robot does."""

    follows_cues = True

    def check(self, scenario: "Scenario") -> None:
        if scenario.robot and Wiring.of(scenario).controller.takes_buttons:
            raise scenario.error("controller", "takes buttons, which no cue asks for. Set `task`.")

    def perform(self, attempt: "Attempt") -> Outcome:
        session, script = attempt.cued_session()
        tracer = Tracer(session) if attempt.traced else None
        if drive := Drive.joining(session, attempt) if attempt.scenario.robot else None:
            drive.watchdog.last_sample = script.length
        session.follow(script)
        outcome = Outcome(score(session, attempt.decoder, script), stopped_by=session.stopped_by)
        found = None
        if drive:
            found = review(drive, list(zip(script.intents, session.responses, strict=True)), True)
            outcome.metrics, outcome.incidents = found.metrics, found.incidents
        if drive or session.live:
            outcome.events = session.log.events
        if tracer:
            outcome.trace = tracer.trace(found.motion if found else None)
        return outcome
