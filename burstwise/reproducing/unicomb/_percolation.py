"""Where the links in memory fall apart: by theory, and by looking at them."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import burstwise as bw
from burstwise.reproducing.frame import Request
from burstwise.reproducing.unicomb._cascades import MEMORY, SD, decades


class Collapse(NamedTuple):
    critical_sd: float
    """By theory."""
    measured: float
    error: float


def critical_sds(scenario: bw.Scenario, sweep: Any = None) -> list[float]:
    """The threshold at each point of a sweep, or NaN where there is none."""
    rows = bw.predicting.predict(scenario.changed({"sweep": sweep}), only="critical_sd").rows
    return [row.get("critical_sd", math.nan) for row in rows]


def boundary(scenario: bw.Scenario, request: Request) -> pd.DataFrame:
    """The threshold against the memory. With under a sixth of a gap, nothing ever percolates."""
    bend = [0.17, 0.2]
    memories = request.pick(
        tiny=[], quick=bend + decades(-0.5, 2, 2), paper=bend + decades(-0.5, 2, 6)
    )
    critical = critical_sds(scenario, {MEMORY: memories}) if memories else []
    return pd.DataFrame({"memory": memories, "critical_sd": critical}, dtype=float)


def collapse(scenario: bw.Scenario, request: Request) -> Collapse:
    """At the threshold, the largest cluster of N nodes has about N^(2/3). Bisect for that sd."""
    (critical,) = critical_sds(scenario)
    nodes, graphs = _size(request)
    scenario = sized(scenario, request)
    found = []
    for run in range(graphs):
        sd, factor = critical, 2.0
        for _ in range(request.pick(tiny=1, quick=7, paper=10)):
            giant = bw.links_in_memory(scenario.changed({SD: sd}), run=run).giant_component[0]
            sd *= factor if giant > nodes ** (-1 / 3) else 1 / factor
            factor = math.sqrt(factor)
        found.append(sd)
    return Collapse(critical, float(np.mean(found)), np.std(found, ddof=1) / math.sqrt(graphs))


def sized(scenario: bw.Scenario, request: Request) -> bw.Scenario:
    """On graphs that are large enough to show a transition, with one run on each."""
    nodes, graphs = _size(request)
    return scenario.changed(
        {"network.skeleton.nodes": nodes, "runs": graphs, "network_draws": graphs}
    )


def size(request: Request) -> str:
    nodes, graphs = _size(request)
    return f"{graphs} graphs of {nodes:,} nodes"


def _size(request: Request) -> tuple[int, int]:
    return request.pick(tiny=(100, 2), quick=(30_000, 6), paper=(100_000, 100))
