"""A scenario checked against its data, and expanded into the experiments that engines run."""

import functools
from dataclasses import dataclass
from typing import Any

from burstwise.contagion.experiment import Experiment
from burstwise.networks.activity import Activity, Network
from burstwise.networks.core.errors import InputError
from burstwise.scenarios.baseline import baselines
from burstwise.scenarios.scenario import Scenario
from burstwise.scenarios.sweep import expand, with_changes

_STANDARD_MILESTONES = (20.0, 50.0, 100.0)


@dataclass(frozen=True, eq=False)
class Point:
    """One point of a sweep."""

    index: int
    changes: dict[str, Any]
    """The swept keys, as they were written."""
    scenario: Scenario
    """With those keys set, and durations as plain numbers in the network's unit."""

    @property
    def draws(self) -> int:
        """How many different networks its runs are on."""
        scenario = self.scenario
        return min(scenario.network_draws, scenario.runs) if scenario.network.is_random else 1


class Plan:
    """Building a plan reads every input, and finds any fault before the work starts."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._activities: dict[str, Activity] = {}
        self._already_read: dict[str, Any] = {}
        # A few, so that neighbouring points share a network and a long sweep does not hoard them.
        self._network = functools.lru_cache(maxsize=4)(self._draw_network)
        base = scenario.model_dump(exclude={"sweep", "baseline"})
        self.points = [
            self._point(index, base, changes)
            for index, changes in enumerate(expand(scenario.sweep))
        ]
        with scenario.origin.blaming("baseline"):
            self._baselines = baselines(scenario.baseline, [point.changes for point in self.points])

    def baseline_of(self, point: Point) -> Point | None:
        """The point that this one is compared with, which may be itself."""
        return self.points[self._baselines[point.index]] if self._baselines else None

    def experiment(self, point: Point, draw: int) -> Experiment:
        scenario = point.scenario
        return Experiment(
            network=self._network(repr(scenario.network), scenario.seed, draw),
            contagion=scenario.contagion,
            start=scenario.start,
            stop=scenario.stop,
            seed=scenario.seed,
            milestones=tuple(sorted({*_STANDARD_MILESTONES, *scenario.milestones})),
            keeps_transitions="transitions" in scenario.record,
        )

    def experiment_for(self, run: int, point: int) -> Experiment:
        if not 0 <= point < len(self.points):
            raise InputError(f"there is no point {point}. Choose from 0 to {len(self.points) - 1}")
        if not 0 <= run < 2**31:
            raise InputError(f"there is no run {run}. Choose from 0 to {2**31 - 1}")
        return self.experiment(self.points[point], run % self.points[point].scenario.network_draws)

    def _draw_network(self, activity: str, seed: int, draw: int) -> Network:
        return self._activities[activity].draw(seed, draw)

    def _point(self, index: int, base: dict[str, Any], changes: dict[str, Any]) -> Point:
        origin = self.scenario.origin
        context: dict[str, Any] = {"folder": origin.folder, "already_read": self._already_read}
        with origin.blaming(swept=changes):
            written = Scenario.model_validate(with_changes(base, changes), context=context)
        with origin.blaming("network", swept=changes):
            context["unit"] = written.network.time_unit()
        with origin.blaming(swept=changes):
            resolved = Scenario.model_validate(written.model_dump(), context=context)
        activity = self._activities.setdefault(repr(resolved.network), resolved.network)
        point = Point(index, changes, resolved.model_copy(update={"network": activity}))
        self._check(point)
        return point

    def _check(self, point: Point) -> None:
        scenario = point.scenario
        blaming = functools.partial(self.scenario.origin.blaming, swept=point.changes)
        for place, part in scenario.parts():
            with blaming(*place):
                part.read_inputs()
        with blaming("network"):
            network = self.experiment(point, 0).network
        with blaming("start", "time"):
            scenario.start.window(network.clock)
        with blaming("start", "count" if scenario.start.nodes is None else "nodes"):
            _check_sources(scenario, network)
        reason = scenario.contagion.why_endless(network.clock)
        if reason and scenario.stop.time is None:
            with blaming("stop"):
                raise InputError(f"a run might never end, since {reason}. Add `stop.time`")


def _check_sources(scenario: Scenario, network: Network) -> None:
    start, nodes = scenario.start, network.nodes
    if start.nodes:
        nodes.indices_of(start.nodes)
    if start.sources > len(nodes):
        raise InputError(f"the network has only {len(nodes):,} nodes. Ask for fewer sources")
    if start.sources == 0 and scenario.contagion.needs_source:
        raise InputError("with no source and no noise, nothing can happen. Give at least one")
