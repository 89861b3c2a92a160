"""Boards whose bytes are decoded here, and which the emulator can therefore play."""

import re
from dataclasses import dataclass
from typing import Self

from pydantic import Field

from myobench.core.signal import Samples, SignalFormat
from myobench_hil.boards.base import Baud, Board, Connection
from myobench_hil.wire.converter import Converter
from myobench_hil.wire.firmware import Firmware
from myobench_hil.wire.framing import Decoder, FrameDecoder
from myobench_hil.wire.layout import Layout


@dataclass(frozen=True)
class Handshake:
    """What the host says. It repeats `hello` until the answer, and `start` until samples come."""

    hello: bytes = b""
    answer: re.Pattern[bytes] | None = None
    start: bytes = b""
    stop: bytes = b""


class BoardFirmware(Firmware):
    """A board as the emulator plays it. A command may swap `board` for one with other keys."""

    def __init__(self, board: "SerialBoard") -> None:
        self.board = board


class SerialBoard(Board):
    """A board on a serial port. Most need only give their `converter` and `layout`."""

    baud: Baud = 115_200
    """The line's speed. A USB virtual port ignores it."""
    volts_per_count: float | None = Field(None, gt=0)
    """At the electrodes. Left out, it is the board's own if known; else samples stay in counts."""

    def converter(self) -> Converter:
        raise NotImplementedError

    def layout(self) -> Layout:
        raise NotImplementedError

    def decoder(self) -> Decoder:
        return FrameDecoder(self.layout())

    def encode(self, counts: Samples, first: int = 0) -> list[bytes]:
        """The bytes of each sample, of which the first is the board's number `first`."""
        return [frame.tobytes() for frame in self.layout().pack(counts, first)]

    def counter_period(self) -> int | None:
        layout = self.layout()
        is_short = layout.counter_at is not None and layout.counter_size == 1
        return layout.counter_period if is_short else None

    def handshake(self) -> Handshake:
        return Handshake()

    def firmware(self) -> BoardFirmware:
        return BoardFirmware(self)

    def introduced(self, answer: bytes) -> Self:
        """This board, completed by its answer to `hello`. Raises `ValueError` for another."""
        return self

    def observed(self, channels: int, rate_hz: float | None) -> Self:
        """This board, completed by what its stream shows."""
        return self

    def variants(self) -> list[Self]:
        """Settings to try on bytes of unknown origin, the likeliest first."""
        return [self]

    def stated_format(self) -> SignalFormat | None:
        return self.converter().format

    def connect(self, port: str, timeout_s: float) -> Connection:
        from myobench_hil.wire.connection import SerialConnection

        return SerialConnection(self, port, timeout_s)

    def _with(self, **keys: object) -> Self:
        return self.model_copy(update=keys)
