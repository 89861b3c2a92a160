"""The forearm's orientation as a person turns it, and as a sensor on it reports it."""

import numpy as np

from myobench.body import population
from myobench.body.filtering import Wander
from myobench.body.limb import spread
from myobench.body.movements import Hold, Timeline
from myobench.core.intent import Vector
from myobench.core.seeds import Seeds
from myobench.core.signal import Samples


class Orientation:
    def __init__(self, heading_deg: float, sitting: Seeds, frame_s: float) -> None:
        self._random = sitting.generator("turns")
        self._heading_rad = np.radians(heading_deg)
        self._wander = Wander(sitting.generator("sway"), 1 / frame_s, 3)
        self._turns = Timeline(3)
        self._aim_rad = np.zeros(3)

    def turn(self, to_rad: Vector, onset_s: float) -> None:
        """Start towards an orientation, and miss it a little."""
        if np.array_equal(to_rad, self._aim_rad):
            return
        self._aim_rad = np.array(to_rad, float)
        reached_rad = self._aim_rad * spread(self._random, population.TURN_SPREAD, 3)
        self._turns.add(onset_s, population.TURN_S, Hold(reached_rad))

    def sway_rad(self, count: int) -> Samples:
        return np.radians(population.SWAY_DEG) * self._wander.take(count)

    def turned_rad(self, time_s: Samples) -> Samples:
        """Roll, pitch and yaw from the limb position."""
        return self._turns.at(time_s)

    def reading_rad(self, angles_deg: Samples, turned_rad: Samples) -> Samples:
        """Roll, pitch and yaw in the room, wrapped to (−π, π]. A level forearm has no pitch."""
        shoulder, elbow, supination = np.radians(angles_deg).T
        heading = np.full(len(angles_deg), self._heading_rad)
        unwrapped = turned_rad + np.array([supination, shoulder + elbow - np.pi / 2, heading]).T
        return np.pi - (np.pi - unwrapped) % (2 * np.pi)
