"""Whom a run picks as its sources, as immune from the start, and for each campaign."""

import math
from typing import NamedTuple

import numpy as np

from burstwise.contagion.conditions import Start
from burstwise.contagion.interventions.choice import Choice, Targets
from burstwise.contagion.interventions.kinds import Immunise
from burstwise.contagion.interventions.targeting import NO_NODES, Targeting, lots
from burstwise.contagion.population import Traits
from burstwise.networks.activity import Network
from burstwise.networks.core.arrays import Flags, Floats, Indices, Integers
from burstwise.networks.core.compiled import kernel
from burstwise.networks.core.streams import Purpose, branch, stream, uniform


class Launches(NamedTuple):
    """How each of some runs starts."""

    seed: int
    runs: Integers
    times: Floats
    sources: Indices
    """A row for each run."""


class Chooser:
    """Listed sources come first, then the immune nodes, and then the sources that are drawn."""

    def __init__(self, network: Network, start: Start, traits: Traits, seed: int) -> None:
        self._network, self._start, self._traits, self._seed = network, start, traits, seed
        self._targetings: dict[str, Targeting] = {}
        self.sources = self._new_targeting(start, Purpose.SOURCES, hindsight=True)

    def targeting(self, targets: Targets) -> Targeting:
        if (key := repr(targets)) not in self._targetings:
            self._targetings[key] = self._new_targeting(
                targets, Purpose.TARGETS, hindsight=targets.hindsight
            )
        return self._targetings[key]

    def _new_targeting(self, choice: Choice, purpose: Purpose, *, hindsight: bool) -> Targeting:
        network, attributes = self._network, self._traits.attributes
        return Targeting(
            choice, network, attributes, hindsight=hindsight, seed=self._seed, purpose=purpose
        )

    def launches(self, runs: range) -> Launches:
        start, candidates = self._start, self.sources.candidates
        earliest, span = start.window(self._network.clock)
        launches = Launches(
            self._seed,
            np.arange(runs.start, runs.stop, runs.step),
            np.full(len(runs), earliest),
            np.empty((len(runs), start.sources), np.uint32),
        )
        _delay_starts(launches, span)
        if start.nodes is not None:
            launches.sources[:] = candidates
        elif start.by == "random" and self._traits.immune is None:
            _draw_sources(launches, candidates, np.zeros(len(self._network.nodes), bool))
        else:
            for row, (run, time) in enumerate(zip(runs, launches.times.tolist(), strict=True)):
                launches.sources[row] = self._sources_of(run, time)
        return launches

    def _sources_of(self, run: int, start: float) -> Indices:
        count, immune = self._start.sources, self.immune_from_start(run, start)
        if self._start.by != "random":
            return self.sources.choose(count, run, start, start, [immune])
        # Drawn as they would be with no one immune, so that most runs keep their sources.
        taken = np.zeros(len(self._network.nodes), bool)
        taken[immune] = True
        one = Launches(self._seed, np.array([run]), np.array([start]), np.empty((1, count), "u4"))
        _draw_sources(one, self.sources.candidates, taken)
        return one.sources.ravel()

    def immune_from_start(self, run: int, start: float) -> Indices:
        if (targets := self._traits.immune) is None:
            return NO_NODES
        listed = [] if self._start.nodes is None else [self.sources.candidates]
        return self._choose(targets, run, start, math.nextafter(start, -math.inf), listed)

    def protected(
        self, campaign: Immunise, run: int, start: float, time: float, dosed: list[Indices]
    ) -> Indices:
        """The nodes in which a campaign's dose takes. All that get one are added to `dosed`."""
        dosed.append(chosen := self._choose(campaign, run, start, time, dosed))
        if campaign.efficacy == 1:
            return chosen
        return chosen[lots(self._seed, run, Purpose.DOSES, chosen) < campaign.efficacy]

    def _choose(
        self, targets: Targets, run: int, start: float, time: float, taken: list[Indices]
    ) -> Indices:
        targeting = self.targeting(targets)
        return targeting.choose(targets.size(len(targeting.candidates)), run, start, time, taken)


@kernel
def _delay_starts(launches: Launches, span: float) -> None:
    for row, run in enumerate(launches.runs):
        launches.times[row] += span * uniform(stream(launches.seed, run, Purpose.START_TIME))


@kernel
def _draw_sources(launches: Launches, candidates: Indices, taken: Flags) -> None:
    """Draw until there are enough, so that a run with more sources includes those with fewer."""
    for row, run in enumerate(launches.runs):
        key, attempt, found = stream(launches.seed, run, Purpose.SOURCES), 0, 0
        while found < launches.sources.shape[1]:
            node = candidates[int(uniform(branch(key, attempt)) * len(candidates))]
            attempt += 1
            if not taken[node]:
                taken[node], launches.sources[row, found] = True, node
                found += 1
        for place in range(found):
            taken[launches.sources[row, place]] = False
