from contextlib import closing

import numpy as np
import pytest

from myobench.core.motion import Command
from myobench.robots import MotionRecorder, RobotSpec, SimulatedRobot, render_frames


@pytest.fixture(scope="module")
def motion():
    """Ten seconds still, one of bending the elbow, and ten still."""
    with closing(SimulatedRobot(RobotSpec.load("clamp-arm"))) as robot:
        recorder = MotionRecorder(robot)
        robot.place_object(0.3, 0.1)
        for frame in range(1050):
            robot.apply(Command({"elbow": 0.5} if 500 <= frame < 550 else {}))
            robot.advance(0.02)
            recorder.record(robot.state().time_s)
        return recorder.motion()


def test_stillness_takes_no_room_and_loses_no_time(motion):
    assert len(motion.time_s) < 250
    elbow_rad = motion.at(np.array([1, 9.9, 10.5, 20])).along("elbow")
    assert elbow_rad - elbow_rad[0] == pytest.approx([0, 0, 0.25, 0.5], abs=0.01)
    assert motion.bursts_s() == [pytest.approx((10, 11), abs=0.05)]


def test_pictures_show_the_arm_and_the_object_and_change_only_as_they_move(motion):
    early, same, late = render_frames(motion, [2, 9, 15], size=(160, 120))
    assert early is same
    red, green, blue = np.moveaxis(np.asarray(early, int), 2, 0)
    assert (red > blue + 100).sum() > 50
    assert (green > red + 60).sum() > 50
    assert (np.asarray(early) != np.asarray(late)).any(axis=2).sum() > 200
