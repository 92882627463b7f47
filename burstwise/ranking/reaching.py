"""How many nodes each node can reach by paths that respect time."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from burstwise.contagion.experiment import Experiment, Launches
from burstwise.engines import engine_named
from burstwise.running import check_workers, usable_cores
from burstwise.running.ordered import in_order
from burstwise.scenarios.plan import Plan, plan_certain_spread


def reach(
    source: Any,
    *,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **keys: Any,
) -> pd.DataFrame:
    """Every node's exact reach in a file, a data frame or arrays of contacts.

    The columns are `node` and `reach`: how many nodes, itself included, it can get to by
    contacts at strictly rising times, from the first contact on.
    `keys` are those of a `contacts` network, such as `columns`, `directed` and `since`.
    `progress` is called with the number of nodes done and the number in all.
    """
    check_workers(workers)
    return count_reach(plan_certain_spread(source, keys), workers, progress)


def count_reach(
    plan: Plan, workers: int | None, progress: Callable[[int, int], None] | None
) -> pd.DataFrame:
    """What a node can reach is what it infects if every contact does, and nobody recovers."""
    experiment = plan.experiment_for(run=0, point=0)
    parts = {field.name: getattr(experiment, field.name) for field in fields(experiment)}
    simulator, nodes = engine_named("fast")(_FromEachNode(**parts)), experiment.network.nodes
    everyone, counts = range(len(nodes)), np.empty(len(nodes), np.int64)
    passes = (everyone[first : first + simulator.stride] for first in everyone[:: simulator.stride])
    for batch in in_order(
        simulator, passes, workers or usable_cores(), lambda _: simulator.cancel()
    ):
        counts[batch.sources] = np.rint(batch.measures["attack_rate"] * len(nodes))
        if progress is not None:
            progress(int(batch.sources[-1]) + 1, len(nodes))
    return pd.DataFrame({"node": nodes.ids, "reach": counts})


class _FromEachNode(Experiment):
    """Run k starts at node k, so that one pass of the bit-parallel scan serves many sources."""

    def launches(self, runs: range) -> Launches:
        launches = super().launches(runs)
        launches.sources[:, 0] = launches.runs
        return launches
