"""A perspective camera that looks down on the table from the robot's right."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

AZIMUTH_DEG = -68.0
"""From the direction in which the robot reaches."""
ELEVATION_DEG = 22.0
FIELD_OF_VIEW_DEG = 24.0
MARGIN = 1.04

_HALF_HEIGHT = math.tan(math.radians(FIELD_OF_VIEW_DEG) / 2)


@dataclass(frozen=True, eq=False)
class Camera:
    axes: NDArray[np.float64]
    """Rows: to the right, up, and back towards the eye."""
    target_m: NDArray[np.float64]
    distance_m: float
    aspect: float

    @classmethod
    def framing(cls, points_m: NDArray[np.float64], bearing_rad: float, aspect: float) -> "Camera":
        """The nearest camera that sees all of these points."""
        azimuth, elevation = bearing_rad + math.radians(AZIMUTH_DEG), math.radians(ELEVATION_DEG)
        right = np.array([-math.sin(azimuth), math.cos(azimuth), 0.0])
        back = np.array([right[1], -right[0], math.tan(elevation)]) * math.cos(elevation)
        axes = np.array([right, np.cross(back, right), back])
        seen = points_m @ axes.T
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        across, up, towards = (seen - middle).T
        needed = np.maximum(np.abs(across) / aspect, np.abs(up)) * MARGIN / _HALF_HEIGHT + towards
        return cls(axes, middle @ axes, float(needed.max()), aspect)

    @property
    def radius_m(self) -> float:
        """Half the picture's width, at the target."""
        return self.distance_m * _HALF_HEIGHT * self.aspect

    @property
    def eye_m(self) -> NDArray[np.float64]:
        return np.asarray(self.target_m + self.distance_m * self.axes[2])

    @property
    def view(self) -> NDArray[np.float64]:
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = self.axes, -self.axes @ self.eye_m
        return matrix

    @property
    def projection(self) -> NDArray[np.float64]:
        near, far = self.distance_m / 10, self.distance_m * 10
        matrix = np.diag([1 / (_HALF_HEIGHT * self.aspect), 1 / _HALF_HEIGHT, 0.0, 0.0])
        matrix[2, 2:] = (far + near) / (near - far), 2 * far * near / (near - far)
        matrix[3, 2] = -1
        return matrix

    def on_table_m(self, size: tuple[int, int]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The x and y of the table behind each pixel."""
        across = np.linspace(-1, 1, size[0], dtype=np.float32) * _HALF_HEIGHT * self.aspect
        up = np.linspace(1, -1, size[1], dtype=np.float32)[:, None] * _HALF_HEIGHT
        x, y, z = (
            right * across + above * up - back for right, above, back in self.axes.T.tolist()
        )
        eye_x, eye_y, eye_z = self.eye_m.tolist()
        return eye_x - x * eye_z / z, eye_y - y * eye_z / z
