"""Whole commands, each in a new process: start-up, first compilation, and growth with length."""

import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.timing import Ratio, paired, print_ratios

MYOBENCH = str(Path(sys.executable).with_name("myobench"))


@dataclass(frozen=True)
class Cost:
    wall_s: float
    peak_mb: float


def cost(*command: str, **environment: str) -> Cost:
    began_s = perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=os.environ | environment, **quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        raise RuntimeError(f"`{' '.join(command)}` failed")
    return Cost(
        perf_counter() - began_s, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    )


def run(scenario: str, *assignments: str, **environment: str) -> Cost:
    flags = [word for assignment in assignments for word in ("--set", assignment)]
    with TemporaryDirectory() as out:
        return cost(MYOBENCH, "run", scenario, "--out", out, *flags, **environment)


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
        "elbow-arm": ("conditions.train.repetitions=200", "conditions.test.repetitions=100"),
        "forearm-grip": ("protocol.repetitions=50",),
    }
    for scenario, assignments in longer.items():
        run(scenario, "subjects=1")
        short, long = run(scenario, "subjects=1"), run(scenario, "subjects=1", *assignments)
        print(
            f"{scenario}, ten times as long: {long.wall_s / short.wall_s:.1f} times the time "
            f"(at most 11), {long.peak_mb / short.peak_mb:.2f} times the memory (at most 1.2)"
        )


if __name__ == "__main__":
    print_ratios(ratios())
    main()
