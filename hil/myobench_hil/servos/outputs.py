"""The two ways to reach servos: a Firmata board, and the link of a Waijung board."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Protocol

from myobench.core.errors import DeviceError
from myobench_hil.boards.waijung import Waijung
from myobench_hil.link import LiveLink
from myobench_hil.servos.firmata import Firmata
from myobench_hil.servos.mapping import Servo
from myobench_hil.wire.connection import SerialConnection


class Output(Protocol):
    def send(self, angles_deg: Mapping[str, float]) -> None:
        """Called each frame with every servo's angle. They hold the last when the calls end."""


class FirmataOutput:
    def __init__(
        self, board: Firmata, servos: Mapping[str, Servo], pins: Mapping[str, int]
    ) -> None:
        self._board, self._servos, self._pins = board, servos, pins
        self._sent_us: dict[int, int] = {}

    def send(self, angles_deg: Mapping[str, float]) -> None:
        self._board.check()
        pulses_us = {
            self._pins[name]: self._servos[name].pulse_for(angle_deg)
            for name, angle_deg in angles_deg.items()
        }
        if changed := dict(pulses_us.items() - self._sent_us.items()):
            self._board.write(changed)
        self._sent_us = pulses_us


class LinkOutput:
    def __init__(self, board: Waijung, link: LiveLink) -> None:
        self._board, self._link = board, link

    def send(self, angles_deg: Mapping[str, float]) -> None:
        connection = self._link.connection
        # The link itself reports a lost board, or reconnects.
        with suppress(DeviceError):
            if isinstance(connection, SerialConnection):
                connection.send(self._board.servo_packet(list(angles_deg.values())))
