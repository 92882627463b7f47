"""The paper's model, and the measurements that its figures share.

Throughout, `gamma` is the exponent of the activities, `beta` that of the memory, and a `rate` is
the spreading rate α̃.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import burstwise as bw
from burstwise.reproducing.frame import Request

SNAPSHOT = 10


def nodes(request: Request) -> int:
    """The paper's criterion for the threshold depends on N, so even the quick size keeps it."""
    return request.pick(tiny=100, quick=10_000, paper=10_000)


def sir(request: Request, gamma: float, beta: float) -> bw.Scenario:
    """A node is infectious for N steps on average, in which it has two contacts: so p = α̃ / 2."""
    return bw.Scenario(
        network={
            "kind": "activity_driven",
            "nodes": nodes(request),
            "activity": {"exponent": gamma},
            "memory_exponent": beta,
            "snapshot": SNAPSHOT,
        },
        contagion={"kind": "sir", "infectious": bw.Geometric(mean=nodes(request) / SNAPSHOT)},
    )


def degree_exponent(gamma: float, beta: float) -> float:
    return (gamma - beta) / (1 - beta)


def with_degree_exponent(exponent: float, betas: tuple[float, ...]) -> list[tuple[float, float]]:
    return [(round(exponent * (1 - beta) + beta, 6), beta) for beta in betas]


SAME_DEGREES = {
    2.6: with_degree_exponent(2.6, (0, 0.15, 0.3)),
    4.0: with_degree_exponent(4.0, (0, 0.25, 0.5)),
}
"""Pairs (γ, β) that share a γ_k."""


def plane(request: Request) -> list[tuple[float, float]]:
    """The pairs (γ, β) of figures 5 and 6. Below γ = 7/3, R_c can be less than one node."""
    fine = [step / 4 for step in range(10, 19)], [step / 10 for step in range(7)]
    coarse = [2.5, 3.5, 4.5], [0, 0.2, 0.4, 0.6]
    gammas, betas = request.pick(tiny=([2.5, 4.5], [0, 0.6]), quick=coarse, paper=fine)
    return [(gamma, beta) for gamma in gammas for beta in betas]


def counts(request: Request) -> tuple[int, int, int]:
    """The networks, and the runs on each up to α̃ = 1 and beyond, where runs cost far more."""
    return request.pick(tiny=(2, 10, 10), quick=(8, 120, 40), paper=(100, 500, 500))


def effort(request: Request) -> str:
    networks, low, high = counts(request)
    runs = f"{low} runs" if low == high else f"{low} runs up to α̃ = 1 and {high} above"
    return f"{nodes(request):,} nodes, {networks} networks × {runs}"


@functools.lru_cache(maxsize=256)
def outbreak_sizes(request: Request, gamma: float, beta: float) -> pd.DataFrame:
    """The mean attack rate R, with a row for each network and a column for each rate."""
    networks, low, high = counts(request)
    rates = request.pick(
        tiny=[0.01, 2],
        quick=[0.1, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.5, 1.75, 2],
        paper=[step / 20 for step in range(1, 41)],
    )
    # A seed is a network. With the rate varying fastest, each is generated only once.
    sweep = [
        {"seed": seed, "contagion.probability": rate / 2, "runs": low if rate <= 1 else high}
        for seed in range(networks)
        for rate in rates
    ]
    result = bw.run(sir(request, gamma, beta).changed({"sweep": sweep}), workers=request.workers)
    sizes = result.summary["attack_rate_mean"].to_numpy().reshape(networks, len(rates))
    return pd.DataFrame(sizes, columns=rates)


def draw_sizes(axes: Axes, request: Request, pairs: list[tuple[float, float]]) -> pd.DataFrame:
    """Draw R against the rate for each pair (γ, β), and return the table of it."""
    tables = []
    for gamma, beta in pairs:
        sizes = outbreak_sizes(request, gamma, beta)
        columns = {"rate": sizes.columns, "size": sizes.mean(), "error": sizes.sem()}
        tables.append(pd.DataFrame({"gamma": gamma, "beta": beta} | columns))
        axes.errorbar(
            sizes.columns, sizes.mean(), sizes.sem(), fmt=".-", lw=1, label=label(gamma, beta)
        )
    axes.set(xlabel=r"spreading rate, $\tilde\alpha$", ylabel="outbreak size, $R$")
    axes.legend()
    return pd.concat(tables, ignore_index=True)


def label(gamma: float, beta: float) -> str:
    return f"γ = {gamma:g}, β = {beta:g}"


def critical_size(request: Request, gamma: float, beta: float) -> float:
    network: Any = sir(request, gamma, beta).network
    return bw.predicting.critical_size(network)


def crossing(sizes: pd.DataFrame, size: float) -> float:
    """The rate, or the time, at which the mean over these networks first rises through a size."""
    means = sizes.mean()
    above = int(np.argmax(means >= size))
    if above == 0:
        return math.nan
    # Small outbreaks grow about exponentially with either.
    ends = means.iloc[above - 1 : above + 1]
    return float(np.interp(math.log(size), np.log(ends), ends.index))


def threshold(request: Request, gamma: float, beta: float) -> tuple[float, float]:
    """α̃_c by the paper's criterion, R = 0.1 N^-η, and its standard error."""
    size = critical_size(request, gamma, beta)
    return jackknife(lambda sizes: crossing(sizes, size), outbreak_sizes(request, gamma, beta))


def jackknife(measure: Callable[[pd.DataFrame], float], rows: pd.DataFrame) -> tuple[float, float]:
    """A measure of some networks, and its standard error from leaving out each in turn."""
    partial = [measure(rows.drop(row)) for row in rows.index]
    return measure(rows), float(np.std(partial) * math.sqrt(len(rows) - 1))


def slope(line: "pd.Series[float]") -> float:
    """That of the values against their index, on logarithmic axes."""
    if len(line) < 2:
        return math.nan
    return float(np.polyfit(np.log(line.index), np.log(line), 1)[0])
