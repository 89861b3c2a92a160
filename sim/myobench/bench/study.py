"""A scenario file as it is run: with its overrides, and the scenario of each cell of its sweep."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from myobench.bench.metrics import DECLARED
from myobench.bench.scenario import Scenario
from myobench.bench.sweep import Cell, Change, Sweep
from myobench.bench.tasks import Task
from myobench.core import limits
from myobench.core.documents import Table, located
from myobench.core.errors import InputError, Place, suggest
from myobench.core.presets import extend, load_preset
from myobench.core.settings import Settings

Levels: TypeAlias = dict[str, set[object]]
"""The levels that each factor takes in a study."""

_RUN_FACTORS = ("case", "train", "test", "subject")


@dataclass(frozen=True)
class Workload:
    cells: int
    subjects: int
    runs: int
    signal_s: float
    """Cued signal that the runs test on."""
    warnings: list[str]


def open_document(scenario: str | Path | Mapping[str, Any]) -> tuple[str, Table]:
    """The name and the keys of a built-in scenario, a file or a mapping."""
    if isinstance(scenario, Mapping):
        table = located(scenario, Place("scenario"))
        return "scenario", extend(table.without("format"), "scenarios")
    return Path(scenario).stem, load_preset(str(scenario), "scenarios")


class Study:
    def __init__(self, name: str, document: Table, changes: Iterable[Change] = ()) -> None:
        self.name = name
        self.document = Cell({}, tuple(changes)).applied_to(document)
        self.scenario = Scenario.load(self.document)
        self.sweep = Sweep(self.document.get("sweep"), self.document.place_of("sweep"))

    @classmethod
    def load(
        cls, scenario: str | Path | Mapping[str, Any], changes: Iterable[Change] = ()
    ) -> "Study":
        return cls(*open_document(scenario), changes)

    def cells(self) -> Iterator[tuple[Cell, Scenario]]:
        shared = self.document.without("sweep", "expect", "published", "analyses")
        for cell in self.sweep:
            yield cell, Scenario.load(cell.applied_to(shared))

    def check(self) -> Workload:
        """Validate every cell before any is run."""
        self._refuse_past_limit(self.sweep.size * self.scenario.subject_count)
        runs, subjects, signal_s = 0, 0, 0.0
        warnings: dict[str, None] = {}
        levels: Levels = {name: set() for name in _RUN_FACTORS}
        for cell, scenario in self.cells():
            warnings |= dict.fromkeys(scenario.check())
            subjects = max(subjects, count := scenario.subject_count)
            for case, train, test in scenario.pairings:
                runs += count
                if scenario.task.follows_cues and scenario.source.known_format():
                    protocol = scenario.sittings[test].applied_to(scenario.protocol)
                    signal_s += count * protocol.duration_s
                where = {**cell.levels, "case": case, "train": "+".join(train), "test": test}
                for name, level in where.items():
                    levels.setdefault(name, set()).add(level)
            self._refuse_past_limit(runs)
        levels["subject"].update(range(subjects))
        self._check_references(levels)
        return Workload(self.sweep.size, subjects, runs, signal_s, list(warnings))

    def _refuse_past_limit(self, runs: int) -> None:
        if runs > limits.RUNS:
            raise self.scenario.error("sweep", f"makes more than the limit of {limits.RUNS:,} runs")

    def _check_references(self, levels: Levels) -> None:
        """Refuse a metric, factor or level that no run will have."""
        Task.kinds()  # Tasks declare their metrics as they are imported.
        for name, expectation in self.scenario.expect.items():
            _check_metric(name, self.document["expect"].place_of(name))
            _check_levels(expectation, "where", levels)
        for figure in self.scenario.published:
            _check_metric(figure.metric, figure.error("metric", "").place)
        for analysis in self.scenario.analyses:
            analysis.check(levels)


def _check_metric(name: str, place: Place) -> None:
    if name.partition(".")[0] not in DECLARED:
        raise InputError(f"unknown metric. {suggest(name, DECLARED)}", place)


def _check_levels(settings: Settings, key: str, levels: Levels) -> None:
    for factor, level in getattr(settings, key).items():
        if factor not in levels:
            raise settings.error(key, f"no {factor!r}. {suggest(factor, levels)}")
        if level not in levels[factor]:
            hint = suggest(level, map(str, levels[factor]))
            raise settings.error(key, f"{factor} is never {level!r}. {hint}")
