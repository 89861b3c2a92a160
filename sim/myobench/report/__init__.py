"""Results as files, as a page and as text."""

from myobench.report.folder import check_folder, write_results
from myobench.report.stored import as_data, read_results
from myobench.report.terminal import summary

__all__ = ["as_data", "check_folder", "read_results", "summary", "write_results"]
