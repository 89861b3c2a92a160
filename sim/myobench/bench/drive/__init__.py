"""Everything after a decision: controller, safety envelope and robot, and how they behaved."""

from myobench.bench.drive.drive import Drive
from myobench.bench.drive.review import Review, review
from myobench.bench.drive.wiring import Wiring

__all__ = ["Drive", "Review", "Wiring", "review"]
