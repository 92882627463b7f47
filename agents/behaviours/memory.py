"""Contagion in which remembered contacts set a node's rate of infection."""

import itertools
import math
from typing import TYPE_CHECKING

from burstwise.agents.behaviours.base import ContagionBehaviour
from burstwise.agents.edge import EdgeAgent
from burstwise.agents.node import NodeAgent
from burstwise.agents.scheduler import Phase
from burstwise.agents.timetables import Contact
from burstwise.contagion import luck
from burstwise.contagion.memory import INFECTED, MemoryRule, scaled
from burstwise.contagion.records.vocabulary import Cause
from burstwise.networks.distributions.drawing import bundle, draw

if TYPE_CHECKING:
    from burstwise.agents.model import ContagionModel


class MemoryContagion(ContagionBehaviour, implements=MemoryRule):
    """Each node has an exponential resistance, and falls when its integrated rate reaches it."""

    def __init__(self, model: "ContagionModel") -> None:
        super().__init__(model)
        rule = model.experiment.contagion
        assert isinstance(rule, MemoryRule)
        self.rule = rule
        self.rate = rule.rate_function()
        thresholds = model.experiment.traits.thresholds
        self.own_rates = {}
        """The rule of each node, if nodes have thresholds of their own."""
        if thresholds is not None:
            pairs = zip(model.nodes, thresholds.tolist(), strict=True)
            self.own_rates = {node: rule.rate_function_at(threshold) for node, threshold in pairs}
        self.memory = bundle([rule.memory.sampler()])
        self.last_time = model.experiment.network.clock.end
        self.frontier: set[tuple[NodeAgent, NodeAgent]] = set()
        """The links from an infected node to a susceptible one."""
        for node in model.nodes:
            node.resistance = luck.resistance(model.luck, node.index)

    def begin(self) -> None:
        if self.rule.wakes == "always":
            for edge in self.model.edges:
                edge.wake()
        for node in self.model.nodes:
            self.reconsider(node)

    def on_wake(self, edge: EdgeAgent) -> None:
        """A link wakes with its memory already filled."""
        now, horizon = self.model.time, self.rule.horizon
        past = edge.timetable.past(now)
        for contact in itertools.takewhile(lambda contact: contact.time >= now - horizon, past):
            self.remember(edge, contact)
        self.reconsider_ends(edge)

    def on_contact(self, edge: EdgeAgent, contact: Contact) -> None:
        self.remember(edge, contact)
        self.reconsider_ends(edge)

    def on_forgetting(self, edge: EdgeAgent) -> None:
        self.reconsider_ends(edge)

    def remember(self, edge: EdgeAgent, contact: Contact) -> None:
        key = luck.memory_key(self.model.luck, edge.tail.index, edge.head.index, contact.number)
        forgotten = contact.time + draw(self.memory, 0, key)
        if forgotten > self.model.time:
            edge.strength += 1
            self.model.scheduler.at(forgotten, edge.forget, Phase.CONTACTS)

    def reconsider_ends(self, edge: EdgeAgent) -> None:
        for _, receiver in edge.directions:
            self.reconsider(receiver)

    def on_scaling(self) -> None:
        for node in self.model.nodes:
            self.reconsider(node)

    def on_isolation(self, node: NodeAgent) -> None:
        for neighbour in node.outgoing:
            self.reconsider(neighbour)

    def rate_of(self, node: NodeAgent) -> float:
        rate = self.own_rates.get(node, self.rate)(node.exposure, node.total)
        factor = node.susceptibility * self.model.authority.scale
        return rate if factor == 1 else scaled(rate, self.rule.noise, factor)

    def reconsider(self, node: NodeAgent) -> None:
        """If the node's rate has changed, work out anew when it falls."""
        if not node.is_susceptible or (rate := self.rate_of(node)) == node.rate:
            return
        now = self.model.time
        node.resistance = max(node.resistance - node.rate * (now - node.rate_since), 0)
        node.rate, node.rate_since = rate, now
        node.cancel_timer()
        if rate > 0:
            node.set_timer(now + node.resistance / rate, Phase.INFECTIONS)

    def on_timer(self, node: NodeAgent) -> None:
        self.infect(node, Cause.NOISE if node.rate == self.rule.noise else Cause.EXPOSURE)

    def infect(self, node: NodeAgent, cause: Cause, infector: NodeAgent | None = None) -> None:
        node.become(self.rule.state_names[INFECTED], cause)

    def on_transition(self, node: NodeAgent) -> None:
        self.frontier.difference_update((neighbour, node) for neighbour in node.incoming)
        if not node.is_infectious:
            return
        for neighbour, edge in node.outgoing.items():
            if not neighbour.is_susceptible:
                continue
            self.frontier.add((node, neighbour))
            self.reconsider(neighbour)
            whole = self.rule.wakes == "neighbourhood"
            for needed in neighbour.incoming.values() if whole else [edge]:
                needed.wake()

    def will_go_on(self) -> bool:
        if self.model.counts[self.model.susceptible_state] == 0:
            return False
        links_stay = self.last_time == math.inf and not self.model.activity.everyone_meets
        return bool(self.frontier) or not (self.rule.needs_source and links_stay)
