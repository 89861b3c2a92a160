"""Real and simulated people side by side: `python -m benchmarks.fidelity`.

The real figures of the reference pipelines are in fidelity_real.csv. The further pipelines and the
plots need the recordings themselves, in $MYOBENCH_DATA.
"""

import argparse
import csv
import os
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

if not __package__:  # Run as a file.
    sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.fidelity_measures import FIGURES, FURTHER, REFERENCE, accuracies, signal_figures
from benchmarks.fidelity_people import TWINS, Twin
from myobench.core.signal import Samples

DATA = Path(os.environ.get("MYOBENCH_DATA", Path(__file__).parents[2] / "shared" / "data"))
CLEAR_DIFFERENCE = 5
"""Points between two pipelines on real people, from which their order counts as a verdict."""
MOST_GAP, LEAST_AGREEMENT_PCT, LEAST_FIGURES = 6, 92, 36


@dataclass(frozen=True)
class Row:
    """One case or condition: for each column, the mean and the SD between people."""

    study: str
    name: str
    real: Samples
    real_sd: Samples
    simulated: Samples
    simulated_sd: Samples


def reference(study: str, name: str, columns: list[str]) -> Samples:
    """The real means, then the real SDs."""
    with (Path(__file__).parent / "fidelity_real.csv").open(encoding="utf-8") as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        found = {
            row["measure"]: row for row in rows if (row["study"], row["case"]) == (study, name)
        }
    return np.array([[float(found[column][key]) for column in columns] for key in ("mean", "sd")])


def summary(people: Samples) -> tuple[Samples, Samples]:
    return people.mean(axis=0), people.std(axis=0, ddof=1)


def assess(
    twin: Twin, further: list[str], seed: int, subject: int
) -> tuple[Samples, list[Samples]]:
    """One virtual person's accuracies and signal figures."""
    person = twin.virtual_person(subject, seed)
    figures = [signal_figures(twin, person[name]) for name in twin.described]
    return accuracies(twin, person, REFERENCE + further), figures


def measure(twin: Twin, count: int, seed: int, pool: Executor) -> tuple[list[Row], ...]:
    """Rows for the reference pipelines, the further pipelines, and the signal."""
    print(f"Measuring twin-{twin.name}", file=sys.stderr)
    further = FURTHER if DATA.is_dir() else []
    virtual = pool.map(partial(assess, twin, further, seed), range(count))
    people = twin.recorded_people(DATA) if further else ()
    recorded = np.array([accuracies(twin, twin.in_volts(one), further) for one in people])
    scores, figures = zip(*virtual, strict=True)

    def rows(names: list[str], real: list, simulated: Samples) -> list[Row]:
        return [
            Row(twin.name, name, *real[index], *summary(simulated[:, index]))
            for index, name in enumerate(names)
        ]

    cases = [case.name for case in twin.cases]
    usual, other = np.split(np.array(scores), [len(REFERENCE)], axis=2)
    further_rows = []
    if further:
        further_rows = rows(cases, [summary(case) for case in recorded.swapaxes(0, 1)], other)
    real_figures = [reference(twin.name, name, FIGURES) for name in twin.described]
    return (
        rows(cases, [reference(twin.name, name, REFERENCE) for name in cases], usual),
        further_rows,
        rows(twin.described, real_figures, np.array(figures)),
    )


def gap(rows: list[Row]) -> float:
    return float(np.mean([np.abs(row.simulated - row.real) for row in rows]))


def agreement_pct(rows: list[Row]) -> float:
    verdicts = [
        (row.real[a] > row.real[b]) == (row.simulated[a] > row.simulated[b])
        for row in rows
        for a, b in combinations(range(len(row.real)), 2)
        if abs(row.real[a] - row.real[b]) >= CLEAR_DIFFERENCE
    ]
    return 100 * float(np.mean(verdicts))


def spread_ratio(rows: list[Row]) -> float:
    """How much virtual people differ from each other, over how much real ones do."""
    return float(np.median([row.simulated_sd / row.real_sd for row in rows]))


def print_table(header: list[str], lines: list[list[str]]) -> None:
    for cells in [header, ["---"] * len(header), *lines]:
        print(f"| {' | '.join(cells)} |")
    print()


def print_accuracy(rows: list[Row], pipelines: list[str]) -> None:
    def pairs(real: Samples, simulated: Samples) -> list[str]:
        return [f"{a:.0f} / {b:.0f}" for a, b in zip(real, simulated, strict=True)]

    print_table(
        ["Real / simulated, %", *pipelines, f"SD of {pipelines[0]}"],
        [
            [
                f"{row.study}: {row.name}",
                *pairs(row.real, row.simulated),
                *pairs(row.real_sd[:1], row.simulated_sd[:1]),
            ]
            for row in rows
        ],
    )
    print(
        f"Gap {gap(rows):.1f} points; verdict agreement {agreement_pct(rows):.1f}%; "
        f"SD between people {spread_ratio(rows):.2f} times the real one.\n"
    )


def print_signal(rows: list[Row]) -> int:
    """Gives the number of figures within two real SDs of the real mean."""
    near = np.array([np.abs(row.simulated - row.real) <= 2 * row.real_sd for row in rows])
    print_table(
        ["Real / simulated", *(f"{row.study}: {row.name}" for row in rows)],
        [
            [name]
            + [
                f"{row.real[at]:g} ± {row.real_sd[at]:g} / {row.simulated[at]:.3g} ± "
                f"{row.simulated_sd[at]:.2g}{'' if inside[at] else ' (outside)'}"
                for row, inside in zip(rows, near, strict=True)
            ]
            for at, name in enumerate(FIGURES)
        ],
    )
    print(
        f"{near.sum()} of {near.size} within the real mean ± 2 SD; "
        f"SD between people {spread_ratio(rows):.2f} times the real one."
    )
    return int(near.sum())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=20, help="virtual people in each study")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, help="worker processes; one a core by default")
    parser.add_argument("--plots", type=Path, metavar="DIR", help="also draw the documents' plots")
    options = parser.parse_args()
    if options.people < 2:
        parser.error("--people must be at least 2")
    if options.plots and not DATA.is_dir():
        parser.error(f"--plots needs the recordings, which are not at {DATA}. Set MYOBENCH_DATA.")

    pool = ProcessPoolExecutor(options.jobs, initializer=threadpool_limits, initargs=(1,))
    with pool, threadpool_limits(1):
        studies = [measure(twin, options.people, options.seed, pool) for twin in TWINS]
    usual, further, described = (
        [row for study in studies for row in study[part]] for part in range(3)
    )
    print_accuracy(usual, REFERENCE)
    if further:
        print_accuracy(further, FURTHER)
    else:
        print(f"No further pipelines: the recordings are not at {DATA}. Set MYOBENCH_DATA.\n")
    near = print_signal(described)
    if options.plots:
        from benchmarks.fidelity_plots import draw_all

        draw_all(options.plots, usual, further, DATA, options.seed)
    met = gap(usual) <= MOST_GAP and agreement_pct(usual) >= LEAST_AGREEMENT_PCT
    return 0 if met and near >= LEAST_FIGURES else 1


if __name__ == "__main__":
    sys.exit(main())
