"""The formats that can be read. Each is known by its first bytes, whatever the file is called."""

from pathlib import Path

import numpy as np

from myobench.core.files import explained
from myobench.recordings.options import ReadOptions
from myobench.recordings.reading import Reading, understand
from myobench.recordings.sheet import Notes
from myobench.recordings.text.table import read_table

SUFFIXES = (".csv", ".tsv", ".txt")


def read_file(path: str | Path, options: ReadOptions | None = None) -> Reading:
    path, options = Path(path), options or ReadOptions()
    notes = Notes(path)
    with explained(path, "read"), np.errstate(all="ignore"):
        return understand(read_table(path, options, notes), options, notes)
