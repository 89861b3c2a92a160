"""dtaidistance's side of `dtw_speed.py`. It runs in that library's own environment."""

import time

import numpy as np
from dtaidistance import dtw_ndim


def euclidean_costs(file: str) -> list[float]:
    query, *templates = np.load(file)
    return [dtw_ndim.distance_fast(query, each, inner_dist="euclidean") for each in templates]


def seconds(file: str, calls: int) -> float:
    """The CPU time to compare the first sequence with all the others, in one call of its C code."""
    sequences = np.load(file)
    first_against_others = ((0, 1), (1, len(sequences)))
    started = time.process_time()
    for _ in range(calls):
        dtw_ndim.distance_matrix_fast(
            sequences, block=first_against_others, compact=True, parallel=False
        )
    return (time.process_time() - started) / calls
