"""Labelled trials, and the label that a window of them gets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myobench.core.errors import InputError
from myobench.core.intent import Label
from myobench.core.protocols import TrialLabel
from myobench.core.signal import Samples
from myobench.pipeline.inputs import as_label, as_samples

UNLABELLED = ""
"""The label of samples that no window should be trained on."""


@dataclass(frozen=True, eq=False)
class Runs:
    """Stretches of one label. Run `i` covers samples `edges[i]` to `edges[i + 1]`."""

    labels: NDArray[Any]
    edges: NDArray[np.int64]

    @classmethod
    def of(cls, per_sample: NDArray[Any]) -> "Runs":
        changes = np.flatnonzero(per_sample[1:] != per_sample[:-1]) + 1
        firsts = np.r_[0, changes][: len(per_sample)]
        labels = [as_label(label) for label in per_sample[firsts]]
        return cls(np.array(labels, dtype=object), np.r_[firsts, len(per_sample)])

    def of_windows(
        self, starts: NDArray[Any], ends: NDArray[Any], rest: Label, min_active: int | None
    ) -> NDArray[Any]:
        """The label that fills most of each window, and of two that tie, the later.

        With `min_active`, any gesture that fills that many samples outweighs rest.
        """
        last = np.searchsorted(self.edges[1:-1], ends - 1, side="right")
        labels = self.labels[last]
        for window in np.flatnonzero(starts < self.edges[last]):
            first = np.searchsorted(self.edges[1:-1], starts[window], side="right")
            edges = self.edges[first : last[window] + 2].clip(starts[window], ends[window])
            filled: dict[Label, int] = {}
            for run, count in reversed(list(enumerate(np.diff(edges), first))):
                filled[self.labels[run]] = filled.get(self.labels[run], 0) + count
            if min_active is not None and rest in filled:
                filled = {name: n for name, n in filled.items() if name != rest and n >= min_active}
            labels[window] = max(filled, key=filled.__getitem__, default=rest)
        return labels


@dataclass(frozen=True, eq=False)
class Trial:
    samples: Samples
    runs: Runs


class Training:
    """Checked trials. They are fetched anew on each pass, so need not all fit in memory."""

    def __init__(self, trials: Sequence[Samples], labels: Sequence[TrialLabel]) -> None:
        if isinstance(trials, np.ndarray) and trials.ndim == 2:
            raise InputError("trials must be a list of samples × channels arrays, not one array")
        try:
            self.trials = trials if hasattr(trials, "__len__") else list(trials)
            self.labels = labels if isinstance(labels, Sequence) else list(labels)
        except TypeError:
            raise InputError("training takes a list of trials, and a list of labels") from None
        if len(self.trials) != len(self.labels):
            raise InputError(f"there are {len(self.trials)} trials but {len(self.labels)} labels")
        if not self.labels:
            raise InputError("there are no trials to train on")
        self.channels: int | None = None
        self.classes: set[Label] = set()
        """Both are known once the trials have been gone through."""

    def __iter__(self) -> Iterator[Trial]:
        for index, (given, label) in enumerate(zip(self.trials, self.labels, strict=True)):
            samples = as_samples(given, self.channels, f"trial {index}")
            runs = _runs(label, len(samples), index)
            self.classes |= set(runs.labels) - {UNLABELLED}
            if len({type(name) for name in self.classes}) > 1:
                raise InputError("labels must be all names or all numbers, not some of each")
            if len(samples):
                self.channels = samples.shape[1]
                yield Trial(samples, runs)


def _runs(label: TrialLabel, count: int, index: int) -> Runs:
    per_sample = np.asarray(label)
    if per_sample.ndim == 0:
        return Runs(np.array([as_label(label)], dtype=object), np.array([0, count]))
    if per_sample.shape != (count,):
        raise InputError(
            f"trial {index} has {count} samples but labels shaped {per_sample.shape}. "
            "Give one label for the trial, or one for each sample."
        )
    return Runs.of(per_sample)
