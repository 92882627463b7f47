"""One row for a point of the sweep: each measure's mean, its error, and how many runs had it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from burstwise.networks.core.arrays import Floats, Integers
from burstwise.scenarios.plan import Point


def summarise(point: Point, runs: pd.DataFrame, measures: list[str]) -> dict[str, Any]:
    row = {"point": point.index} | {key: _cell(value) for key, value in point.changes.items()}
    row["runs"] = len(runs)
    # Runs on one draw of a network share its luck, so the draws are what is independent.
    groups = runs["network"].to_numpy() if point.draws > 1 else None
    for measure in measures:
        values = runs[measure].to_numpy()
        known = ~np.isnan(values)
        values = values[known]
        row[f"{measure}_mean"] = float(values.mean()) if len(values) else math.nan
        row[f"{measure}_sem"] = standard_error(values, None if groups is None else groups[known])
        row[f"{measure}_count"] = len(values)
    return row


def standard_error(values: Floats, groups: Integers | None = None) -> float:
    """Of the mean, where only values in different groups are independent."""
    independent = len(values) if groups is None else np.count_nonzero(np.bincount(groups))
    if independent < 2:
        return math.nan
    deviations = values - values.mean()
    if groups is not None:
        deviations = np.bincount(groups, deviations)
    return math.sqrt(np.square(deviations).sum() * independent / (independent - 1)) / len(values)


def _cell(value: Any) -> Any:
    """A swept value as a number, or as short text."""
    if isinstance(value, Mapping):
        given = (f"{key}: {_cell(inner)}" for key, inner in value.items() if inner is not None)
        return f"{{{', '.join(given)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(str(_cell(inner)) for inner in value)}]"
    if isinstance(value, Path):
        return str(value)
    return value if isinstance(value, int | float | str | None) else f"<{type(value).__name__}>"
