"""Dynamic time warping against templates, beside dtaidistance's C code.

    python -m benchmarks.dtw_speed

Ours also traces each alignment and correlates along it. dtaidistance gives the cost alone, and
takes the squared distance for a step, which is its default and its fastest.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.peers import Peer
from benchmarks.timing import Ratio, cpu_seconds, paired, print_ratios
from myobench.pipeline.sequence.templates import Templates

DTAIDISTANCE = Peer("dtaidistance-2.5.1", ("dtaidistance==2.5.1", "numpy"))
THEIR_SIDE = Path(__file__).parent / "dtaidistance_side.py"
CALLS = 200
SHAPES = ((6, 80, 56), (6, 80, 8), (9, 20, 56))
"""Templates, windows and features: 2 s gestures with seven features or with RMS, and 1 s ones."""


def ratios() -> Iterator[Ratio]:
    with DTAIDISTANCE.running(THEIR_SIDE) as call, tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "sequences.npy"
        for count, windows, features in SHAPES:
            sequences = np.random.default_rng(0).normal(size=(count + 1, windows, features))
            np.save(file, sequences)
            query, templates = sequences[0], Templates(list(sequences[1:]))
            np.testing.assert_allclose(templates.match(query).costs, call("euclidean_costs", file))
            ours_s, theirs_s = paired(
                cpu_seconds(lambda q=query, t=templates: t.match(q), CALLS),
                lambda: call("seconds", file, CALLS),
            )
            work = f"DTW against {count} templates of {windows} × {features}"
            yield Ratio(work, "dtaidistance's C code", ours_s, theirs_s, target=1)


if __name__ == "__main__":
    sys.exit(not print_ratios(ratios()))
