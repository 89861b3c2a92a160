"""Sets of features that the field knows by one name."""

from typing import Any, ClassVar

from myobench.pipeline.features.base import Feature


class Group(Feature):
    contents: ClassVar[tuple[Any, ...]]

    def members(self) -> tuple[Feature, ...]:
        return tuple(map(Feature.load, self.contents))


class Hudgins(Group, kind="hudgins"):
    """MAV, ZC, SSC and WL."""

    contents = ("mav", "zc", "ssc", "wl")
