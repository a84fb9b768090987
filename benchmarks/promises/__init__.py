"""Every stated confidence against simulated data with a known truth, in one table.

python -m benchmarks.promises [--share 0.1] [names of checks]
"""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """`trial(*case, seed)` returns figures by name. Each is averaged over a case's runs.

    A name that starts with "Median" takes the median instead, and one with "Largest" the largest.
    `derive` turns the table of these figures, which has a row for each case, into the one to show.
    """

    name: str
    stock: str
    trial: Callable
    cases: list[tuple]
    runs: int
    derive: Callable = lambda table: table
