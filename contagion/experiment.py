"""Everything that an engine needs to know, and what an engine is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from burstwise.contagion.base import Contagion
from burstwise.contagion.conditions import Start, Stop
from burstwise.networks.activity import Network
from burstwise.networks.core.arrays import Flags, Floats, Indices, Integers
from burstwise.networks.core.compiled import kernel
from burstwise.networks.core.streams import Purpose, branch, stream, uniform

if TYPE_CHECKING:
    from burstwise.contagion.records.batch import Batch


class Launches(NamedTuple):
    """How each of some runs starts."""

    seed: int
    runs: Integers
    times: Floats
    sources: Indices
    """A row for each run."""


@dataclass(frozen=True, eq=False)
class Experiment:
    """One point of a sweep on one draw of its network, with all durations as plain numbers."""

    network: Network
    contagion: Contagion
    start: Start
    stop: Stop
    seed: int
    milestones: tuple[float, ...]
    """The percentages of the nodes whose time of infection is measured, in rising order."""
    keeps_transitions: bool

    @property
    def time_limit(self) -> float:
        return self.stop.time or math.inf

    @property
    def infection_limit(self) -> int:
        """How many nodes must have been infected for a run to stop."""
        if self.stop.share is None:
            return len(self.network.nodes) + 1
        return self.nodes_in(Fraction(str(self.stop.share)))

    def nodes_in(self, share: Fraction) -> int:
        """The fewest nodes that make up a share. In floats, 7% of 100 would come to 8."""
        return math.ceil(share * len(self.network.nodes))

    def launches(self, runs: range) -> Launches:
        earliest, span = self.start.window(self.network.clock)
        launches = Launches(
            self.seed,
            np.arange(runs.start, runs.stop, runs.step),
            np.full(len(runs), earliest),
            np.empty((len(runs), self.start.sources), np.uint32),
        )
        _delay_starts(launches, span)
        if self.start.nodes is None:
            _choose_sources(launches, np.zeros(len(self.network.nodes), bool))
        else:
            launches.sources[:] = self.network.nodes.indices_of(self.start.nodes)
        return launches


class CancelledError(Exception):
    """The simulator was cancelled, so these runs were not finished."""


class Simulator(Protocol):
    """An experiment that an engine has made ready. Several threads may use it at once."""

    @property
    def method(self) -> str:
        """How it simulates, in a few words."""

    @property
    def stride(self) -> int:
        """How many runs cost about the same as one."""

    def __call__(self, runs: range) -> "Batch": ...

    def cancel(self) -> None:
        """From any thread, make every call, now or later, raise `CancelledError` at once."""


Engine = Callable[[Experiment], Simulator]


@kernel
def _delay_starts(launches: Launches, span: float) -> None:
    for row, run in enumerate(launches.runs):
        launches.times[row] += span * uniform(stream(launches.seed, run, Purpose.START_TIME))


@kernel
def _choose_sources(launches: Launches, taken: Flags) -> None:
    """Draw until there are enough, so that a run with more sources includes those with fewer."""
    for row, run in enumerate(launches.runs):
        key, attempt, found = stream(launches.seed, run, Purpose.SOURCES), 0, 0
        while found < launches.sources.shape[1]:
            node = int(uniform(branch(key, attempt)) * len(taken))
            attempt += 1
            if not taken[node]:
                taken[node], launches.sources[row, found] = True, node
                found += 1
        for place in range(found):
            taken[launches.sources[row, place]] = False
