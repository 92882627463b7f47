"""Estimates from the runs of one point, and how far to trust them."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from burstwise.networks.core.arrays import Flags, Floats, Integers
from burstwise.results.summary import standard_error

_UPPER_END = 0.975


def independent_groups(runs: pd.DataFrame) -> Integers:
    """A number for each run, which it shares with the runs that share its luck."""
    labels = runs["network"] if runs["network"].nunique() > 1 else runs["run"]
    return pd.factorize(labels)[0]


def stopped(runs: pd.DataFrame) -> Flags:
    """Whether a rule of `stop` ended each run."""
    return runs["ended"].isin(["share", "time"]).to_numpy()


def mean_and_error(values: Floats, groups: Integers) -> tuple[float, float]:
    if not len(values):
        return math.nan, math.nan
    return float(values.mean()), standard_error(values, groups)


def share_interval(
    shares: ArrayLike, errors: ArrayLike, runs: int, independent: int
) -> tuple[Floats, Floats]:
    """Wilson's 95% interval, where the runs come in so many independent groups.

    Runs that share a network are worth as many independent ones as would give the same standard
    error, and one a group if they show no variation to judge that by. Student's quantile allows
    for that error having been estimated from few groups.
    """
    share, error = np.asarray(shares, float), np.asarray(errors, float)
    worth, quantile = np.full(share.shape, float(independent)), special.ndtri(_UPPER_END)
    if 1 < independent < runs:
        varies = (share > 0) & (share < 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            measured = np.minimum(share * (1 - share) / error**2, runs)
        measured *= (quantile / special.stdtrit(independent - 1, _UPPER_END)) ** 2
        worth = np.where(varies, measured, worth)
    pull = quantile**2 / worth
    middle = (share + pull / 2) / (1 + pull)
    half = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return np.where(share > 0, middle - half, 0.0), np.where(share < 1, middle + half, 1.0)
