"""How a study's time and memory grow with its cells, and what a second worker gives.

    python -m benchmarks.scaling

Each figure is of a whole `myobench run`, with its store and its report. It takes about five
minutes, and needs two idle cores.
"""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.commands import Cost, run
from benchmarks.timing import Ratio, print_ratios

FEW_CELLS, MANY_CELLS = 1_000, 10_000
MOST_TIME, MOST_MEMORY, LEAST_SPEED_UP, MOST_ROBUSTNESS_S = 11, 1.5, 1.7, 120
SUBJECTS = 24


def short_cells(count: int) -> Cost:
    """Each cell disturbs and decodes six seconds of signal, at a noise level of its own."""
    scenario = {
        "protocol": {
            "gestures": ["rest", "hand-close"],
            "repetitions": 3,
            "hold_s": 1,
            "pause_s": 0,
        },
        "sweep": {"random": {"samples": count, "conditions.test.snr_db": {"uniform": [0, 100]}}},
    }
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "cells.yaml")).write_text(json.dumps(scenario))
        return run(str(path), "--jobs", "0")


def ratios() -> Iterator[Ratio]:
    flags = ("--set", f"subjects={SUBJECTS}", "--jobs")
    one, two = (run("robustness", *flags, jobs).wall_s for jobs in "12")
    yield Ratio(f"robustness on {SUBJECTS} subjects, two workers", "one", two, one, LEAST_SPEED_UP)


def growth() -> bool:
    short_cells(1)  # Compiles the kernels, if that is still to do.
    least, few, many = map(short_cells, (1, FEW_CELLS, MANY_CELLS))
    print("| Cells | CPU time | Peak memory |\n|--:|--:|--:|")
    for count, cost in ((1, least), (FEW_CELLS, few), (MANY_CELLS, many)):
        print(f"| {count:,} | {cost.cpu_s:.1f} s | {cost.peak_mb:.0f} MB |")
    longer, larger = many.cpu_s / few.cpu_s, many.peak_mb / few.peak_mb
    net = (many.cpu_s - least.cpu_s) / (few.cpu_s - least.cpu_s)
    print(
        f"\nTen times the cells: {longer:.1f} times the time (at most {MOST_TIME}; {net:.1f} "
        f"without the start), and {larger:.2f} times the memory (at most {MOST_MEMORY}).\n",
        flush=True,
    )
    return longer <= MOST_TIME and larger <= MOST_MEMORY


def main() -> bool:
    met = [growth(), print_ratios(ratios())]
    scorecard_s = run("robustness").wall_s
    print(f"\n`myobench run robustness`: {scorecard_s:.0f} s (at most {MOST_ROBUSTNESS_S}).")
    return all(met) and scorecard_s <= MOST_ROBUSTNESS_S


if __name__ == "__main__":
    sys.exit(not main())
