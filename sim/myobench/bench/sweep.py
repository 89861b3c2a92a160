"""The cells of a sweep: which keys of the scenario each one changes."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from myobench.bench.results import Level
from myobench.core.documents import Table, assign
from myobench.core.errors import InputError, Place

_NOT_SWEPT = ("sweep", "expect", "format", "extends")


@dataclass(frozen=True)
class Change:
    key: str
    value: Any
    place: Place


@dataclass(frozen=True)
class Cell:
    levels: dict[str, Level]
    changes: tuple[Change, ...]

    def applied_to(self, document: Table) -> Table:
        for change in self.changes:
            document = assign(document, change.key, change.value, change.place)
        return document


class Sweep:
    """A mapping is a grid over its axes, and a list is one grid after another.

    An axis is a dotted key with its values, or a name with named levels that each set keys.
    """

    def __init__(self, document: Any, place: Place) -> None:
        grids = document if isinstance(document, list) else [document or Table(place)]
        if not all(isinstance(grid, Table) for grid in grids):
            raise InputError("must map keys to lists of values, or list such mappings", place)
        self._grids = [[_axis(grid, name) for name in grid] for grid in grids] or [[]]

    @property
    def size(self) -> int:
        return sum(prod(map(len, axes)) for axes in self._grids)

    def __iter__(self) -> Iterator[Cell]:
        for axes in self._grids:
            for points in product(*axes):
                levels = {name: level for point in points for name, level in point.levels.items()}
                yield Cell(levels, tuple(change for point in points for change in point.changes))


def _axis(grid: Table, name: str) -> list[Cell]:
    levels, place = grid[name], grid.place_of(name)
    if isinstance(levels, Table):
        points = [Cell({name: str(level)}, _changes(levels, level)) for level in levels]
    else:
        values = levels if isinstance(levels, list) else [levels]
        points = [Cell({name: _level(value)}, (_change(name, value, place),)) for value in values]
    if not points:
        raise InputError("has no values", place)
    return points


def _changes(levels: Table, level: str) -> tuple[Change, ...]:
    keys = levels[level]
    if not isinstance(keys, Table):
        problem = "a named level must map dotted keys to values; for plain values, use a list"
        raise InputError(problem, levels.place_of(level))
    return tuple(_change(key, value, keys.place_of(key)) for key, value in keys.items())


def _change(key: str, value: Any, place: Place) -> Change:
    if key.split(".")[0] in _NOT_SWEPT:
        raise InputError("cannot be swept", place)
    return Change(key, value, place)


def _level(value: Any) -> Level:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False).replace('"', "")
    return str(value) if isinstance(value, str) else value
