"""Acquisition boards, one a module."""

from myobench_hil.boards.base import Board, Connection
from myobench_hil.boards.serial_board import SerialBoard

__all__ = ["Board", "Connection", "SerialBoard"]
