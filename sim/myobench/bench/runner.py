"""Runs a study's jobs, and judges what they found."""

import platform
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from importlib.metadata import version
from time import perf_counter

from myobench.bench.attachments import Attachment, Joiner, Options
from myobench.bench.jobs import Job, run_job
from myobench.bench.published import beside_ours
from myobench.bench.results import Result
from myobench.bench.scenario import Scenario
from myobench.bench.studio import Studio
from myobench.bench.study import Study

_LIBRARIES = ("myobench", "numpy", "scipy", "numba", "scikit-learn", "pybullet")


@dataclass(frozen=True)
class Progress:
    """Told how a study is getting on."""

    announce: Callable[[str], None] = lambda doing: None
    count: Callable[[int, int], None] = lambda done, total: None


def run_study(study: Study, options: Options, progress: Progress) -> Result:
    began_s = perf_counter()
    workload = study.check()
    result = Result(study.name, [], warnings=workload.warnings, scenario=study.scenario.data())
    progress.count(0, workload.runs)
    with ExitStack() as stack:
        studio = Studio(options, _attach(study.scenario, options, stack), progress.announce)
        for job in _jobs(study, workload.subjects):
            done = run_job(job, studio)
            result.runs += done.runs
            result.warnings += [text for text in done.warnings if text not in result.warnings]
            result.trace = result.trace or done.trace
            progress.count(len(result.runs), workload.runs)
            if done.halts:
                break
    _judge(study.scenario, result)
    result.versions = {"python": platform.python_version(), **{n: version(n) for n in _LIBRARIES}}
    result.wall_s = perf_counter() - began_s
    return result


def _jobs(study: Study, subjects: int) -> Iterator[Job]:
    """Subject by subject, so that the cells which share a signal follow each other."""
    for subject in range(subjects):
        for index, (cell, scenario) in enumerate(study.cells()):
            if subject < scenario.subject_count:
                yield Job(cell.levels, scenario, subject, first=subject == index == 0)


def _attach(scenario: Scenario, options: Options, stack: ExitStack) -> list[Joiner]:
    wanted = [*map(Attachment.load, options.attach), *scenario.source.attachments()]
    by_kind = {attachment.kind: attachment for attachment in (*wanted, *scenario.attach)}
    opened = (attachment.open(scenario, options) for attachment in by_kind.values())
    return [stack.enter_context(context) for context in opened if context]


def _judge(scenario: Scenario, result: Result) -> None:
    result.verdicts = [bounds.judge(name, result.runs) for name, bounds in scenario.expect.items()]
    if scenario.published:
        result.findings.append(beside_ours(scenario.published, result.runs))
    if not any(run.error for run in result.runs):
        for analysis in scenario.analyses:
            result.findings += analysis.analyse(result.runs)
