"""Writing a stream to a file as it arrives."""

from collections.abc import Callable, Sequence
from pathlib import Path
from time import monotonic
from typing import Self

import numpy as np

from myobench.core.signal import Samples, SignalFormat, lost_rows
from myobench.recordings import CsvLog

_WRITE_EVERY_S = 0.05

Labeller = Callable[[int, int], Sequence[str]]
"""The label of each sample from a first to an end."""


class Recorder:
    """A lost sample is a row of NaN, and a comment line after each gap says where it lay."""

    def __init__(self, path: Path, signal_format: SignalFormat, labels: Labeller | None) -> None:
        self.file = CsvLog(path, signal_format, labelled=labels is not None)
        self.count = self.lost = 0
        self._labels = labels
        self._waiting: list[Samples] = []
        self._written_s = monotonic()
        self._origin: Samples | None = None
        self._sums = np.zeros((2, len(signal_format.channels)))

    def keep(self, samples: Samples) -> None:
        if len(samples):
            self._waiting.append(samples)
            self.count += len(samples)
        if monotonic() - self._written_s >= _WRITE_EVERY_S:
            self.flush()

    def flush(self) -> None:
        self._written_s = monotonic()
        if not self._waiting:
            return
        samples, self._waiting = np.concatenate(self._waiting), []
        first = self.file.rows
        self.file.append(samples, self._labels(first, first + len(samples)) if self._labels else "")
        lost = lost_rows(samples)
        self._add_to_sums(samples[~lost])
        if lost.any():
            self._note_gaps(first, lost)

    @property
    def std(self) -> list[float]:
        mean, mean_square = self._sums / max(self.file.rows - self.lost, 1)
        return list(map(float, np.sqrt(np.maximum(mean_square - mean**2, 0))))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self.file:
            self.flush()

    def _add_to_sums(self, samples: Samples) -> None:
        if len(samples):
            # Measured from the first sample, a large offset does not swamp the variance.
            self._origin = samples[0] if self._origin is None else self._origin
            deviations = samples - self._origin
            self._sums += [deviations.sum(axis=0), (deviations**2).sum(axis=0)]

    def _note_gaps(self, first: int, lost: np.ndarray) -> None:
        self.lost += int(lost.sum())
        edges = np.flatnonzero(np.diff(lost, prepend=False, append=False))
        for start, end in edges.reshape(-1, 2):
            time_s = (first + start) / self.file.format.rate_hz
            self.file.comment(f"lost {end - start} samples from {time_s:.4f} s")
