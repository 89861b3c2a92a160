"""A text file as a sheet."""

from contextlib import suppress
from copy import deepcopy
from itertools import chain
from pathlib import Path

from myobench.core.errors import InputError
from myobench.recordings.columns import cast_by_name, cast_by_values
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import BY_NAME, Notes, Role, Sheet
from myobench.recordings.text.body import BodyReader
from myobench.recordings.text.decoding import TextFile, open_text
from myobench.recordings.text.dialect import find_dialect
from myobench.recordings.text.layout import Content, Layout, find_layout
from myobench.recordings.text.preamble import read_preamble
from myobench.recordings.text.serial_log import find_serial_log
from myobench.recordings.timing import settle_timing

_LARGE_BYTES = 2**23


def read_table(path: Path, options: ReadOptions, notes: Notes) -> Sheet:
    file = open_text(path, options, notes)
    batches = file.batches()
    head = next(batches)
    if log := find_serial_log(head, notes):
        batches, head = map(log.rows, batches), log.rows(head)
    layout = find_layout(head, find_dialect(head, options, notes), options, notes)
    if log:
        log.name(layout.columns)
    read_preamble(head, layout, notes)
    cast_by_name(layout.columns, options, notes)
    for column, content in zip(layout.columns, layout.contents, strict=True):
        if content is Content.CLOCK:
            column.unit = "s"
            if column.role is None or column.reason == BY_NAME:
                role = Role.TIME if options.time_column is None else Role.OTHER
                column.cast(role, "it holds clock times")
    if path.stat().st_size > _LARGE_BYTES:
        _refuse_by_estimate(file, head, layout, options, notes)
    most_rows = file.most_lines()
    notes.require_room(most_rows, layout.dialect.width)
    values = BodyReader(layout, notes).read(chain([head], batches), most_rows)
    return Sheet(values, layout.columns, layout.rate_hz)


def _refuse_by_estimate(
    file: TextFile, head: list[str], layout: Layout, options: ReadOptions, notes: Notes
) -> None:
    """Judge a large file by its first rows and its size, so as not to read one that is too long."""
    trial, unsaid = deepcopy(layout), Notes(notes.path)
    rate_hz = options.rate_hz or layout.rate_hz
    values = BodyReader(trial, unsaid).read([[*head, ""]], len(head))
    if len(values) and not rate_hz:
        sheet = Sheet(values, trial.columns)
        cast_by_values(sheet, options, unsaid)
        with suppress(InputError):  # The whole file may yet show its rate.
            rate_hz, _ = settle_timing(sheet, options, unsaid)
    notes.require_room(file.estimate_rows(), layout.dialect.width, rate_hz)
