"""The states of a per-contact contagion, as arrays."""

from typing import NamedTuple

import numpy as np

from burstwise.contagion.compartments import PerContact
from burstwise.contagion.luck import Luck, duration_key, fork
from burstwise.networks.core.arrays import Flags, Floats, Integers
from burstwise.networks.core.compiled import inlined
from burstwise.networks.distributions.drawing import Samplers, bundle, draw


class StateTable(NamedTuple):
    infectious: Flags
    contacts_per_budget: Floats
    """One over a contact's hazard: 0 if it is sure to infect, and infinite if it cannot."""
    timed: Flags
    durations: Samplers
    successors: Integers
    """A row for each state."""
    cumulative_chances: Floats
    reinfects: bool


def lower_states(contagion: PerContact) -> StateTable:
    names, states = contagion.state_names, contagion.table.values()
    successors = np.zeros((len(names), len(names)), np.int64)
    chances = np.full(successors.shape, np.inf)
    for row, state in enumerate(states):
        for column, (name, cumulative) in enumerate(state.forks):
            successors[row, column], chances[row, column] = names.index(name), cumulative
    return StateTable(
        infectious=np.array(contagion.infectious_states),
        contacts_per_budget=np.array([1 / s.hazard if s.hazard else np.inf for s in states]),
        timed=np.array([state.duration is not None for state in states]),
        durations=bundle(
            [state.duration.sampler() if state.duration else None for state in states]
        ),
        successors=successors,
        cumulative_chances=chances,
        reinfects=contagion.reinfects,
    )


@inlined
def next_state(table: StateTable, state: int, luck: Luck, node: int, moves: int) -> int:
    column = 0
    if table.cumulative_chances[state, 0] < 1:
        chance = fork(luck, node, moves)
        while chance >= table.cumulative_chances[state, column]:
            column += 1
    return int(table.successors[state, column])


@inlined
def stay(table: StateTable, state: int, luck: Luck, node: int, moves: int) -> float:
    """How long a node remains in the state that it has just entered."""
    if not table.timed[state]:
        return np.inf
    return draw(table.durations, state, duration_key(luck, node, moves))
