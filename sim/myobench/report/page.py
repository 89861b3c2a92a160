"""`report.html`."""

from html import escape
from typing import TextIO

from myobench.bench.results import Result
from myobench.report.terminal import summary

OPENING = '<!DOCTYPE html>\n<html lang="en" data-tool="myobench"'


def write_page(result: Result, file: TextIO) -> None:
    file.write(f'{OPENING}><meta charset="utf-8"><pre>{escape(summary(result))}</pre></html>')
