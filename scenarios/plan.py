"""A scenario checked against its data, and expanded into the experiments that engines run."""

import copy
import functools
import re
from dataclasses import dataclass, replace
from typing import Any

from burstwise.contagion.experiment import Experiment
from burstwise.contagion.population import Population, Traits
from burstwise.networks.activity import Activity, Network
from burstwise.networks.contacts.timeline import Contacts
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.validation import explaining
from burstwise.scenarios.baseline import baselines
from burstwise.scenarios.checking import check_experiment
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
        self._populations: dict[str, Population | None] = {}
        self._already_read: dict[str, Any] = {}
        # A few, so that neighbouring points share a network and a long sweep does not hoard them.
        self._network = functools.lru_cache(maxsize=4)(self._draw_network)
        self._traits = functools.lru_cache(maxsize=4)(self._find_traits)
        base = scenario.model_dump(exclude={"sweep", "baseline"})
        self.points = [
            self._point(index, base, changes)
            for index, changes in enumerate(expand(scenario.sweep))
        ]
        with scenario.origin.blaming("baseline"):
            self._baselines = baselines(scenario.baseline, [point.changes for point in self.points])

    @property
    def swept(self) -> list[str]:
        """The keys that any point sets."""
        return list(dict.fromkeys(key for point in self.points for key in point.changes))

    def recording(self, *record: str) -> "Plan":
        """The same plan with another `record`. It shares all that this one has read and drawn."""
        other, keys = copy.copy(self), {"record": record}
        other.scenario = self.scenario.model_copy(update=keys)
        other.points = [
            replace(point, scenario=point.scenario.model_copy(update=keys)) for point in self.points
        ]
        return other

    def baseline_of(self, point: Point) -> Point | None:
        """The point that this one is compared with, which may be itself."""
        return self.points[self._baselines[point.index]] if self._baselines else None

    def experiment(self, point: Point, draw: int) -> Experiment:
        scenario = point.scenario
        network = self._network(repr(scenario.network), scenario.seed, draw)
        return Experiment(
            network=network,
            contagion=scenario.contagion,
            start=scenario.start,
            stop=scenario.stop,
            seed=scenario.seed,
            milestones=tuple(sorted({*_STANDARD_MILESTONES, *scenario.milestones})),
            keeps_transitions="transitions" in scenario.record,
            traits=self._traits(point),
            interventions=tuple((scenario.interventions or {}).values()),
        )

    def experiment_for(self, run: int, point: int) -> Experiment:
        if not 0 <= point < len(self.points):
            raise InputError(f"there is no point {point}. Choose from 0 to {len(self.points) - 1}")
        if not 0 <= run < 2**31:
            raise InputError(f"there is no run {run}. Choose from 0 to {2**31 - 1}")
        return self.experiment(self.points[point], run % self.points[point].scenario.network_draws)

    def _draw_network(self, activity: str, seed: int, draw: int) -> Network:
        return self._activities[activity].draw(seed, draw)

    def _find_traits(self, point: Point) -> Traits:
        """They are the same on every draw of the network."""
        scenario = point.scenario
        nodes = self._network(repr(scenario.network), scenario.seed, 0).nodes
        return (scenario.population or Population()).traits(
            nodes, scenario.contagion, scenario.seed
        )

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
        population = self._populations.setdefault(repr(resolved.population), resolved.population)
        shared = {"network": activity, "population": population}
        point = Point(index, changes, resolved.model_copy(update=shared))
        self._check(point)
        return point

    def _check(self, point: Point) -> None:
        scenario = point.scenario
        blaming = functools.partial(self.scenario.origin.blaming, swept=point.changes)
        for place, part in scenario.parts():
            with blaming(*place):
                part.read_inputs()
        with blaming("network"):
            self._network(repr(scenario.network), scenario.seed, 0)
        with blaming("population"):
            experiment = self.experiment(point, 0)
        check_experiment(scenario, experiment, blaming)


def plan_certain_spread(source: Any, keys: dict[str, Any], **others: Any) -> Plan:
    """Certain SI on some contacts, for a caller that gave a network's `keys` by themselves."""
    network = {"kind": "contacts"} | Contacts.from_shorthand(source) | keys
    try:
        with explaining():
            return Plan(Scenario(network=network, contagion={"kind": "si"}, **others))
    except InputError as error:
        raise InputError(re.sub(r"^network(\.|: )", "", str(error))) from None
