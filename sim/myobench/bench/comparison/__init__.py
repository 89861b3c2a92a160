"""Did it get worse? Two results, run against run."""

from myobench.bench.comparison.differences import Comparison, Difference, Tolerance
from myobench.bench.comparison.judging import compare

__all__ = ["Comparison", "Difference", "Tolerance", "compare"]
