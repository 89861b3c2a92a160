"""The metrics of a finished drive, with an incident for each thing that counted against it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from myobench.bench.drive import obedience, stillness
from myobench.bench.drive.drive import COLLISIONS, Drive, Mishap
from myobench.bench.drive.requests import as_held, requests
from myobench.bench.metrics import Metrics, declare, percentile
from myobench.bench.results import Incident
from myobench.control import Intervention
from myobench.core.intent import Intent, Response
from myobench.robots import Motion

LIMIT_HITS, INTERVENTIONS = "limit_hits", "safety_interventions"
_LIMITS = (Intervention.JOINT_LIMIT, Intervention.SPEED_LIMIT, Intervention.WORKSPACE)
_TOTALS = {LIMIT_HITS: _LIMITS, INTERVENTIONS: tuple(Intervention)}
_TITLES = {
    COLLISIONS: "Collisions",
    INTERVENTIONS: "Interventions of the safety envelope",
    LIMIT_HITS: "Limits hit",
    Intervention.JOINT_LIMIT: "Joint limits hit",
    Intervention.SPEED_LIMIT: "Speed limits hit",
    Intervention.WORKSPACE: "Workspace limits hit",
    Intervention.EMERGENCY: "Emergency stops",
    Intervention.STALE: "Stops for stale decisions",
    Intervention.NOT_FINITE: "Stops for values that are not finite",
}
_COUNTS = (
    *(declare(str(name), title, "", "lower", every_run=True) for name, title in _TITLES.items()),
    obedience.UNINTENDED_MODES,
    obedience.WRONG_WAY,
    obedience.INTERRUPTIONS,
)
_WORST = (stillness.RELEASE_STOP, stillness.LOSS_STOP, stillness.DRIFT_DEG, stillness.DRIFT_MM)
INCIDENTS_PER_METRIC = 5


@dataclass
class Review:
    metrics: Metrics
    incidents: list[Incident]
    motion: Motion


def review(drive: Drive, acts: Sequence[tuple[Intent, Response]], cued: bool = False) -> Review:
    """Judge a drive against all that the person meant. Only cues fix an intended motion."""
    session, motion = drive.session, drive.recorder.motion()
    rest, settle_s = session.timeline.rest, drive.wiring.safety.settle_ms / 1000
    held = as_held(acts, rest, float(motion.time_s[-1]))
    asked = requests(held, drive.wiring.effects, drive.modes, motion)
    judged = [
        *obedience.unintended_modes(held, drive),
        *obedience.wrong_ways(asked, motion, settle_s),
        *obedience.interruptions(asked, motion, drive),
    ]
    for mishap in judged:
        session.log.note(mishap.time_s, "safety", mishap.text)
    session.log.events.sort(key=lambda event: event.time_s)
    mishaps = sorted([*drive.mishaps, *judged], key=lambda mishap: mishap.time_s)
    mishaps += [
        Mishap(total, mishap.time_s, mishap.text)
        for total, parts in _TOTALS.items()
        for mishap in mishaps
        if mishap.metric in parts
    ]
    latencies_ms = [1000 * s for s in obedience.movement_latencies_s(asked, motion, rest, settle_s)]
    metrics: Metrics = {
        obedience.MOVEMENT_MEDIAN: percentile(latencies_ms, 50),
        obedience.MOVEMENT_P95: percentile(latencies_ms, 95),
    }
    counts: Counter[str] = Counter(dict.fromkeys(_COUNTS, 0))
    shown = []
    for mishap in mishaps:
        counts[str(mishap.metric)] += 1
        if counts[mishap.metric] <= INCIDENTS_PER_METRIC:
            shown.append(mishap)
    readings = list(stillness.readings(held, motion, drive))
    if cued:
        motion, metrics[obedience.JOINT_ERROR] = obedience.with_intended(motion, held, drive)
    metrics |= counts
    for metric in _WORST:
        own = (reading for reading in readings if reading.metric == metric)
        if worst := max(own, key=lambda reading: reading.value, default=None):
            metrics[metric] = worst.value
            shown += [Mishap(metric, worst.time_s, worst.text)] if worst.value else []
    incidents = [
        Incident(
            str(each.metric), each.time_s, each.text, tuple(session.log.leading_to(each.time_s))
        )
        for each in shown
    ]
    return Review(metrics, incidents, motion)
