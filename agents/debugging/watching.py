"""Subclasses of the model and its edges that do the same, and tell a chronicle about it."""

import functools

from burstwise.agents.debugging.chronicle import Chronicle
from burstwise.agents.edge import EdgeAgent
from burstwise.agents.model import ContagionModel
from burstwise.agents.node import NodeAgent
from burstwise.contagion.records.vocabulary import Cause


class WatchedEdge(EdgeAgent):
    model: "WatchedModel"

    def wake(self) -> None:
        if not self.is_awake:
            self.model.chronicle.note_wake(self)
        super().wake()

    def fire(self) -> None:
        self.model.chronicle.note_contact(self)
        super().fire()
        self.model.chronicle.note_outcome(self)

    def forget(self) -> None:
        super().forget()
        self.model.chronicle.note_fading(self)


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
    edge_class = model_class.edge_class
    watched_edge = type(edge_class.__name__, (WatchedEdge, edge_class), {})
    return type(model_class.__name__, (WatchedModel, model_class), {"edge_class": watched_edge})
