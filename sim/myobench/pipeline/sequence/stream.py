"""A sequence pipeline at work on one stream."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from myobench.core.intent import UNKNOWN, Decision
from myobench.core.signal import Samples, lost_rows
from myobench.pipeline.inputs import as_samples
from myobench.pipeline.sequence.catching import Catch, Catcher
from myobench.pipeline.windows import Windows

if TYPE_CHECKING:
    from myobench.pipeline.sequence.decoder import SequenceDecoder


class Frame(NamedTuple):
    """One window. Its features are extracted only if it turns out to be part of a gesture."""

    end: int
    batch: Windows
    row: int


def _gathered(frames: list[Frame]) -> Windows:
    arrays = [
        batch.only(np.array([frame.row for frame in own])).array
        for batch, own in groupby(frames, lambda frame: frame.batch)
    ]
    return Windows.of(np.concatenate(arrays), frames[0].batch.rate_hz)


class SequenceStream:
    """Decides rest for every window, with its effort, and names each gesture once it has ended.

    That discrete decision spans the gesture, but has the time and effort of the latest window.
    """

    def __init__(self, decoder: "SequenceDecoder") -> None:
        self._decoder = decoder
        self._cutter = decoder.cutter()
        self._catcher: Catcher[Frame] = decoder.catcher()
        self._latest = Decision(decoder.idle)
        self._seen = 0
        steps = (decoder.spec.effort_ms / 1000 * decoder.rate_hz - decoder.length) / decoder.step
        self._efforts: deque[float] = deque(maxlen=max(round(steps) + 1, 1))

    def push(self, samples: Samples) -> list[Decision]:
        """The decisions that these samples complete. A row of NaN ends an open gesture."""
        samples = as_samples(samples, self._decoder.channels)
        batches = self._cutter.push(samples)
        decisions = [decision for windows in batches for decision in self._decide(windows)]
        if lost_rows(samples[max(self._latest.end - self._seen, 0) :]).any():
            decisions += self._named(self._catcher.interrupt())
        self._seen += len(samples)
        return decisions

    def _decide(self, windows: Windows) -> Iterator[Decision]:
        decoder, detector = self._decoder, self._decoder.spec.detector
        scale, amplitudes = decoder.effort_scale, windows.amplitudes
        activities = detector.activities(detector.statistics(windows), decoder.band)
        columns = (activities, scale.efforts(amplitudes), scale.levels(amplitudes))
        for row, activity, effort, levels, end, fresh in zip(
            range(len(windows)),
            *(column.tolist() for column in (*columns, windows.ends, windows.fresh)),
            strict=True,
        ):
            if fresh:
                yield from self._named(self._catcher.interrupt())
                self._efforts.clear()
            self._efforts.append(effort)
            self._latest = Decision(
                decoder.idle,
                start=end - windows.length,
                end=end,
                time_s=(end - 1) / decoder.rate_hz,
                effort=sum(self._efforts) / len(self._efforts),
                levels=tuple(levels),
            )
            yield self._latest
            yield from self._named(self._catcher.add(activity, Frame(end, windows, row)))

    def _named(self, catch: Catch[Frame] | None) -> list[Decision]:
        if not catch or (catch.cut_short and self._decoder.spec.cut_short == "drop"):
            return []
        label, correlation = self._decoder.name(self._decoder.extract(_gathered(catch.frames)))
        return [
            replace(
                self._latest,
                label=label,
                start=catch.frames[0].end - self._decoder.length,
                end=catch.frames[-1].end,
                rejected=label == UNKNOWN,
                discrete=True,
                confidence=max(correlation, 0.0),
            )
        ]
