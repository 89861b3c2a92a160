"""Pattern recognition: each window is classified by its features."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import Field

from myobench.core.errors import InputError
from myobench.core.intent import Label
from myobench.core.protocols import Stream
from myobench.core.seeds import Seeds
from myobench.pipeline.arrays import Array
from myobench.pipeline.augmentation import ORIGINAL_VALUES, Augmentation, Originals, evenly_by_class
from myobench.pipeline.calibration import find_rest, typical_amplitudes
from myobench.pipeline.classifiers import Classifier
from myobench.pipeline.front_end import Examples, WindowedDecoder, WindowedSpec
from myobench.pipeline.model import Model, Scaling, Step
from myobench.pipeline.reducers import Reducer
from myobench.pipeline.streams import FusedStream, Referee, StagesStream
from myobench.pipeline.training import Training
from myobench.pipeline.windows import Windows


class Stages(WindowedSpec, kind="stages"):
    """Filters, windows, denoising, features, scaling, reduction, a classifier and a vote."""

    min_active_ms: float | None = Field(None, gt=0, le=60_000)
    """A window with this much of a gesture is not rest. Without it, the longest label wins."""
    augment: Augmentation | None = None
    """Also train on changed copies of the training windows."""
    scaling: Scaling = "standard"
    """Brings the features of the training set to mean 0 and SD 1, or into 0 to 1."""
    reducer: Reducer | None = None
    """Projects the features onto fewer dimensions."""
    classifier: Classifier = Field("lda", validate_default=True)
    """Names the gesture."""
    reject_below: float = Field(0, ge=0, le=1)
    """A window with less confidence than this counts as rest."""
    vote: int = Field(1, ge=1, le=1000)
    """Each decision is the majority of this many windows."""

    @property
    def learners(self) -> list[Reducer | Classifier]:
        return [self.reducer, self.classifier] if self.reducer else [self.classifier]

    def _build(self, rate_hz: float, seeds: Seeds, rest_label: Label) -> "StagesDecoder":
        return StagesDecoder(self, rate_hz, seeds, rest_label)


class StagesDecoder(WindowedDecoder):
    spec: Stages
    model: Model

    def __init__(self, spec: Stages, rate_hz: float, seeds: Seeds, rest_label: Label) -> None:
        super().__init__(spec, rate_hz, seeds, rest_label)
        if spec.min_active_ms is not None:
            self.min_active = min(round(spec.min_active_ms * rate_hz / 1000), self.length)

    def _learn(self, training: Training) -> None:
        self.learn_baseline(training)
        examples = self.examples(training)
        calibration = self.spec.calibration
        self.effort_scale = calibration.measure(
            examples.amplitudes, examples.labels, self.rest_label
        )
        training.classes -= {calibration.maximal}
        if len(training.classes) < 2:
            only = ", ".join(map(str, training.classes)) or "none"
            raise InputError(f"training needs two classes or more, and has only: {only}")
        gestures = np.isin(examples.labels, list(training.classes))
        batches = [(examples.features[gestures], examples.labels[gestures])]
        if not np.ptp(batches[0][0], axis=0).any():
            raise InputError("every training window has the same features. Is the signal flat?")
        if self.spec.augment:
            batches += self._copies(self.spec.augment, training, examples, gestures)
        features, labels = map(np.concatenate, zip(*batches, strict=True))
        spec, seed = self.spec, self.seeds.integer("classifier")
        self.model = Model.fit(features, labels, spec.scaling, spec.learners, seed, self.rest_label)

    def _copies(
        self, augment: Augmentation, training: Training, examples: Examples, gestures: Array
    ) -> Iterator[tuple[Array, Array]]:
        """Batches of the features and labels of changed windows."""
        room = ORIGINAL_VALUES // (self.length * examples.amplitudes.shape[1])
        kept = gestures & evenly_by_class(examples.labels, min(room, augment.windows))
        windows, labels = self.gather(training, kept), examples.labels[kept]
        offsets = windows.mean(axis=-1, keepdims=True)
        windows -= offsets
        rest = find_rest(typical_amplitudes(examples.amplitudes, examples.labels), self.rest_label)
        rms = np.sqrt(np.square(examples.amplitudes[gestures]).mean(axis=0))
        originals = Originals(windows, offsets, np.flatnonzero(labels == rest), rms, self.cascade)
        for copies, sources in augment.copies(originals, self.seeds.generator("augmentation")):
            yield self.extract(Windows.of(copies, self.rate_hz)), labels[sources]

    def _open_stream(self) -> Stream:
        spec = self.spec
        referee = Referee(self, spec.reject_below, spec.vote)
        if self.model.linear and not spec.denoise and all(part.term for part in self.parts):
            return FusedStream(self, self.model.linear, referee)
        return StagesStream(self, self.model, referee)

    def state(self) -> dict[str, Any]:
        scaling = {"offset": self.model.offset, "spread": self.model.spread}
        estimators = [step.estimator for step in self.model.steps]
        return {
            **super().state(),
            **scaling,
            "estimators": estimators,
            "numbered": self.model.numbered,
        }

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        steps = tuple(map(Step, self.spec.learners, state["estimators"]))
        self.model = Model(state["offset"], state["spread"], steps, state["numbered"])
