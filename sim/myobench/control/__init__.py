"""Decisions to commands, and the safety envelope that every command passes."""

from myobench.control.effects import Effect, Effects
from myobench.control.envelope import Envelope, Intervention
from myobench.control.safety import SafetySpec
from myobench.control.spec import ControllerSpec

__all__ = ["ControllerSpec", "Effect", "Effects", "Envelope", "Intervention", "SafetySpec"]
