"""A text file as a sheet."""

from itertools import chain
from pathlib import Path

from myobench.recordings.columns import cast_by_name
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import Notes, Role, Sheet
from myobench.recordings.text.body import BodyReader
from myobench.recordings.text.decoding import open_text
from myobench.recordings.text.dialect import find_dialect
from myobench.recordings.text.layout import Content, find_layout
from myobench.recordings.text.preamble import read_preamble


def read_table(path: Path, options: ReadOptions, notes: Notes) -> Sheet:
    file = open_text(path, options, notes)
    batches = file.batches()
    head = next(batches)
    layout = find_layout(head, find_dialect(head, options, notes), options, notes)
    read_preamble(head, layout, notes)
    cast_by_name(layout.columns, options, notes)
    for column, content in zip(layout.columns, layout.contents, strict=True):
        if content is Content.CLOCK:
            column.unit = "s"
            if column.role is None:
                role = Role.TIME if options.time_column is None else Role.OTHER
                column.cast(role, "it holds clock times")
    most_rows = file.most_lines()
    notes.require_room(most_rows, layout.dialect.width)
    values = BodyReader(layout, notes).read(chain([head], batches), most_rows)
    return Sheet(values, layout.columns, layout.rate_hz)
