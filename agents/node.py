"""A person, or whatever else can be infected."""

from typing import TYPE_CHECKING, Any

import mesa

from burstwise.agents.scheduler import Event, Phase
from burstwise.contagion.records.vocabulary import Cause

if TYPE_CHECKING:
    from burstwise.agents.edge import EdgeAgent
    from burstwise.agents.model import ContagionModel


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
    def exposure(self) -> int:
        """How many contacts with infected nodes it remembers."""
        edges = self.incoming.items()
        return sum(edge.strength for neighbour, edge in edges if not neighbour.is_susceptible)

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
        self.model.contagion.on_transition(self)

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
