"""Everything that an engine needs to know, and what an engine is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from burstwise.contagion.base import IMMUNE, Contagion
from burstwise.contagion.conditions import Start, Stop
from burstwise.contagion.interventions.choosing import Chooser
from burstwise.contagion.interventions.choosing import Launches as Launches
from burstwise.contagion.interventions.kinds import Immunise, Intervention
from burstwise.contagion.population import Traits
from burstwise.networks.activity import Network

if TYPE_CHECKING:
    from burstwise.contagion.records.batch import Batch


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
    traits: Traits
    interventions: tuple[Intervention, ...]

    @property
    def immunises(self) -> bool:
        campaigns = (isinstance(each, Immunise) for each in self.interventions)
        return self.traits.immune is not None or any(campaigns)

    @property
    def state_names(self) -> tuple[str, ...]:
        """The contagion's states, and then the immune one if any node can enter it."""
        return self.contagion.state_names + (IMMUNE,) * self.immunises

    @property
    def infectious_states(self) -> tuple[bool, ...]:
        return self.contagion.infectious_states + (False,) * self.immunises

    @property
    def time_limit(self) -> float:
        return self.stop.time or math.inf

    @property
    def infection_limit(self) -> int:
        """How many nodes must have been infected for a run to stop."""
        if self.stop.share is None:
            return len(self.network.nodes) + 1
        return self.nodes_in(self.stop.share)

    def nodes_in(self, share: Fraction | float) -> int:
        """The fewest nodes that make up a share. In floats, 7% of 100 would come to 8."""
        return math.ceil(Fraction(str(share)) * len(self.network.nodes))

    @cached_property
    def chooser(self) -> Chooser:
        return Chooser(self.network, self.start, self.traits, self.seed)

    def launches(self, runs: range) -> Launches:
        return self.chooser.launches(runs)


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
