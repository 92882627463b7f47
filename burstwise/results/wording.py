"""A result in words and round numbers, the same in the terminal, the plots and the report."""

import math
import re
from typing import Any, NamedTuple

import pandas as pd

from burstwise.networks.core.units import NAMES, convert
from burstwise.results.result import Result

_MEANINGS = {
    "attack_rate": "share ever infected",
    "duration": "length of the run",
    "peak": "peak infectious share",
    "peak_time": "time to the peak",
    "noise_share": "share of infections due to noise",
    "relative_time": "time, relative to noise alone",
}
_READABLE_UNITS = ("y", "d", "h", "min", "s", "ms", "us", "ns")


class TimeScale(NamedTuple):
    """The unit in which a result's times are shown."""

    factor: float
    unit: str | None

    def label(self, text: str) -> str:
        return f"{text} ({NAMES[self.unit]})" if self.unit else text


def time_scale(result: Result) -> TimeScale:
    """The largest unit of which the longer runs last several."""
    units = {point["unit"] for point in result.manifest["points"]}
    unit = units.pop() if len(units) == 1 else None
    if unit is None:
        return TimeScale(1, None)
    typical = result.runs["duration"].quantile(0.9)
    fitting = (each for each in _READABLE_UNITS if typical * convert(1, unit, each) >= 3)
    shown = next(fitting, unit)
    return TimeScale(convert(1, unit, shown), shown)


def measures(result: Result) -> list[str]:
    return [name.removesuffix("_mean") for name in result.summary.columns if name.endswith("_mean")]


def is_time(measure: str) -> bool:
    return measure in ("duration", "peak_time") or is_milestone(measure)


def is_milestone(measure: str) -> bool:
    return re.match("t[0-9]", measure) is not None


def meaning(measure: str, scale: TimeScale) -> str:
    text = _MEANINGS.get(measure) or f"time until {measure[1:]}% infected"
    return scale.label(text) if is_time(measure) else text


def heading(measure: str, scale: TimeScale) -> str:
    """A measure's name, with its unit if it has one."""
    return f"{measure} ({scale.unit})" if is_time(measure) and scale.unit else measure


def swept_values(result: Result) -> dict[str, list[str]]:
    """Each swept key's value at each point."""
    return {key: list(map(_value, result.summary[key])) for key in result.manifest["swept"]}


def _value(value: Any) -> str:
    if pd.isna(value):
        return "default"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def cells(result: Result, measure: str, scale: TimeScale) -> list[str]:
    """Each point's mean with its error, and how many runs got there unless all did."""
    factor = scale.factor if is_time(measure) else 1
    columns = result.summary[[f"{measure}_{part}" for part in ("mean", "sem", "count")] + ["runs"]]
    texts = []
    for mean, error, count, runs in columns.itertuples(index=False):
        if math.isnan(mean):
            texts.append("never" if is_milestone(measure) else "none")
        else:
            partly = "" if count == runs else f" ({count:,.0f} of {runs:,} runs)"
            texts.append(estimate(mean * factor, error * factor) + partly)
    return texts


def estimate(mean: float, error: float) -> str:
    """A mean to the second digit of its standard error."""
    if not error > 1e-12 * abs(mean):
        return f"{mean:,.0f}" if abs(mean) >= 1000 else f"{mean:.4g}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{mean:,.{decimals}f} ± {error:,.{decimals}f}"
