"""Subclasses of the model and its agents that do the same, and tell a chronicle about it."""

import functools

from burstwise.agents.authority import Authority
from burstwise.agents.debugging.chronicle import Chronicle
from burstwise.agents.edge import EdgeAgent
from burstwise.agents.model import ContagionModel
from burstwise.agents.node import NodeAgent
from burstwise.contagion.interventions.kinds import Intervention
from burstwise.contagion.records.vocabulary import Cause


class WatchedEdge(EdgeAgent):
    model: "WatchedModel"

    def wake(self) -> None:
        if not self.is_awake:
            self.model.chronicle.note_wake(self)
        super().wake()

    def fire(self) -> None:
        self.model.chronicle.note_contact(self)
        weight = self.next_contact.weight if self.next_contact else 1
        super().fire()
        self.model.chronicle.note_outcome(self, weight)

    def forget(self) -> None:
        super().forget()
        self.model.chronicle.note_fading(self)


class WatchedNode(NodeAgent):
    model: "WatchedModel"

    def isolate(self) -> None:
        was_isolated = self.is_isolated
        super().isolate()
        if self.is_isolated and not was_isolated:
            self.model.chronicle.note_isolation(self)


class WatchedAuthority(Authority):
    model: "WatchedModel"

    def intervene(self) -> tuple[Intervention, bool]:
        step = super().intervene()
        self.model.chronicle.note_intervention(*step)
        return step


class WatchedModel(ContagionModel):
    @functools.cached_property
    def chronicle(self) -> Chronicle:
        return Chronicle(self)

    def record(self, node: NodeAgent, state: str, cause: Cause, infector: NodeAgent | None) -> None:
        self.chronicle.note_change(node, state, cause, infector)
        super().record(node, state, cause, infector)

    def play_event(self) -> bool:
        self.chronicle.open_event()
        was_last = super().play_event()
        self.chronicle.close_event()
        return was_last


def watched(model_class: type[ContagionModel]) -> type[WatchedModel]:
    """The watched form of any model, with whatever agents of its own it has."""
    watchers = {
        "node_class": WatchedNode,
        "edge_class": WatchedEdge,
        "authority_class": WatchedAuthority,
    }
    parts = {name: _joined(each, getattr(model_class, name)) for name, each in watchers.items()}
    return type(model_class.__name__, (WatchedModel, model_class), parts)


def _joined(watcher: type, own: type) -> type:
    return type(own.__name__, (watcher, own), {})
