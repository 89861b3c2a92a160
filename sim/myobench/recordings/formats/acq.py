"""Biopac AcqKnowledge files."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np

from myobench.recordings.formats.libraries import optional, parsing
from myobench.recordings.formats.recorder import choose_signals
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import RECORDED, Column, Notes, Role, Sheet


def read_acq(path: Path, options: ReadOptions, notes: Notes) -> Sheet:
    bioread = optional("bioread", notes)
    # It logs what it then raises, and what it misses in journals that are not read here.
    logging.getLogger("bioread").setLevel(logging.CRITICAL)
    with parsing("Biopac", notes):
        header = bioread.read_headers(str(path))
        if header is None:
            raise ValueError("its header cannot be read")
        signals = header.channels
        longest = max(signal.point_count for signal in signals)
        notes.require_room(longest, len(signals), header.samples_per_second)
        _require_sound(header, path.stat().st_size)
        columns = [Column(signal.name, signal.units, Role.CHANNEL, RECORDED) for signal in signals]
        rates_hz = [float(signal.samples_per_second) for signal in signals]
        chosen = choose_signals(columns, rates_hz, options, notes)
        signals = bioread.read_file(str(path), channel_indexes=chosen).channels
        length = min(signals[index].point_count for index in chosen)
        values = np.empty((length, len(chosen)))
        for position, index in enumerate(chosen):
            values[:, position] = signals[index].data[:length]
            signals[index].free_data()
    return Sheet(values, [columns[index] for index in chosen], rates_hz[chosen[0]])


def _require_sound(header: Any, size: int) -> None:
    """The library trusts these numbers, and would fill memory or read past the end by them."""
    dividers = [signal.frequency_divider for signal in header.channels]
    if min(dividers) < 1 or math.lcm(*dividers) > 2**12:
        raise ValueError("its channels' rates make no sense")
    stored = sum(signal.point_count * signal.sample_size for signal in header.channels)
    if stored > size and not header.is_compressed:
        raise ValueError("it is shorter than its header says")
