"""Each model's mean times, and the factor by which each kind of structure changes them."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from burstwise.comparing.study import MEASURES, TIMES
from burstwise.networks.reference.models import Reference
from burstwise.results.summary import standard_error

CONFIDENCE = 0.95


class Contrast(NamedTuple):
    """Two models that differ in one kind of structure."""

    present: Reference
    absent: Reference


CONTRASTS = {
    "bursts": Contrast("equal_weight_shuffle", "time_shuffle"),
    "rhythm": Contrast("time_shuffle", "uniform_times"),
    "correlations": Contrast("original", "equal_weight_shuffle"),
    "weights": Contrast("equal_weight_shuffle", "link_shuffle"),
    "topology": Contrast("link_shuffle", "configuration"),
    "degrees": Contrast("configuration", "random_network"),
    "timing": Contrast("original", "uniform_times"),
}


def summarise(runs: pd.DataFrame) -> dict[str, Any]:
    """The row of one model. Runs on one shuffle share its luck; the original has none to share."""
    reference = runs["reference"].iloc[0]
    row = {"reference": reference, "runs": len(runs)}
    for measure in MEASURES:
        known = runs[runs[measure].notna()]
        draws = None if reference == "original" else known["network"].to_numpy()
        row[f"{measure}_mean"] = known[measure].mean()
        row[f"{measure}_sem"] = standard_error(known[measure].to_numpy(), draws)
        row[f"{measure}_count"] = len(known)
    return row


def effects(runs: dict[Reference, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {"effect": name, "measure": measure, "with": present, "without": absent}
        | _factor(runs[present], runs[absent], measure)
        for name, (present, absent) in CONTRASTS.items()
        for measure in TIMES
    )


def _factor(present: pd.DataFrame, absent: pd.DataFrame, measure: str) -> dict[str, Any]:
    """The ratio of two means, over the runs that got there on both models.

    A run has one source and start on both, so the error is that of the paired differences.
    """
    both = present[measure].notna() & absent[measure].notna()
    above, below = (table.loc[both, measure].to_numpy() for table in (present, absent))
    draws = present.loc[both, "network"].to_numpy()
    factor = error = math.nan
    if above.any() and below.any():
        factor = above.mean() / below.mean()
        error = standard_error(above / above.mean() - below / below.mean(), draws)
    margin = math.exp(error * stdtrit(len(np.unique(draws)) - 1, (1 + CONFIDENCE) / 2))
    low, high = factor / margin, factor * margin
    verdict = "slows" if low > 1 else "speeds" if high < 1 else "no clear effect"
    return {
        "factor": factor,
        "sem": factor * error,
        "low": low,
        "high": high,
        "runs": len(above),
        "verdict": "unknown" if math.isnan(margin) else verdict,
    }
