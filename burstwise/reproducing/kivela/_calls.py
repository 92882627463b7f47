"""The contacts that stand for the paper's calls, and what several figures measure on them."""

import functools
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import burstwise as bw
from burstwise.comparing.plots import COLOURS
from burstwise.reproducing.frame import Request
from burstwise.reproducing.kivela._generating import generate_calls

if TYPE_CHECKING:
    from burstwise.comparing.comparison import Comparison

TEMPORAL_MODELS = ("original", "equal_weight_shuffle", "time_shuffle", "uniform_times")


@functools.lru_cache(maxsize=1)
def network(request: Request) -> dict[str, Any]:
    """The keys of a `contacts` network: the user's own, or else generated calls."""
    if request.contacts is not None:
        return {"data": request.contacts}
    calls = generate_calls(request.pick(tiny=60, quick=5_000, paper=100_000))
    return {"data": calls, "unit": "d"}


def runs(request: Request) -> int:
    return request.pick(tiny=8, quick=500, paper=10_000)


@functools.lru_cache(maxsize=1)
def comparison(request: Request) -> "Comparison":
    count, shuffles = request.pick(tiny=(8, 2), quick=(500, 10), paper=(1000, 20))
    return bw.compare(network(request), runs=count, shuffles=shuffles, workers=request.workers)


@functools.lru_cache(maxsize=len(TEMPORAL_MODELS))
def links(request: Request, model: str) -> pd.DataFrame:
    """The measures of each link on one draw of a model. Relay times are shares of the period."""
    table = bw.link_measures(network(request), reference=model, runs=runs(request))
    period = table.mean_gap[0] * table.weight[0]
    return table.assign(**table.filter(regex="_relay$") / period)


def describe(request: Request) -> str:
    table = links(request, "original")
    nodes = pd.concat([table.u, table.v]).nunique()
    origin = "generated" if request.contacts is None else "given"
    return f"{table.weight.sum():,} {origin} contacts among {nodes:,} nodes"


def style(model: str) -> dict[str, Any]:
    return {"color": COLOURS[model], "label": model, "linewidth": 1.1}


def ratio(above: "pd.Series[float]", below: "pd.Series[float]") -> tuple[float, float]:
    """The ratio of two means over the same links or runs, and its standard error."""
    pairs = pd.DataFrame({"above": above, "below": below}).dropna()
    value = pairs.above.mean() / pairs.below.mean()
    return value, (pairs.above - value * pairs.below).sem() / pairs.below.mean()


def by_weight(table: pd.DataFrame) -> list[pd.DataFrame]:
    """The links in groups whose weights are within a factor 2, but for groups of under ten."""
    groups = table[table.weight > 1].groupby(np.floor(np.log2(table.weight)))
    return [group for _, group in groups if len(group) >= 10]


def draw_relay_times(
    request: Request, kind: str, models: tuple[str, ...], overall: Axes, weighed: Axes
) -> None:
    """The distribution of one kind of relay time: over all links, and normalised by weight."""
    for model in models:
        times = links(request, model)[f"{kind}_relay"].dropna()
        overall.hist(times, 50, range=(0, 1), density=True, histtype="step", **style(model))
    longest = links(request, "original")[f"{kind}_relay"].max()
    overall.set(xlim=(0, longest), xlabel=f"{kind} relay time / period")
    overall.set(yscale="log", ylabel="density of links")
    overall.legend()
    for model in ("original", "uniform_times"):
        groups = by_weight(links(request, model))
        for rank, group in enumerate(groups):
            times = group[f"{kind}_normalised"].dropna()
            heights, edges = np.histogram(times, np.geomspace(1 / 8, 128, 31))
            density = np.where(heights, heights, np.nan) / np.diff(edges) / len(times)
            look = style(model) | {"alpha": 1 - 0.8 * rank / len(groups)}
            weighed.loglog(np.sqrt(edges[1:] * edges[:-1]), density, **look)
    weighed.set(xlabel=f"normalised {kind} relay time", ylabel="density, paler for heavier links")
