"""Measuring a scenario's network, apart from any spreading on it."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from burstwise.contagion.luck import luck_of
from burstwise.contagion.memory import MemoryRule
from burstwise.fastpath.kernels.strengths import link_strengths
from burstwise.fastpath.links.lowering import Lowerable, ends_of
from burstwise.networks.core.errors import InputError
from burstwise.networks.generated.activity_driven import ActivityDrivenNetwork
from burstwise.networks.reference.connecting import Ends, components
from burstwise.scenarios.loading import as_scenario
from burstwise.scenarios.scenario import Scenario


def links_in_memory(
    scenario: Scenario | str | Path, times: ArrayLike = 0, *, run: int = 0, point: int = 0
) -> pd.DataFrame:
    """Whether the links that remember a contact percolate, at times since the start of a run.

    The columns are `time`; `sparsity`, the share of links that remember nothing;
    `mean_strength`; and `giant_component`, the share of all nodes in the largest cluster of
    the other links, whatever their direction. All links are awake, as with `sleep: false`.
    """
    experiment = as_scenario(scenario).experiment(run, point)
    rule, network = experiment.contagion, experiment.network
    elapsed = np.unique(np.asarray(times, np.float64))
    if not isinstance(rule, MemoryRule):
        raise InputError(f"the contagion '{rule.kind}' has no `memory`. Use a memory rule")
    if len(elapsed) == 0 or not (np.isfinite(elapsed).all() and elapsed[0] >= 0):
        raise InputError("`times` count from the start: give one or more, finite and not negative")
    start = float(experiment.launches(range(run, run + 1)).times[0])
    moments = start + elapsed
    born = None
    if isinstance(network, ActivityDrivenNetwork):
        network = network.through(moments[-1])
        born = np.sort(network.links.times[network.links.bounds[:-1]]).searchsorted(
            moments, "right"
        )
    if not isinstance(network, Lowerable):
        raise InputError(f"the links of a {type(network).__name__} are known only to the agents")
    strengths = link_strengths(network, rule, luck_of(experiment.seed, run), start, moments)
    tails, heads = ends_of(network)
    links = np.maximum(len(tails) if born is None else born, 1)
    return pd.DataFrame(
        {
            "time": elapsed,
            "sparsity": 1 - np.count_nonzero(strengths, axis=0) / links,
            "mean_strength": strengths.sum(axis=0) / links,
            "giant_component": [
                _giant_share(Ends(len(network.nodes), tails[alive], heads[alive]))
                for alive in strengths.T > 0
            ],
        }
    )


def _giant_share(graph: Ends) -> float:
    return float(np.bincount(components(graph)).max() / graph.nodes)
