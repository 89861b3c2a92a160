"""The `controller` key of a scenario."""

from collections.abc import Collection, Iterable, Sequence
from typing import ClassVar

from myobench.control.effects import Effect
from myobench.core.errors import suggest
from myobench.core.motion import TOOL_AXES, Joint
from myobench.core.parts import Part
from myobench.core.protocols import Controller


class ControllerSpec(
    Part, family="controller", package="myobench.control.kinds", default="velocity"
):
    """Turns each decision into a command."""

    takes_buttons: ClassVar[bool] = False
    """Its decisions are button presses, which no muscle or pipeline comes between."""

    def build(self, joints: Sequence[Joint]) -> Controller:
        """A fresh controller. Raises `InputError` if it names a joint that is not among these."""
        raise NotImplementedError

    def declare(self, joints: Sequence[Joint], classes: Collection[str]) -> list[Effect]:
        """What each gesture does, given the classes that the pipeline knows."""
        raise NotImplementedError

    def _require_axes(
        self, key: str, axes: Iterable[str], joints: Sequence[Joint], tool: bool = True
    ) -> None:
        known = [*(joint.name for joint in joints), *(TOOL_AXES if tool else ())]
        for axis in axes:
            if axis not in known:
                raise self.error(key, f"the robot has no joint {axis!r}. {suggest(axis, known)}")
