"""EDF+ with 16 bits over each channel's own range. Classes and gaps are annotations."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from myobench.core.signal import VOLTS, Recording, lost_rows
from myobench.recordings.formats.edf import LOST, PADDING
from myobench.recordings.formats.libraries import optional
from myobench.recordings.labels import spans_of_labels
from myobench.recordings.sheet import Notes, Span

_LARGEST_FIELD = 9_999_999
"""A range is stored in eight characters, sign included."""


def write_edf(path: Path, recording: Recording, labels: Sequence[str] | None) -> None:
    notes = Notes(path)
    edfio = optional("edfio", notes)
    samples, lost = recording.samples, lost_rows(recording.samples)
    if lost.all():
        raise notes.error("EDF cannot hold a recording without samples")
    per_record, record_s = _record(len(samples), recording.format.rate_hz)
    rate_hz, padding = per_record / record_s, -len(samples) % per_record
    peak = float(np.nanmax(np.abs(samples[~lost])))
    unit, scale = ("", 1.0)
    if recording.format.unit == VOLTS:
        unit, scale = ("uV", 1e6) if peak < 1 else ("V", 1.0)
    if peak * scale > _LARGEST_FIELD:
        raise notes.error(f"EDF cannot hold values as large as {peak:g}. Write .csv or .npz.")
    signals = []
    for name, channel in zip(recording.format.channels, samples.T, strict=True):
        filler = channel[~lost].mean()
        values = np.r_[np.where(lost, filler, channel), [filler] * padding].astype(float) * scale
        signals.append(
            edfio.EdfSignal(values, rate_hz, label=_ascii(name), physical_dimension=unit)
        )
    spans = spans_of_labels(np.where(lost, LOST, ""))
    spans += [Span(PADDING, len(samples), len(samples) + padding)] * bool(padding)
    if labels is not None:
        spans += spans_of_labels(labels)
    elif recording.label is not None:
        spans.append(Span(recording.label, 0, len(samples)))
    annotations = [
        edfio.EdfAnnotation(
            span.start / rate_hz, (span.end - span.start) / rate_hz, " ".join(span.label.split())
        )
        for span in spans
    ]
    edfio.Edf(signals, data_record_duration=record_s, annotations=annotations).write(path)


def _record(length: int, rate_hz: float) -> tuple[int, float]:
    """Samples and seconds of a record: up to a second, dividing the length where one can."""
    longest = max(1, round(rate_hz))
    for count in range(longest, longest // 50, -1):
        if length % count == 0 and round(count / rate_hz, 6) == count / rate_hz:
            return count, count / rate_hz
    return longest, round(longest / rate_hz, 6)


def _ascii(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", errors="ignore").decode()
    return "".join(filter(str.isprintable, plain))[:16]
