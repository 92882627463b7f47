"""One row for a point of the sweep: each measure's mean, and its effect against a baseline."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from burstwise.networks.core.arrays import Floats, Integers
from burstwise.scenarios.plan import Point

_CONFIDENCE = 0.95


class Mean:
    """Of values that arrive in blocks, where only values in different groups are independent."""

    def __init__(self) -> None:
        self.count = 0
        # Sums are taken about the first block's mean, so that squaring them loses no digits.
        self._centre, self._sum, self._squares = math.nan, 0.0, 0.0
        self._group_sizes, self._group_sums = np.zeros(0), np.zeros(0)

    def add(self, values: Floats, groups: Integers | None = None) -> None:
        """Nulls are left out."""
        known = ~np.isnan(values)
        if not known.any():
            return
        if not self.count:
            self._centre = float(values[known].mean())
        deviations = values[known] - self._centre
        self.count += len(deviations)
        self._sum += float(deviations.sum())
        self._squares += float(np.square(deviations).sum())
        if groups is not None:
            self._group_sizes = _add_by_group(self._group_sizes, groups[known], None)
            self._group_sums = _add_by_group(self._group_sums, groups[known], deviations)

    @property
    def value(self) -> float:
        return self._centre + self._sum / self.count if self.count else math.nan

    @property
    def error(self) -> float:
        independent = self._independent
        if independent < 2:
            return math.nan
        shift = self._sum / self.count
        if len(self._group_sizes):
            squares = float(np.square(self._group_sums - shift * self._group_sizes).sum())
        else:
            squares = max(self._squares - shift * self._sum, 0)
        return math.sqrt(squares * independent / (independent - 1)) / self.count

    @property
    def margin(self) -> float:
        """Half the width of Student's interval."""
        from scipy.special import stdtrit

        if self._independent < 2:
            return math.nan
        return self.error * float(stdtrit(self._independent - 1, (1 + _CONFIDENCE) / 2))

    @property
    def _independent(self) -> int:
        return int(np.count_nonzero(self._group_sizes)) or self.count


def _add_by_group(totals: Floats, groups: Integers, weights: Floats | None) -> Floats:
    sums = np.bincount(groups, weights, len(totals)).astype(float)
    sums[: len(totals)] += totals
    return sums


def standard_error(values: Floats, groups: Integers | None = None) -> float:
    """Of the mean, where only values in different groups are independent."""
    mean = Mean()
    mean.add(values, groups)
    return mean.error


def label(point: Point) -> dict[str, Any]:
    """The columns that say which point a row is of."""
    return {"point": point.index} | {key: _cell(value) for key, value in point.changes.items()}


def summarise(point: Point, blocks: Iterable[pd.DataFrame], measures: list[str]) -> dict[str, Any]:
    means = {measure: Mean() for measure in measures}
    for block in blocks:
        groups = _groups(block["run"].to_numpy(), point)
        for measure, mean in means.items():
            mean.add(block[measure].to_numpy(), groups)
    row = label(point) | {"runs": point.scenario.runs}
    for measure, mean in means.items():
        row[f"{measure}_mean"] = mean.value
        row[f"{measure}_sem"] = mean.error
        row[f"{measure}_count"] = mean.count
    return row


def effects(
    point: Point,
    baseline: Point,
    pairs: Iterable[tuple[pd.DataFrame, pd.DataFrame]],
    measures: list[str],
) -> dict[str, Any]:
    """The point less its baseline, from blocks of the runs of each that begin at the same run."""
    means: dict[str, Mean] = defaultdict(Mean)
    for ours, theirs in pairs:
        shared = min(len(ours), len(theirs))
        groups = _groups(ours["run"].to_numpy()[:shared], point, baseline)
        for measure in measures:
            differences = ours[measure].to_numpy()[:shared] - theirs[measure].to_numpy()[:shared]
            means[measure].add(differences, groups)
    row: dict[str, Any] = {"baseline": baseline.index}
    for measure in measures:
        mean = means[measure]
        row[f"{measure}_effect"] = mean.value
        row[f"{measure}_effect_sem"] = mean.error
        row[f"{measure}_effect_low"] = mean.value - mean.margin
        row[f"{measure}_effect_high"] = mean.value + mean.margin
        row[f"{measure}_effect_count"] = mean.count
    return row


def _groups(runs: Integers, *points: Point) -> Integers | None:
    """Runs that are on one draw of a network, at any of these points, share its luck."""
    shared = min(point.scenario.runs for point in points)
    draws = [point.draws for point in points if 1 < point.draws < shared]
    return runs % math.gcd(*draws) if draws else None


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
