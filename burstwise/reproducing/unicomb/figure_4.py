"""Spreading slows where the remembered links fall apart, and skewness says where that is."""

import math

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm

import burstwise as bw
from burstwise.reproducing.frame import Claim, Drawing, Request, panels
from burstwise.reproducing.unicomb import _cascades as cascades
from burstwise.reproducing.unicomb import _percolation as percolation
from burstwise.reproducing.unicomb._cascades import FAMILIES, LINEAR, MEMORY, SD, decades

PAPERS = {"gamma": "15", "weibull": "80", "lognormal": "1300"}
"""The critical sd at a memory of 10."""
GAPS = {"gamma": bw.Gamma, "weibull": bw.Weibull, "lognormal": bw.Lognormal}


def draw(request: Request) -> Drawing:
    nodes = request.pick(tiny=100, quick=5000, paper=100_000)
    runs = request.pick(tiny=1, quick=1, paper=100)
    sds: list[float] = request.pick(tiny=[1, 100], quick=decades(-1, 5, 2), paper=decades(-1, 5, 6))
    memories: list[float] = request.pick(
        tiny=[1, 10], quick=decades(-2, 2, 2), paper=decades(-2, 2, 6)
    )
    scenario = cascades.cascade(LINEAR, nodes=nodes, runs=runs, degree_sd=0.5)

    rows = {
        memory: cascades.simulated(scenario.changed({MEMORY: memory}), SD, sds, request)
        for memory in memories
    }
    times = np.array([row.relative_time for row in rows.values()])
    boundaries = {
        family: percolation.boundary(scenario.changed({"network.gaps.kind": family}), request)
        for family in FAMILIES
    }
    marked = {
        memory: _families(scenario, memory, request)
        for memory in request.pick(tiny=[10], quick=[1, 3, 10], paper=[1, 3, 10])
    }
    between = {
        memory: _by_skewness(scenario, memory, marks.skewness, request)
        for memory, marks in marked.items()
    }

    figure, (left, right) = panels(2)
    mesh = left.pcolormesh(*map(_edges, (sds, memories)), times, norm=LogNorm(vmax=1), cmap="Greys")
    figure.colorbar(mesh, label="relative time, $t_f$")
    left.set(xscale="log", yscale="log", xlim=left.get_xlim(), ylim=left.get_ylim())
    for family, boundary in boundaries.items():
        left.plot(boundary.critical_sd, boundary.memory, "--", label=family)
    left.set(xlabel=cascades.SD_LABEL, ylabel=cascades.MEMORY_LABEL, title="a")
    left.legend(loc="lower right", frameon=True)
    for shade, (memory, marks) in zip(("0", "0.4", "0.7"), reversed(marked.items()), strict=False):
        line = between[memory].dropna()
        right.plot(line.skewness, line.critical_sd, color=shade, label=f"{memory}")
        ends = pd.concat([line.tail(1), marks.tail(1)])
        right.plot(ends.skewness, ends.critical_sd, ":", color=shade)
        for index, mark in enumerate(marks.to_dict("records")):
            right.errorbar(
                mark["skewness"], mark["measured"], mark["error"], fmt="o", color=f"C{index}"
            )
    right.set(xscale="log", yscale="log", title="b")
    right.set(xlabel=r"skewness of the gaps, $\gamma_\tau$", ylabel=r"critical sd, $\sigma_c$")
    right.legend(title=cascades.MEMORY_LABEL)

    parts = {
        "map": cascades.stacked(rows, "memory").rename(columns={"value": "sd"}),
        "boundary": cascades.stacked(boundaries, "gaps"),
        "collapse": cascades.stacked(marked, "memory"),
        "skewness": cascades.stacked(between, "memory").assign(gaps="generalised_gamma"),
    }
    claims = []
    for mark in marked[10].to_dict("records"):
        quantity, paper = f"σ_c of {mark['gaps']} gaps at η = 10", PAPERS[mark["gaps"]]
        claims.append(Claim(f"{quantity}, by theory", paper, mark["critical_sd"]))
        claims.append(Claim(f"{quantity}, simulated", paper, mark["measured"], mark["error"]))
    (weibull,) = marked[10].query("gaps == 'weibull'").to_dict("records")
    passing = between[10].set_index("skewness").critical_sd.to_dict()[weibull["skewness"]]
    claims.append(Claim("σ_c of a generalised gamma with that Weibull's skewness", "80", passing))
    crossing = [1, weibull["critical_sd"], 10 * weibull["critical_sd"]]
    line = cascades.simulated(
        percolation.sized(scenario, request).changed({MEMORY: 10}), SD, crossing, request
    )
    for row, name, paper in ((1, "σ_c", "the onset of slowing"), (2, "10 σ_c", "far above 1")):
        slowing = cascades.ratio(line.iloc[row], line.iloc[0])
        claims.append(Claim(f"ρ_f at {name} over that at σ_τ = 1, η = 10", paper, *slowing))
    size = f"{percolation.size(request)}; the map has {runs} × {nodes:,} nodes a cell"
    return Drawing(figure, cascades.stacked(parts, "part"), claims, size)


def _families(scenario: bw.Scenario, memory: float, request: Request) -> pd.DataFrame:
    """Where each family's links fall apart, and its skewness there."""
    rows = []
    for family in FAMILIES:
        changed = scenario.changed({MEMORY: memory, "network.gaps.kind": family})
        found = percolation.collapse(changed, request)
        sd = found.critical_sd
        skewness = (GAPS[family](mean=1, sd=sd).moment(3) - 3 * sd**2 - 1) / sd**3
        rows.append({"gaps": family, "skewness": skewness, **found._asdict()})
    return pd.DataFrame(rows)


def _by_skewness(
    scenario: bw.Scenario, memory: float, marks: "pd.Series[float]", request: Request
) -> pd.DataFrame:
    """The generalised gamma, from the gamma's skewness until just short of the lognormal's."""
    steps = request.pick(tiny=1, quick=8, paper=30)
    grid = np.geomspace(marks.iloc[0], marks.iloc[-1], steps, endpoint=False)
    skews = sorted([*grid, marks.iloc[1]])
    # The search starts from an sd that such a skewness allows, between the two limits.
    sweep = [
        {"network.gaps": bw.GeneralisedGamma(mean=1, sd=math.sqrt(skew), skewness=skew)}
        for skew in skews
    ]
    critical = percolation.critical_sds(scenario.changed({MEMORY: memory}), sweep)
    return pd.DataFrame({"skewness": skews, "critical_sd": critical})


def _edges(centres: list[float]) -> list[float]:
    """Of the cells round values that are evenly spaced on a logarithmic axis."""
    half = math.sqrt(centres[1] / centres[0])
    return [centres[0] / half, *(centre * half for centre in centres)]
