"""Contagion in which each contact with an infectious node may infect."""

import math
from typing import TYPE_CHECKING

from burstwise.agents.behaviours.base import ContagionBehaviour
from burstwise.agents.edge import Budget, EdgeAgent
from burstwise.agents.node import NodeAgent
from burstwise.agents.scheduler import Phase
from burstwise.agents.timetables import Contact
from burstwise.contagion import luck
from burstwise.contagion.base import IMMUNE
from burstwise.contagion.compartments import PerContact, State
from burstwise.contagion.records.vocabulary import Cause
from burstwise.networks.distributions.drawing import bundle, draw

if TYPE_CHECKING:
    from burstwise.agents.model import ContagionModel


class PerContactContagion(ContagionBehaviour, implements=PerContact):
    """Contacts spend a link's budget, and the one that exhausts it succeeds.

    An exponential budget, spent at -ln(1 - p) a contact, is the same as a coin of probability p
    at each contact.
    """

    def __init__(self, model: "ContagionModel") -> None:
        super().__init__(model)
        contagion = model.experiment.contagion
        assert isinstance(contagion, PerContact)
        self.states = {IMMUNE: State()} | contagion.table
        self.durations = {
            name: bundle([state.duration.sampler()])
            for name, state in self.states.items()
            if state.duration is not None
        }
        self.threats: list[tuple[NodeAgent, NodeAgent]] = []
        """Pairs in which the first may yet infect the second. Stale ones are dropped lazily."""

    def begin(self) -> None:
        """Nothing is in the air until the sources are infected."""

    def on_contact(self, edge: EdgeAgent, contact: Contact) -> None:
        for sender, receiver in edge.directions:
            if self.transmits(sender, receiver, contact) and receiver.is_susceptible:
                receiver.infectors.append(sender)
                receiver.set_timer(contact.time, Phase.INFECTIONS)

    def hazard(self, sender: NodeAgent, receiver: NodeAgent, weight: float = 1) -> float:
        """What a contact of this weight would spend now."""
        hazard = 0 if sender.is_isolated else self.states[sender.state].hazard
        factors = sender.infectiousness, receiver.susceptibility, self.model.authority.scale, weight
        # A factor of zero stops even an infinite hazard.
        return math.prod(factors, start=hazard) if hazard and all(factors) else 0

    def transmits(self, sender: NodeAgent, receiver: NodeAgent, contact: Contact) -> bool:
        """Spend one contact's hazard, whatever the receiver's state, and tell if it succeeded."""
        hazard = self.hazard(sender, receiver, contact.weight)
        if hazard == 0:
            return False
        budget = self.budget(sender, receiver)
        budget.left -= hazard
        if budget.left >= 0:
            return False
        sender.outgoing[receiver].budgets[sender] = self.draw_budget(
            sender, receiver, budget.successes + 1
        )
        return True

    def budget(self, sender: NodeAgent, receiver: NodeAgent) -> Budget:
        budgets = sender.outgoing[receiver].budgets
        if sender not in budgets:
            budgets[sender] = self.draw_budget(sender, receiver, 0)
        return budgets[sender]

    def draw_budget(self, sender: NodeAgent, receiver: NodeAgent, successes: int) -> Budget:
        size = luck.budget(
            self.model.luck, sender.index, sender.episodes, successes, receiver.index
        )
        return Budget(size, successes)

    def on_timer(self, node: NodeAgent) -> None:
        if not node.is_susceptible:
            node.become(self.next_state(node), Cause.TIMER)
            return
        infector = min(
            node.infectors,
            key=lambda other: luck.claim(self.model.luck, node.index, node.moves, other.index),
        )
        self.infect(node, Cause.CONTACT, infector)

    def infect(self, node: NodeAgent, cause: Cause, infector: NodeAgent | None = None) -> None:
        node.become(self.next_state(node), cause, infector)

    def next_state(self, node: NodeAgent) -> str:
        chance = luck.fork(self.model.luck, node.index, node.moves)
        return next(name for name, bound in self.states[node.state].forks if chance < bound)

    def on_transition(self, node: NodeAgent) -> None:
        node.infectors.clear()
        for edge in node.outgoing.values():
            edge.budgets.pop(node, None)
        if node.state in self.durations:
            key = luck.duration_key(self.model.luck, node.index, node.moves)
            node.set_timer(self.model.time + draw(self.durations[node.state], 0, key), Phase.TIMERS)
        if self.states[node.state].probability is not None:
            node.episodes += 1
            for neighbour, edge in node.outgoing.items():
                edge.wake()
                self.threats.append((node, neighbour))
        if node.is_susceptible:
            self.threats.extend((neighbour, node) for neighbour in node.incoming)

    def on_scaling(self) -> None:
        """Pairs that were harmless at the old scale may not be so at the new."""
        senders = (node for node in self.model.nodes if node.is_infectious)
        self.threats = [(sender, receiver) for sender in senders for receiver in sender.outgoing]

    def on_isolation(self, node: NodeAgent) -> None:
        """Its contacts have no hazard from now on."""

    def will_go_on(self) -> bool:
        counts = self.model.counts
        if any(counts[name] for name in self.durations):
            return True
        if self.model.authority.due and self.model.anyone_is_infectious:
            return True
        if self.model.activity.everyone_meets:
            anyone_infects = any(
                counts[name] for name, state in self.states.items() if state.hazard
            )
            return anyone_infects and counts[self.model.susceptible_state] > 0
        while self.threats and not self.will_infect(*self.threats[-1]):
            self.threats.pop()
        return bool(self.threats)

    def will_infect(self, sender: NodeAgent, receiver: NodeAgent) -> bool:
        """Whether, with both staying as they are, the link's contacts will exhaust its budget."""
        if not receiver.is_susceptible:
            return False
        hazard = self.hazard(sender, receiver, sender.outgoing[receiver].weight_left)
        return hazard > 0 and self.budget(sender, receiver).left < hazard
