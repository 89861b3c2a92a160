"""Class to hand pose."""

import math
from collections.abc import Collection, Sequence

from pydantic import Field

from myobench.control.effects import Effect
from myobench.control.spec import ControllerSpec, stand_ins
from myobench.core.intent import REST, Decision
from myobench.core.motion import Command, Joint, RobotState


class ClassToPose(ControllerSpec, kind="pose"):
    """Each class sends the joints to a pose. One without a pose counts as rest."""

    poses_deg: dict[str, dict[str, float]]
    """For each class, an angle for each joint. Without one for `rest`, rest stops the joints."""
    speed_deg_s: float | None = Field(None, gt=0, le=3600)
    """How fast the joints go there. By default, as fast as they can."""

    def build(self, joints: Sequence[Joint]) -> "ClassToPoseController":
        for pose in self.poses_deg.values():
            self._require_axes("poses_deg", pose, joints, tool=False)
        return ClassToPoseController(self)

    def declare(self, joints: Sequence[Joint], classes: Collection[str]) -> list[Effect]:
        return [
            Effect(gesture=gesture, pose_deg=pose)
            for gesture, pose in self.poses_deg.items()
            if gesture in classes
        ]

    def fitted_to(self, classes: Sequence[str]) -> "ClassToPose":
        names = stand_ins([gesture for gesture in self.poses_deg if gesture != REST], classes)
        poses = {names.get(gesture, gesture): pose for gesture, pose in self.poses_deg.items()}
        return self.model_copy(update={"poses_deg": poses})


class ClassToPoseController:
    def __init__(self, spec: ClassToPose) -> None:
        self._commands = {
            gesture: Command(
                dict.fromkeys(pose, math.radians(spec.speed_deg_s)) if spec.speed_deg_s else {},
                {name: math.radians(angle) for name, angle in pose.items()},
            )
            for gesture, pose in spec.poses_deg.items()
        }
        self._otherwise = self._commands.get(REST, Command())

    def update(self, decision: Decision, state: RobotState) -> Command:
        return self._commands.get(str(decision.label), self._otherwise)
