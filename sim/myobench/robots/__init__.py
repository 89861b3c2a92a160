"""Robots in PyBullet: their descriptions, their physics and pictures of their motion."""

from myobench.robots.motion import Motion, MotionRecorder
from myobench.robots.render import render_frames
from myobench.robots.simulated import SimulatedRobot
from myobench.robots.spec import RobotSpec

__all__ = ["Motion", "MotionRecorder", "RobotSpec", "SimulatedRobot", "render_frames"]
