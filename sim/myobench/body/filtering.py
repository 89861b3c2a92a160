"""Filters that keep their state between blocks, and the slow noise that is made with them."""

import numpy as np

from myobench.core.signal import Samples


class Filter:
    """Second-order sections over samples × channels. Any split of them gives the same bits."""

    def __init__(self, sections: Samples, channels: int) -> None:
        from myobench.body.kernels import run_sections

        self._run = run_sections
        self._sections = np.ascontiguousarray(sections, float)
        self._state = np.zeros((len(sections), 2, channels))

    def __call__(self, samples: Samples) -> Samples:
        filtered = np.array(samples, float, order="C")
        self._run(self._sections, self._state, filtered)
        return filtered


class Wander:
    """Gaussian noise of unit variance that forgets itself over a number of steps."""

    def __init__(self, random: np.random.Generator, memory_steps: float, channels: int) -> None:
        self._random, self._channels = random, channels
        kept = np.exp(-1 / memory_steps)
        self._fresh = np.sqrt(1 - kept**2)
        self._filter = Filter(np.array([[self._fresh, 0, 0, 1, -kept, 0]]), channels)
        self._filter(random.standard_normal((1, channels)) / self._fresh)

    def take(self, count: int) -> Samples:
        return self._filter(self._random.standard_normal((count, self._channels)))
