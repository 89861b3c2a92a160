"""Recorders that store each signal at a rate of its own."""

from myobench.recordings.columns import cast_by_name, is_named_emg
from myobench.recordings.options import ReadOptions
from myobench.recordings.sheet import ASKED, RECORDED, Column, Notes, Role, option


def choose_signals(
    columns: list[Column], rates_hz: list[float], options: ReadOptions, notes: Notes
) -> list[int]:
    """The signals to read: those at the rate of the EMG, or else at the highest rate."""
    cast_by_name(columns, options, notes)
    for column in columns:
        if column.role is None and options.channels:
            column.cast(Role.OTHER, "not chosen by channels")
        elif column.role is None:
            column.cast(Role.CHANNEL, RECORDED)
    channels = [index for index, column in enumerate(columns) if column.role is Role.CHANNEL]
    if not channels:
        raise notes.error(f"no signal looks like EMG. Choose some with {option('channels')}.")
    named = [index for index in channels if is_named_emg(columns[index].name)]
    rate_hz = max(rates_hz[index] for index in named or channels)
    for index, column in enumerate(columns):
        if rates_hz[index] != rate_hz:
            reason = f"it is sampled at {rates_hz[index]:g} Hz, and the others at {rate_hz:g} Hz"
            if column.reason == ASKED:
                raise notes.error(f"cannot read {column.name} with the others: {reason}")
            notes.decide(Role.OTHER, column.name, reason)
            if index in (named or channels):
                notes.warn(f"{column.name} is left out: {reason}")
    return [index for index in range(len(columns)) if rates_hz[index] == rate_hz]
