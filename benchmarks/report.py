"""What writing the results costs, beside the work that gave them."""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import myobench
from benchmarks.timing import Ratio, cpu_seconds, paired, print_ratios
from myobench.report import write_results


def as_sweep(result: myobench.Result, cells: int) -> myobench.Result:
    """One run repeated over three axes, with an accuracy that differs from cell to cell."""
    run = replace(result.runs[0], events=[], incidents=[])
    runs = [
        replace(
            run,
            cell={"snr_db": snr_db, "shift_mm": shift_mm, "pipeline": f"pipeline {number}"},
            metrics=run.metrics | {"accuracy_pct": 60 + snr_db - shift_mm + number / 10},
        )
        for snr_db, shift_mm, number in product(range(20), range(10), range(cells // 200))
    ]
    return replace(result, runs=runs, trace=None)


def ratios() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)

        def writing(result: myobench.Result) -> partial[None]:
            return partial(write_results, result, out)

        started_s = time.process_time()
        result = myobench.run("elbow-arm", jobs=0)
        study_s = time.process_time() - started_s
        assert result.trace
        still = replace(result, trace=replace(result.trace, motion=None))
        full_s, still_s = paired(cpu_seconds(writing(result)), cpu_seconds(writing(still)), 3)
        yield Ratio("Results of elbow-arm", "running it", full_s, study_s, 2)
        yield Ratio("The same without a robot", "running it", still_s, study_s, 20)

        large, small = (writing(as_sweep(result, cells)) for cells in (10_000, 1_000))
        times_s = paired(cpu_seconds(large), cpu_seconds(small), 3)
        yield Ratio("Results of 10,000 runs", "those of 1,000", *times_s, 1 / 11)
        tracemalloc.start()
        large()
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        page_kb = (out / "report.html").stat().st_size / 1e3
        print(f"10,000 runs: {peak_mb:.0f} MB more, a page of {page_kb:.0f} kB", file=sys.stderr)


if __name__ == "__main__":
    sys.exit(not print_ratios(ratios()))
