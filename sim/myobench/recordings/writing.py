"""Writing a whole recording, in the format that its suffix names."""

from collections.abc import Callable, Sequence
from pathlib import Path

from myobench.core.errors import InputError, Place
from myobench.core.files import atomic
from myobench.core.signal import Recording
from myobench.recordings.csv_writer import CsvLog
from myobench.recordings.formats import read_file
from myobench.recordings.formats.edf_writer import write_edf
from myobench.recordings.formats.npz import write_npz

Labels = Sequence[str] | None


def _write_csv(path: Path, recording: Recording, labels: Labels) -> None:
    with CsvLog(path, recording.format, labelled=labels is not None) as log:
        log.append(recording.samples, "" if labels is None else labels)


_WRITERS: dict[str, Callable[[Path, Recording, Labels], None]] = {
    ".csv": _write_csv,
    ".edf": write_edf,
    ".npz": write_npz,
}
WRITABLE = tuple(_WRITERS)


def write_recording(path: str | Path, recording: Recording, labels: Labels = None) -> None:
    """Write it whole or not at all. `labels` has a class for each sample, or "" for none."""
    path = Path(path)
    write = _WRITERS.get(path.suffix.lower())
    if write is None:
        raise InputError(f"cannot be written: use one of {', '.join(WRITABLE)}", Place(path))
    with atomic(path) as scratch:
        try:
            write(scratch, recording, labels)
        except InputError as error:
            raise InputError(error.cause, Place(path)) from None


def convert(source: Path, target: Path) -> None:
    """Write a recording again in another format, with its labels."""
    reading = read_file(source)
    labels = [""] * len(reading.samples)
    for span in reading.spans:
        labels[span.start : span.end] = [span.label] * (span.end - span.start)
    write_recording(target, reading.recording, labels if reading.spans else None)
