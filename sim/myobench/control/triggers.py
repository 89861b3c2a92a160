"""Clean on and off signals from noisy ones."""

from dataclasses import dataclass


@dataclass
class Hysteresis:
    on_above: float
    off_below: float
    on: bool = False

    def update(self, level: float) -> bool:
        self.on = level >= self.off_below if self.on else level > self.on_above
        return self.on


@dataclass
class Debounce:
    """Follows its input once that has stayed the same for `hold_s`."""

    hold_s: float
    on: bool = False
    _differs_since_s: float | None = None

    def rises(self, pressed: bool, time_s: float) -> bool:
        """Take the next input, and say whether this turned it on."""
        if pressed == self.on:
            self._differs_since_s = None
            return False
        if self._differs_since_s is None:
            self._differs_since_s = time_s
        if time_s - self._differs_since_s < self.hold_s - 1e-9:
            return False
        self.on, self._differs_since_s = pressed, None
        return pressed
