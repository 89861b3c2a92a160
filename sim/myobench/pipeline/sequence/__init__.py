"""Dynamic gestures: each is caught whole, and named by the template that it most resembles."""

from myobench.pipeline.sequence.decoder import SequenceSpec

__all__ = ["SequenceSpec"]
