"""What every kind of pipeline can do once it is built for a sample rate."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np

from myobench.core.errors import InputError, Place
from myobench.core.intent import Label
from myobench.core.protocols import Stream, TrialLabel
from myobench.core.seeds import Seeds
from myobench.core.signal import Samples, SignalFormat
from myobench.pipeline.arrays import Array
from myobench.pipeline.inputs import in_order
from myobench.pipeline.spec import PipelineSpec
from myobench.pipeline.training import Runs, Training

RATE_TOLERANCE = 0.005
"""A rate that was estimated from time stamps differs a little from the nominal one."""


class Decoder(ABC):
    """Train it with `fit`, then push samples into a `stream`."""

    discrete = False
    """Its decisions name whole brief gestures, once each, in place of windows."""
    min_active: int | None = None
    """A window with this many samples of a gesture counts as that gesture, however much is rest."""

    def __init__(self, spec: PipelineSpec, rate_hz: float, seeds: Seeds, rest_label: Label) -> None:
        self.spec, self.rate_hz, self.seeds, self.rest_label = spec, rate_hz, seeds, rest_label
        self.channels: int | None = None
        self.classes: tuple[Label, ...] = ()
        """The labels that it was trained on, sorted."""
        self.turn_deg = 0.0
        """How far `recalibrated` found the band turned, from each channel towards the next."""

    @property
    def trained(self) -> bool:
        return self.channels is not None

    def fit(self, trials: Sequence[Samples], labels: Sequence[TrialLabel]) -> Self:
        """Learn from samples × channels arrays, in place of anything learnt before.

        Each trial has one label, or an array with a label for each of its samples.
        """
        training = Training(trials, labels)
        self.channels, self.classes, self.turn_deg = None, (), 0.0
        self._learn(training)
        self.channels, self.classes = training.channels, in_order(training.classes)
        return self

    @abstractmethod
    def features(self, samples: Samples) -> Array:
        """Windows × features, before scaling, for the windows that a new stream would cut."""

    def stream(self) -> Stream:
        """A new stream of decisions. Streams share nothing that changes."""
        self._require_training("streaming")
        return self._open_stream()

    def recalibrated(self, samples: Samples, label: Label) -> Self:
        """A copy for a band that has turned, judged from one trial of a trained gesture."""
        raise self.spec.error("", "this kind of pipeline cannot be recalibrated")

    def window_labels(self, labels_per_sample: Array, starts: Array, ends: Array) -> Array:
        """The truth for windows, by the rule that labels them in training."""
        per_sample = np.asarray(labels_per_sample)
        labels = Runs.of(per_sample).of_windows(
            np.asarray(starts, int), np.asarray(ends, int), self.rest_label, self.min_active
        )
        return labels.astype(per_sample.dtype)

    def suits_rate(self, rate_hz: float) -> bool:
        return abs(rate_hz / self.rate_hz - 1) <= RATE_TOLERANCE

    def require(self, format: SignalFormat, origin: str | Path | Place = "") -> None:
        """Refuse a source with another sample rate or, once trained, another channel count."""
        place = origin if isinstance(origin, Place) else Place(origin)
        verb = "was trained" if self.trained else "was built"
        if not self.suits_rate(format.rate_hz):
            raise InputError(
                f"is sampled at {format.rate_hz:g} Hz, but the pipeline {verb} at "
                f"{self.rate_hz:g} Hz. Train it on signals from this source.",
                place,
            )
        if self.trained and len(format.channels) != self.channels:
            raise InputError(
                f"has {len(format.channels)} channels, but the pipeline was trained on "
                f"{self.channels}. Train it on signals from this source.",
                place,
            )

    def save(self, path: str | Path) -> None:
        """Write the trained pipeline to one file, which can be named wherever a pipeline can."""
        from myobench.pipeline.model_file import write_model

        self._require_training("saving")
        write_model(self, Path(path))

    @abstractmethod
    def state(self) -> dict[str, Any]:
        """What `_learn` learnt, to be saved: arrays, plain values and scikit-learn estimators."""

    @abstractmethod
    def restore(self, state: dict[str, Any]) -> None:
        """Take back what `state` gave."""

    def try_out(self) -> None:
        """Raise now if the parts of a restored state do not fit together."""
        self.stream()

    @abstractmethod
    def _learn(self, training: Training) -> None: ...

    @abstractmethod
    def _open_stream(self) -> Stream: ...

    def _require_training(self, action: str) -> None:
        if not self.trained:
            raise InputError(f"the pipeline is not trained. Call fit() before {action}.")
