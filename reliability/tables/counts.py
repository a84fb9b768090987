"""A first look at the counts of a grid, for the checks that come before it is read."""

import numpy as np
import pandas as pd

from reliability.tables.grid import Grid
from reliability.tables.headings import MODE
from reliability.tables.reshaping.running import groups_of, order_of


def tested_and_failed(grid: Grid) -> tuple[np.ndarray | None, np.ndarray | None]:
    values = {key: np.nan_to_num(field.values) for key, field in grid.named.items()}
    parts = [
        values[key]
        for key in values
        if key.startswith(MODE) or key in ("critical", "major", "minor")
    ]
    failed, tested = (
        values.get("failed", np.sum(parts, axis=0) if parts else None),
        values.get("tested"),
    )
    if "passed" in values and tested is not None and failed is None:
        failed = tested - values["passed"]
    if "passed" in values and tested is None and failed is not None:
        tested = failed + values["passed"]
    return tested, failed


def steps_of(grid: Grid, values: np.ndarray) -> np.ndarray:
    """From each row to the next older one of its lot; NaN for a lot's first."""
    order, groups = order_of(grid), groups_of(grid)
    return pd.Series(values).iloc[order].groupby(groups[order]).diff().sort_index().to_numpy()
