"""What `run` and `evaluate` share: doing the work, and saying how it went."""

import sys
from typing import TYPE_CHECKING, NoReturn

import typer

from myobench.cli.output import print_json, showing_progress, warn

if TYPE_CHECKING:
    from myobench.bench.attachments import Options
    from myobench.bench.study import Study


def run_and_exit(study: "Study", options: "Options", as_json: bool) -> NoReturn:
    from myobench.api import run_and_write
    from myobench.report import as_data, summary

    # A real person reads the cues where the bar would be.
    with showing_progress(bar=not study.scenario.source.live) as progress:
        result = run_and_write(study, options, progress)
    warn(result.warnings)
    for error in dict.fromkeys(run.error for run in result.runs if run.error):
        print(error, file=sys.stderr)
    if as_json:
        print_json(as_data(result))
    else:
        print(summary(result))
        if options.out:
            print(f"Report: {(options.out / 'report.html').absolute()}")
    raise typer.Exit(result.exit_status)
