"""Virtual devices that speak the real bytes, in real time, on a port of their own."""

from myobench_hil.emulator.board import EmulatedBoard
from myobench_hil.emulator.device import VirtualDevice

EMULATOR = "emulator"
"""In place of a port's name, this starts a virtual device."""

__all__ = ["EMULATOR", "EmulatedBoard", "VirtualDevice"]
