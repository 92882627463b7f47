"""The words for what a contagion does: one narrator for each behaviour."""

from burstwise.agents.behaviours.memory import MemoryContagion
from burstwise.agents.behaviours.per_contact import PerContactContagion
from burstwise.agents.debugging.history import History
from burstwise.agents.debugging.narrators.base import Narrator
from burstwise.agents.debugging.narrators.memory import MemoryNarrator
from burstwise.agents.debugging.narrators.per_contact import PerContactNarrator


def narrator_for(history: History) -> Narrator:
    behaviour = history.model.contagion
    if isinstance(behaviour, PerContactContagion):
        return PerContactNarrator(history, behaviour)
    if isinstance(behaviour, MemoryContagion):
        return MemoryNarrator(history, behaviour)
    return Narrator(history)
