"""Signals and tables for the readers' tests."""

import numpy as np


def noise(rows=300, channels=3, decimals=3, seed=0):
    return np.round(np.random.default_rng(seed).normal(0, 30, (rows, channels)), decimals)


def counts(rows=300, channels=3, seed=0):
    return noise(rows, channels, 0, seed).astype(int) + 512


def table(*columns, header=None, separator=","):
    """Text with a row for each item of the columns. A matrix stands for several columns."""
    flat = []
    for column in map(np.asarray, columns):
        flat += column.T.tolist() if column.ndim == 2 else [column.tolist()]
    rows = [separator.join(map(str, row)) for row in zip(*flat, strict=True)]
    return "".join(f"{line}\n" for line in [header] * bool(header) + rows)


def clock(times_s, start_s=12 * 3600):
    """Times as `12:00:53.329`."""
    ticks = np.rint((np.asarray(times_s) + start_s) * 1000).astype(int) % 86_400_000
    return [
        f"{ms // 3600000:02}:{ms // 60000 % 60:02}:{ms // 1000 % 60:02}.{ms % 1000:03}"
        for ms in ticks
    ]
