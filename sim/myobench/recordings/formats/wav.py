"""WAV files, as sound cards and SpikerBoxes record them. Their values have no unit."""

from pathlib import Path

import numpy as np

from myobench.recordings.columns import cast_by_name
from myobench.recordings.formats.arrays import exact_float
from myobench.recordings.formats.libraries import parsing
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import RECORDED, Column, Notes, Role, Sheet


def read_wav(path: Path, options: ReadOptions, notes: Notes) -> Sheet:
    from scipy.io import wavfile

    with parsing("WAV", notes):
        try:
            rate_hz, stored = wavfile.read(path, mmap=True)
        except ValueError:  # Samples of 24 bits cannot be mapped, nor a file that is cut short.
            notes.require_room(path.stat().st_size // 3, 1)
            rate_hz, stored = wavfile.read(path)
        stored = stored if stored.ndim == 2 else stored[:, None]
        notes.require_room(len(stored), stored.shape[1], options.rate_hz or rate_hz)
        values = np.array(stored, exact_float(stored.dtype))
    columns = [Column(role=Role.CHANNEL, reason=RECORDED) for _ in range(values.shape[1])]
    cast_by_name(columns, options, notes)
    return Sheet(values, columns, float(rate_hz))
