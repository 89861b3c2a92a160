"""A conversation with a serial board: the handshake, then its stream."""

import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from myobench.core.errors import DeviceError
from myobench.core.signal import Samples
from myobench_hil.boards import SerialBoard
from myobench_hil.timing import ArrivalClock
from myobench_hil.wire.diagnosis import SAMPLE_BYTES, diagnose
from myobench_hil.wire.port import Port

_REPEAT_S = 1.5
"""Some sketches act on a command only after a second without further bytes."""
_WAIT_S = 0.02
_MEASURE_S = 0.7


class SerialConnection:
    """Is open once the first valid samples have come. They are the first that it gives."""

    def __init__(self, board: SerialBoard, port: str, timeout_s: float) -> None:
        self.board = board
        self._timeout_s = timeout_s
        self._heard = b""
        self._port = Port(port, board.baud)
        try:
            self._greet()
            self._decoder = self.board.decoder()
            self._early: Samples | None = self._start()
        except BaseException:
            self._hang_up()
            raise
        self._converter = self.board.converter()
        self.format = self._converter.format
        self.counter_period = self.board.counter_period()

    @property
    def skipped_bytes(self) -> int:
        return self._decoder.skipped_bytes

    def receive(self, timeout_s: float) -> Samples:
        counts, self._early = self._early, None
        if counts is None:
            counts = self._decoder.feed(self._port.read(timeout_s))
        return self._converter.samples(counts)

    def send(self, data: bytes) -> None:
        self._port.write(data)

    def close(self) -> Samples:
        self._hang_up()
        return self._converter.samples(self._decoder.finish())

    def _greet(self) -> None:
        handshake = self.board.handshake()
        if handshake.answer is None:
            return
        stubborn_after_s = time.monotonic() + _REPEAT_S
        for _ in self._asking(handshake.hello):
            if answer := handshake.answer.search(self._heard):
                try:
                    self.board = self.board.introduced(answer[0])
                except ValueError as error:
                    raise DeviceError(str(error), self._port.place) from None
                self._heard = b""
                return
            if time.monotonic() > stubborn_after_s and len(self.board.decoder().feed(self._heard)):
                return  # It streams without answering, as it does over a one-way link.

    def _start(self) -> Samples:
        for data in self._asking(self.board.handshake().start):
            if len(counts := self._decoder.feed(data)):
                break
        self.board = self.board.observed(counts.shape[1], None)
        return counts if self.board.stated_format() else self._measure(counts)

    def _measure(self, first: Samples) -> Samples:
        """Listen long enough to learn the rate of a board that does not state one."""
        clock, pieces = ArrivalClock(), [first]
        deadline_s = time.monotonic() + self._timeout_s
        while clock.span_s < _MEASURE_S and time.monotonic() < deadline_s:
            if len(counts := self._decoder.feed(self._port.read(_WAIT_S))):
                pieces.append(counts)
                clock.note(time.monotonic(), len(counts))
        if clock.rate_hz is None:
            raise DeviceError("too few samples came to tell their rate", self._port.place)
        rounded_hz = float(f"{clock.rate_hz:.2g}")
        rate_hz = rounded_hz if abs(rounded_hz / clock.rate_hz - 1) < 0.01 else clock.rate_hz
        self.board = self.board.observed(first.shape[1], float(f"{rate_hz:.3g}"))
        return np.concatenate(pieces)

    def _asking(self, request: bytes) -> Iterator[bytes]:
        """What arrives while a request is repeated. Raises when the time is up."""
        now_s = repeat_s = time.monotonic()
        deadline_s = now_s + self._timeout_s
        while now_s < deadline_s:
            # An Arduino restarts when its port opens, and misses what it is told meanwhile.
            if request and now_s >= repeat_s:
                self._port.write(request)
                repeat_s = now_s + _REPEAT_S
            data = self._port.read(_WAIT_S)
            self._heard = (self._heard + data)[-SAMPLE_BYTES:]
            yield data
            now_s = time.monotonic()
        raise DeviceError(diagnose(self._heard, self.board), self._port.place)

    def _hang_up(self) -> None:
        if stop := self.board.handshake().stop:
            with suppress(DeviceError):
                self._port.write(stop)
        self._port.close()
