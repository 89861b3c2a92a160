"""Which columns are EMG, and which are time, counters, labels or other sensors.

Options decide first, then the file's format, then a column's name, and last its values.
"""

import re
import unicodedata

import numpy as np

from myobench.core.errors import suggest
from myobench.core.signal import Samples
from myobench.recordings import units
from myobench.recordings.options import NO_COLUMN, ReadOptions
from myobench.recordings.sheet import ASKED, BY_NAME, Column, Notes, Role, Sheet, option

_EMG = re.compile(r"\b(s? ?emg|exg|electromyo\w*)\b")
_NAMES = {
    Role.TIME: re.compile(
        r"(.* )?(time|times|timestamps?|datetime|zeit|temps|tiempo|tempo|tijd|czas|время)( .*)?"
        r"|t|ts|clock|elapsed|epoch|时间|時間"
    ),
    Role.INDEX: re.compile(
        r"((sample|frame|packet|package|row|record|seq|sequence) ?)?"
        r"(index|idx|id|number|num|no|nr|count|counter|#)"
        r"|samples?|frame|packet|row|n ?seq|seq|sequence|n|i|unnamed 0"
    ),
    Role.LABEL: re.compile(
        r"((true|target) )?(labels?|class|gestures?|movement|motion|(re)?stimulus|target|activity"
        r"|action|pose|grasp|cue|category|klasse|geste|gesto|clase|classe|etiqueta)"
        r"( (id|name|label|index|idx|number))?"
    ),
    Role.REPETITION: re.compile(r"((re)?repetition|rep|trial)( (id|index|idx|number|no))?"),
    Role.OTHER: re.compile(
        r"(.* )?((acc|accel|gyr|gyro|mag|quat)[wxyz]?|accelero\w+|acceleration|gyroscope|imu"
        r"|magnetometer|quaternion|orientation|euler|roll|pitch|yaw|force|torque|angle|glove"
        r"|gonio\w*|temp|temperature|battery|rssi|markers?|triggers?|trig|events?|sync|status"
        r"|digital|button|aux"
        r"|ecg|ekg|eda|gsr|ppg|resp|respiration|lost|crc|checksum|not used|other)( .*)?"
        r"|(annotations?|comments?|remarks?|notes?|subject|participant|session|date)( id)?"
        r"|[agm] ?[xyz]|q ?[wxyz]|sub frame|fs|(sampl(e|ing) )?rate( hz)?"
    ),
}
_SIGNAL = "it holds a signal"
_SHORTEST_HOLD = 20
_ROWS_JUDGED = 5000
_MOST_CLASSES = 100


