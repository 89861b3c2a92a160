"""What a controller tells a robot, and what it sees of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from myobench.core.intent import Vector

STILL: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True, slots=True)
class Command:
    """Holds until the next one. Joints that it leaves out stay put, so `Command()` is a stop."""

    velocity_rad_s: Mapping[str, float] = field(default_factory=dict)
    position_rad: Mapping[str, float] = field(default_factory=dict)
    linear_m_s: Vector = STILL
    """The tool's velocity, along the base's axes."""
    angular_rad_s: Vector = STILL
    mode: str | None = None
    """The controller's mode, where it has modes."""


@dataclass(frozen=True, slots=True)
class Joint:
    """A driven joint. One that turns without end has infinite limits."""

    name: str
    lower_rad: float
    upper_rad: float
    speed_rad_s: float
    home_rad: float = 0.0


@dataclass(frozen=True, slots=True)
class RobotState:
    time_s: float = 0.0
    position_rad: Mapping[str, float] = field(default_factory=dict)
    velocity_rad_s: Mapping[str, float] = field(default_factory=dict)
    tool_position_m: Vector = STILL
    tool_orientation: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 1.0)
    """A quaternion: x, y, z, w."""
