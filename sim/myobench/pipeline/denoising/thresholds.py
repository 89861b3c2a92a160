"""Rules for the threshold of each level, as multiples of the noise's standard deviation."""

from collections.abc import Callable
from math import e, log, log2, sqrt
from typing import Literal, TypeAlias

Rule: TypeAlias = Literal["uni", "lmu", "smu", "gsmu", "slmu", "lsmu", "lvmu", "minimax"]


def _universal(n: int) -> float:
    return sqrt(2 * log(n))


def _minimax(n: int) -> float:
    """The usual straight-line fit to the minimax thresholds of Donoho and Johnstone."""
    return 0.3936 + 0.1829 * log2(n) if n > 32 else 0.0


RULES: dict[Rule, Callable[[int, int, int], float]] = {
    "uni": lambda n, level, levels: _universal(n),
    "lmu": lambda n, level, levels: _universal(n) / sqrt(n),
    "smu": lambda n, level, levels: _universal(n) * 2 ** ((level - levels) / 2),
    "gsmu": lambda n, level, levels: _universal(n) * 2 ** (-levels / 2),
    "slmu": lambda n, level, levels: 2 * _universal(n) / sqrt(n * 2 ** (levels - level)),
    "lsmu": lambda n, level, levels: _universal(n) / log(level + 1),
    "lvmu": lambda n, level, levels: _universal(n) / log(e + (level - 1) ** 3),
    "minimax": lambda n, level, levels: _minimax(n),
}
"""From the number of values, the level (1 is the finest) and the number of levels."""