def _words(name: str) -> str:
    """`AccelX_1` as `accel x 1`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", unicodedata.normalize("NFKC", name))
    return " ".join(re.findall(r"[^\W_]+|#", spaced.lower()))


def is_named_emg(name: str) -> bool:
    return bool(_EMG.search(_words(name)) or _EMG.search(_words(name.lower())))


def role_by_name(column: Column) -> Role | None:
    name = column.name.partition("(")[0] or column.name
    spellings = {_words(name), _words(name.lower())}
    for role, names in _NAMES.items():
        if any(map(names.fullmatch, spellings)):
            is_voltage = units.volts_per(column.unit) is not None
            return None if is_voltage and role is not Role.OTHER else role
    if units.time_unit(column.name) or (units.time_unit(column.unit) and len(column.name) < 2):
        return Role.TIME
    return Role.OTHER if units.is_other_quantity(column.unit) else None


def cast_by_name(columns: list[Column], options: ReadOptions, notes: Notes) -> None:
    """Give each column the role that an option or its name shows."""
    for column in columns:
        if column.role is None and (role := role_by_name(column)):
            column.cast(role, BY_NAME)
    for key, role in (("time_column", Role.TIME), ("label_column", Role.LABEL)):
        if (wanted := getattr(options, key)) is not None:
            _choose(columns, [] if wanted == NO_COLUMN else [wanted], role, key, notes)
    if options.channels:
        _choose(columns, list(options.channels), Role.CHANNEL, "channels", notes)


def _choose(columns: list[Column], wanted: list[str], role: Role, key: str, notes: Notes) -> None:
    for column in columns:
        if column.role is role:
            column.cast(Role.OTHER, f"not chosen by {key}")
    for name in wanted:
        for index in find_columns(columns, name, key, notes):
            columns[index].cast(role, ASKED)


def find_columns(columns: list[Column], wanted: str, key: str, notes: Notes) -> list[int]:
    """The positions that a name, a number from 1 or a range stands for."""
    if match := re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", wanted.strip()):
        first, last = int(match[1]), int(match[2] or match[1])
        if 1 <= first <= last <= len(columns):
            return list(range(first - 1, last))
        raise notes.error(f"has columns 1 to {len(columns)}, and {option(key)} asks for {wanted}")
    names = [column.name.casefold() for column in columns]
    for spelling in (wanted, units.split_unit(wanted)[0]):
        if spelling.casefold() in names:
            return [names.index(spelling.casefold())]
    hint = suggest(wanted, [column.name or str(n) for n, column in enumerate(columns, 1)])
    raise notes.error(f"has no column {wanted!r} for {option(key)}. {hint}")


def cast_by_values(sheet: Sheet, options: ReadOptions, notes: Notes) -> None:
    """Give a role to every column that still has none."""
    for column, values in zip(sheet.columns, sheet.values.T, strict=True):
        named = column.reason == BY_NAME
        if named and column.role in (Role.INDEX, Role.TIME) and _swings(values[:_ROWS_JUDGED]):
            column.role = None  # `index` is also a finger, and `T` a muscle.
        if column.role is Role.TIME and column.texts is not None:
            column.cast(Role.OTHER, "it holds no time in a known form")
        if column.role is None:
            column.cast(*_role_by_values(column, values, sheet, options, notes))
    _keep_one_label([column for column, _ in sheet.having(Role.LABEL)])
    _prefer_named_emg([column for column in sheet.columns if column.reason == _SIGNAL], notes)


def _role_by_values(
    column: Column, values: Samples, sheet: Sheet, options: ReadOptions, notes: Notes
) -> tuple[Role, str]:
    may_label = options.label_column is None and not sheet.spans
    if column.texts is not None:
        numbers = [text for text in column.texts if re.match(r"\W{0,2}\d", text)]
        if len(numbers) > min(_MOST_CLASSES, len(values) / 4 + 1) and not options.channels:
            raise notes.error(
                f"values such as {numbers[0][:40]!r} are not plain numbers. Mend them, or leave "
                f"their column out with {option('channels')}."
            )
        return Role.LABEL if may_label else Role.OTHER, "it holds words"
    if not (is_named_emg(column.name) or units.volts_per(column.unit) or len(sheet.columns) == 1):
        head = values[:_ROWS_JUDGED]
        if _counts(head):
            return Role.INDEX, "it counts the rows"
        timed = any(not other.is_guessed for other, _ in sheet.having(Role.TIME))
        if _rises(head) and (not timed or np.ptp(_steps(head)) < 1e-3 * _steps(head).mean()):
            return Role.TIME if options.time_column is None else Role.OTHER, "it rises steadily"
        if may_label and _holds(values):
            return Role.LABEL, "it holds a few whole numbers, each for a long stretch"
    if options.channels:
        return Role.OTHER, "not chosen by channels"
    if np.isnan(values[:_ROWS_JUDGED]).all() and np.isnan(values).all():
        if column.name:
            notes.warn(f"{column.name} has no values, and is left out")
        return Role.OTHER, "it is empty"
    return Role.CHANNEL, _SIGNAL


def _keep_one_label(labels: list[Column]) -> None:
    """Words beside a named label column are remarks. So is a second guessed label column."""
    named = [column for column in labels if not column.is_guessed]
    corrected = [column for column in named if column.name.lower() == "restimulus"]
    for column in labels:
        if column is not (corrected or named or labels)[0]:
            column.cast(Role.OTHER, "another column holds the labels")


def _prefer_named_emg(signals: list[Column], notes: Notes) -> None:
    """Where most signals are called EMG, the others are something else."""
    others = [column for column in signals if not is_named_emg(column.name)]
    if 0 < len(others) <= len(signals) / 2:
        for column in others:
            column.cast(Role.OTHER, "it is not called EMG, as the channels are")
        names = ", ".join(column.name or "an unnamed column" for column in others)
        notes.warn(f"{names}: left out as not EMG. To keep, give {option('channels')}.")


def _steps(values: Samples) -> Samples:
    return np.diff(values[np.isfinite(values)])


def _swings(values: Samples) -> bool:
    """Whether it falls as often as a signal does. The shortest counters wrap at every 4th row."""
    return bool(np.count_nonzero(_steps(values) < 0) > 0.26 * len(values))


def _counts(values: Samples) -> bool:
    steps = _steps(values)
    # Milliseconds since 1970 also rise by one a row, at 1 kHz.
    counts = len(steps) >= 4 and np.count_nonzero(steps == 1) >= 0.85 * len(steps)
    return bool(counts and not values[0] > 1e11)


def _rises(values: Samples) -> bool:
    steps = _steps(values)
    rising, falling = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if falling > 0.01 * rising or rising < 4:
        return False
    return bool(rising >= 50 or np.ptp(steps) <= 0.2 * steps.mean())


def _holds(values: Samples) -> bool:
    head = values[:_ROWS_JUDGED]
    if np.count_nonzero(_steps(head)) > len(head) / _SHORTEST_HOLD:
        return False
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    held = values[np.r_[0, changes]]
    whole = np.array_equal(held, np.round(held)) and held.min() >= -1 and held.max() < 1000
    return bool(len(changes) and whole and np.all(np.diff(changes) >= _SHORTEST_HOLD))
