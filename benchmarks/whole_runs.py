"""Whole commands, each in a new process: start-up, first compilation, and growth with length."""

import sys
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.commands import MYOBENCH, cost, run
from benchmarks.timing import Ratio, paired, print_ratios


def ratios() -> Iterator[Ratio]:
    times_s = paired(
        lambda: cost(MYOBENCH, "--help").wall_s,
        lambda: cost(sys.executable, "-c", "import numpy").wall_s,
        rounds=15,
    )
    yield Ratio("`myobench --help`", '`python -c "import numpy"`', *times_s, target=1 / 3)


def main() -> None:
    with TemporaryDirectory() as cache:
        first, second = (run("elbow-arm", NUMBA_CACHE_DIR=cache) for _ in range(2))
    print(f"elbow-arm: {second.wall_s:.1f} s and {second.peak_mb:.0f} MB (at most 20 s and 1 GB)")
    print(f"Its first run compiles for {first.wall_s - second.wall_s:.1f} s (at most 30)")
    longer = {
        "elbow-arm": "conditions={train: {repetitions: 200}, test: {repetitions: 100}}",
        "forearm-grip": "protocol.repetitions=50",
    }
    for scenario, assignment in longer.items():
        one = (scenario, "--set", "subjects=1")
        short, long = run(*one), run(*one, "--set", assignment)
        print(
            f"{scenario}, ten times as long: {long.wall_s / short.wall_s:.1f} times the time "
            f"(at most 11), {long.peak_mb / short.peak_mb:.2f} times the memory (at most 1.2)"
        )


if __name__ == "__main__":
    print_ratios(ratios())
    main()
