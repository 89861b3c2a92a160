"""A result as plain text."""

from myobench.bench.metrics import describe
from myobench.bench.results import Result
from myobench.report import wording
from myobench.report.failures import story


def summary(result: Result) -> str:
    lines = [f"{'PASSED' if result.passed else 'FAILED'}  {result.name}: {wording.outcome(result)}"]
    for verdict in result.verdicts:
        mark = "ok  " if verdict.passed else "FAIL"
        lines.append(f"  {mark} {verdict.metric} {wording.measured(verdict)} ({verdict.expected})")
        lines += [] if verdict.passed else story(result, verdict.metric, 3)
    for name, value in result.metrics.items():
        lines.append(f"  {describe(name).title}: {wording.quantity(value, name)}")
    return wording.printable("\n".join(lines))
