"""NumPy's files. Arrays of objects are pickles, which can run code, so they are never loaded."""

import math
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from myobench.core import limits
from myobench.core.signal import Recording
from myobench.recordings.formats.arrays import require_room_for, sheet_of_arrays
from myobench.recordings.formats.libraries import parsing
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import Notes, Sheet

FORMAT = 1
_VERSION_KEY = "myobench_format"
_MOST_ARRAYS = 10_000


def read_npy(path: Path, options: ReadOptions, notes: Notes) -> Sheet:
    with parsing("NumPy", notes), path.open("rb") as file:
        array = _array(file, path.stat().st_size, options, notes)
    if array is None:
        raise notes.error("holds pickled objects, which could run code. Save an array of numbers.")
    return sheet_of_arrays({"samples": array}, options, notes)


def read_npz(path: Path, options: ReadOptions, notes: Notes) -> Sheet:
    arrays = {}
    with parsing("NumPy", notes), zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise notes.error("is a ZIP archive. Unpack it first.")
        unpacked = sum(member.file_size for member in members)
        if unpacked > limits.RECORDING_BYTES or len(members) > _MOST_ARRAYS:
            raise notes.error(
                f"unpacks to over the limit of {limits.RECORDING_BYTES / 2**30:g} GiB or "
                f"{_MOST_ARRAYS:,} arrays. Split it."
            )
        for member in members:
            with archive.open(member) as file:
                array = _array(file, member.file_size, options, notes)
            name = member.filename.removesuffix(".npy")
            if array is None:
                notes.warn(f"{name} is left out: it holds pickled objects, which could run code")
            else:
                arrays[name] = array
    if (version := arrays.pop(_VERSION_KEY, np.array(FORMAT)).tolist()) != FORMAT:
        raise notes.error(f"this myobench reads format {FORMAT}, not {version}. Is there a newer?")
    return sheet_of_arrays(arrays, options, notes)


def _array(file: IO[bytes], size: int, options: ReadOptions, notes: Notes) -> NDArray[Any] | None:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        return None
    if not options.variable and len(shape) <= 2:
        require_room_for(shape, options.rate_hz, notes)
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError("it is shorter than its header says")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def write_npz(path: Path, recording: Recording, labels: Sequence[str] | None) -> None:
    label = recording.label if labels is None else labels
    arrays: dict[str, Any] = {
        _VERSION_KEY: FORMAT,
        "samples": recording.samples,
        "rate_hz": float(recording.format.rate_hz),
        "channels": np.array(recording.format.channels, dtype=str),
        "unit": recording.format.unit,
        "label": np.array("" if label is None else label, dtype=str),
    }
    with path.open("wb") as file:
        np.savez(file, **arrays)
