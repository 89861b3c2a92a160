"""The baseline for the Myo interface: the same modes on buttons."""

from collections.abc import Collection, Sequence

from myobench.control.effects import Effect
from myobench.control.manipulation import GROUPS, MODES, ManipulationSpec, Mode
from myobench.core.intent import REST, Decision
from myobench.core.motion import LINEAR_AXES, Command, Joint, RobotState

ORIGIN = "go-origin"
SPEEDS = {"full-speed": False, "slow-speed": True}
DIRECTIONS = {
    f"{axis}-{name}": (index, sign)
    for index, axis in enumerate(LINEAR_AXES)
    for name, sign in (("plus", 1.0), ("minus", -1.0))
}


class Jog(ManipulationSpec, kind="jog"):
    """Buttons: arm, wrist, finger, full-speed, slow-speed, x-plus to z-minus, and go-origin."""

    @property
    def takes_buttons(self) -> bool:
        return True

    def build(self, joints: Sequence[Joint]) -> "JogController":
        self._check_gripper(joints)
        return JogController(self, _origin_rad(joints))

    def declare(self, joints: Sequence[Joint], classes: Collection[str]) -> list[Effect]:
        effects = []
        for mode in MODES:
            for button, direction in DIRECTIONS.items():
                if rates := self.unit_rates(mode, *direction):
                    effects += [Effect.moving(button, rates, mode=str(mode))]
            for button in (*GROUPS, *SPEEDS):
                if (after := _after(mode, button)) != mode:
                    effects += [Effect(gesture=button, mode=str(mode), switches_to=str(after))]
        return effects


class JogController:
    def __init__(self, spec: Jog, origin_rad: dict[str, float]) -> None:
        self._spec, self._origin_rad = spec, origin_rad
        self._mode = Mode()
        self._homing = False

    def update(self, decision: Decision, state: RobotState) -> Command:
        button = str(decision.label)
        self._mode = _after(self._mode, button)
        self._homing = button == ORIGIN or (self._homing and button == REST)
        if self._homing:
            return Command(position_rad=self._origin_rad, mode=str(self._mode))
        inputs = [0.0, 0.0, 0.0]
        if button in DIRECTIONS:
            index, sign = DIRECTIONS[button]
            inputs[index] = sign
        return self._spec.command(self._spec.shares(self._mode, inputs), state, str(self._mode))


def _origin_rad(joints: Sequence[Joint]) -> dict[str, float]:
    """Going home leaves the gripper alone, or it would drop what it holds."""
    return {joint.name: joint.home_rad for joint in joints if not joint.grips}


def _after(mode: Mode, button: str) -> Mode:
    return Mode(button if button in GROUPS else mode.group, SPEEDS.get(button, mode.slow))
