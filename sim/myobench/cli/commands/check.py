from myobench.cli.options import Assignments, Json, ScenarioName, Seed, load_study
from myobench.cli.output import print_json, stdout_kept_clear, warn


def main(
    scenario: ScenarioName,
    seed: Seed = None,
    assignments: Assignments = None,
    as_json: Json = False,
) -> None:
    """Validate a scenario, and say how much work it is."""
    with stdout_kept_clear():
        study = load_study(scenario, seed, assignments)
        work = study.check()
    warn(work.warnings)
    if as_json:
        print_json({"valid": True, "name": study.name, **vars(work)})
        return
    counts = {"cell": work.cells, "subject": work.subjects, "run": work.runs}
    size = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    signal = f", {work.signal_s:,.0f} s of cued signal to test on" if work.signal_s else ""
    print(f"{study.name} is valid: {size}{signal}.")
