"""What an amplifier picks up besides muscle, even on a good day."""

import numpy as np
from numpy.typing import NDArray

from myobench.body import population
from myobench.body.amplifier import MICRO, Amplifier
from myobench.body.filtering import Wander
from myobench.body.placement import Skin
from myobench.core.seeds import Seeds

CONTACT_NOISE_S = 0.01


class Pickup:
    """White noise, slow contact noise and hum, in stretches of a fixed number of samples."""

    def __init__(self, amplifier: Amplifier, channels: int, count: int, sitting: Seeds) -> None:
        self._amplifier, self._shape = amplifier, (count, channels)
        self._random = sitting.generator("electronics")
        rate_hz = amplifier.analogue_rate_hz
        self._contact = Wander(sitting.generator("contact"), CONTACT_NOISE_S * rate_hz, channels)
        self._orders = np.arange(1, len(population.HUM_HARMONICS) + 1)[:, None]
        self._step_rad = 2 * np.pi * amplifier.mains_hz / rate_hz
        self._mains_rad = self._random.uniform(0, 2 * np.pi)
        turns = (self._orders * self._step_rad * np.arange(count)).T
        self._waves = np.concatenate([np.cos(turns), -np.sin(turns)], axis=1).astype(np.float32)

    def take(self, skin: Skin) -> NDArray[np.float32]:
        amplifier, count = self._amplifier, self._shape[0]
        volts = self._random.standard_normal(self._shape, np.float32)
        # Half of the power is the electronics', and half the thermal noise of the contact.
        volts *= (amplifier.noise_uv * MICRO * np.sqrt((1 + skin.impedance) / 2)).astype(np.float32)
        if amplifier.contact_noise_uv:
            volts += self._contact.take(count) * (
                amplifier.contact_noise_uv * MICRO * skin.impedance
            )
        if amplifier.hum_uv:
            peak_v = np.sqrt(2) * amplifier.hum_uv * MICRO * skin.hum
            phasors = np.exp(1j * (self._orders * self._mains_rad + skin.hum_phase_rad))
            phasors *= np.outer(population.HUM_HARMONICS, peak_v)
            volts += self._waves @ np.concatenate([phasors.real, phasors.imag]).astype(np.float32)
            self._mains_rad = (self._mains_rad + self._step_rad * count) % (2 * np.pi)
        return volts
