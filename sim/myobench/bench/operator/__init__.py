"""A virtual person who watches the robot and works it through the body."""

from myobench.bench.operator.buttons import ButtonPad
from myobench.bench.operator.operator import Operator
from myobench.bench.operator.sight import Aim, View
from myobench.bench.operator.spec import OperatorSpec

__all__ = ["Aim", "ButtonPad", "Operator", "OperatorSpec", "View"]
