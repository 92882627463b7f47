"""A person, or whatever else can be infected."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import mesa

from burstwise.agents.scheduler import Event, Phase
from burstwise.contagion.memory import EXPOSURE_DECIMALS
from burstwise.contagion.records.vocabulary import Cause
from burstwise.networks.core.arrays import Floats

if TYPE_CHECKING:
    from burstwise.agents.edge import EdgeAgent
    from burstwise.agents.model import ContagionModel


class Onset(NamedTuple):
    """When a case turned infectious, and how many transitions it had made by then."""

    time: float
    moves: int


class NodeAgent(mesa.Agent):  # type: ignore[misc]
    """One node: its state, its links, and the change that it is waiting for."""

    model: "ContagionModel"

    def __init__(self, model: "ContagionModel", index: int, name: Any) -> None:
        super().__init__(model)
        self.index = index
        self.name = name
        """The node's id, as the user wrote it."""
        self.state = model.susceptible_state
        self.moves = 0
        """How many transitions it has made."""
        self.outgoing: dict[NodeAgent, EdgeAgent] = {}
        """The edge to each node that this one can infect."""
        self.incoming: dict[NodeAgent, EdgeAgent] = {}
        """The edge from each node that can infect this one."""
        self.timer: Event | None = None

        traits = model.experiment.traits
        self.susceptibility = _own(traits.susceptibility, index)
        """What multiplies the hazard to it."""
        self.infectiousness = _own(traits.infectiousness, index)
        """What multiplies the hazard from it."""
        self.onset: Onset | None = None
        self.isolation_due = math.inf
        self.is_isolated = False
        """An isolated node infects no one, until it has been susceptible again."""

        # Under a per-contact contagion:
        self.episodes = 0
        """How many infectious states it has entered."""
        self.infectors: list[NodeAgent] = []
        """The nodes whose contacts have succeeded at this instant."""

        # Under a memory rule:
        self.rate = 0.0
        self.rate_since = model.time
        self.resistance = 0.0
        """The integrated rate that it could still withstand at `rate_since`."""

        # In an activity-driven network:
        self.past_partners: list[NodeAgent] = []
        """The other end of each contact that it has had."""

    def __repr__(self) -> str:
        return f"<Node {self.name!r} in {self.state}>"

    @property
    def is_susceptible(self) -> bool:
        return self.state == self.model.susceptible_state

    @property
    def is_infectious(self) -> bool:
        return self.state in self.model.infectious_states

    @property
    def influence(self) -> float:
        """Under a memory rule: what one remembered contact with it adds to an exposure."""
        spreads = self.is_infectious and not self.is_isolated
        return round(self.infectiousness, EXPOSURE_DECIMALS) if spreads else 0

    @property
    def exposure(self) -> float:
        """How many contacts with infected nodes it remembers, each by that node's influence."""
        edges = self.incoming.items()
        exposure = sum(edge.strength * other.influence for other, edge in edges if edge.strength)
        return round(exposure, EXPOSURE_DECIMALS)

    @property
    def total(self) -> int:
        """How many contacts it remembers in all."""
        return sum(edge.strength for edge in self.incoming.values())

    def become(self, state: str, cause: Cause, infector: "NodeAgent | None" = None) -> None:
        """Make a transition, now."""
        self.model.record(self, state, cause, infector)
        self.cancel_timer()
        self.state = state
        self.moves += 1
        if self.is_susceptible:
            self.onset, self.isolation_due, self.is_isolated = None, math.inf, False
        elif self.is_infectious and self.onset is None:
            self.onset = Onset(self.model.time, self.moves)
            self.model.authority.on_onset(self)
        self.model.contagion.on_transition(self)

    def isolate_at(self, time: float) -> None:
        if time < self.isolation_due:
            self.isolation_due = time
            self.model.scheduler.at(time, self.isolate, Phase.INTERVENTIONS)

    def isolate(self) -> None:
        """It is found, unless it has recovered and been susceptible in the meantime."""
        if self.isolation_due == self.model.time:
            self.is_isolated = True
            self.model.contagion.on_isolation(self)

    def set_timer(self, time: float, phase: Phase) -> None:
        """Wait for this time, in place of any other."""
        self.cancel_timer()
        self.timer = self.model.scheduler.at(time, self.time_out, phase)

    def cancel_timer(self) -> None:
        if self.timer is not None:
            self.timer.cancel()
            self.timer = None

    def time_out(self) -> None:
        """The awaited time has come."""
        self.timer = None
        self.model.contagion.on_timer(self)

    def activate(self) -> None:
        """Call someone: a stranger, or an old partner."""
        partner = self.model.activity.choose_partner(self)
        self.past_partners.append(partner)
        partner.past_partners.append(self)
        self.model.activity.call(self, partner)


def _own(factors: Floats | None, index: int) -> float:
    return 1 if factors is None else float(factors[index])
