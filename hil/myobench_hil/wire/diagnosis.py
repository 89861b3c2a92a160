"""What to tell a user whose board sends nothing that can be read."""

from myobench.core.errors import InputError
from myobench.core.signal import lost_rows
from myobench_hil.boards import Board, SerialBoard

SAMPLE_BYTES = 4096
_FEWEST_SAMPLES = 8


def diagnose(heard: bytes, board: SerialBoard) -> str:
    """Why these bytes gave no sample of `board`, and what to try."""
    if not heard:
        waiting = [other.kind for other in _plain_boards() if other.handshake().hello]
        others = " or ".join(kind for kind in waiting if kind != board.kind)
        return (
            f"no bytes arrived at {board.baud} baud. Is the board powered and programmed, and is "
            f"this its port? A {others} board is silent until it is addressed as one"
        )
    problem = f"bytes arrived, but no valid {board.kind} frame"
    if match := best_match(heard, board):
        return f"{problem}. They fit {_describe(*match, board)}"
    speeds = sorted({other.baud for other in _plain_boards()} - {board.baud} | {9600})
    return (
        f"{problem}, and they fit no known board: {heard[-16:].hex(' ')}. The baud rate may be "
        f"other than {board.baud}: try {', '.join(map(str, speeds))}"
    )


def best_match(heard: bytes, chosen: SerialBoard) -> tuple[SerialBoard, int] | None:
    """The first board that reads most of these bytes, and the channels that it finds."""
    heard = heard[-SAMPLE_BYTES:]
    for board in (variant for base in (chosen, *_plain_boards()) for variant in base.variants()):
        decoder = board.decoder()
        # Both halves must hold sound frames, so that a chance run of them decides nothing.
        early, late = decoder.feed(heard[: len(heard) // 2]), decoder.feed(heard[len(heard) // 2 :])
        sound_early, sound_late = (int((~lost_rows(half)).sum()) for half in (early, late))
        enough = sound_early + sound_late >= _FEWEST_SAMPLES and sound_early and sound_late
        if enough and decoder.skipped_bytes < len(heard) / 5:
            return board, late.shape[1]
    return None


def _plain_boards() -> list[SerialBoard]:
    """Every serial board that needs no keys."""
    boards = []
    for kind in Board.kinds().values():
        try:
            if issubclass(kind, SerialBoard):
                boards.append(kind.load({}))
        except InputError:
            continue
    return boards


def _describe(match: SerialBoard, channels: int, chosen: SerialBoard) -> str:
    same = match.kind == chosen.kind
    base = chosen if same else type(match).load({})
    keys = {key: value for key, value in match.data().items() if value != base.data()[key]}
    if "channels" in keys:
        keys["channels"] = channels
    settings = " and ".join(f"{key}: {value}" for key, value in keys.items())
    if same:
        return f"{match.kind} with {settings}" if keys else f"{match.kind} only now. Try again"
    with_keys = f" with {settings}" if keys else ""
    return f"{match.kind}{with_keys}. Try --board {match.kind} (usually {match.baud} baud)"
