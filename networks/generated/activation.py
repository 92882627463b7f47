"""The choices made in one step of the activity-driven network, and many steps at once."""

import numpy as np

from burstwise.networks.core.arrays import Floats, Indices
from burstwise.networks.core.compiled import allocating, inlined
from burstwise.networks.core.streams import branch, pair, uniform


@inlined
def choose_caller(step_key: int, cumulative_activity: Floats) -> int:
    """A node, in proportion to its activity."""
    mark = uniform(step_key) * cumulative_activity[-1]
    return int(np.searchsorted(cumulative_activity, mark))


@inlined
def wants_stranger(step_key: int, strength: int, memory_exponent: float) -> bool:
    return strength == 0 or uniform(branch(step_key, 0)) < strength**-memory_exponent


@inlined
def choose_memory(step_key: int, strength: int) -> int:
    """One of the caller's past contacts, which picks a partner in proportion to link weight."""
    return int(uniform(branch(step_key, 1)) * strength)


@inlined
def choose_anyone(step_key: int, attempt: int, nodes: int) -> int:
    """A node at random. The caller tries again until it is a stranger."""
    return int(uniform(branch(step_key, 2 + attempt)) * nodes)


@allocating
def take_steps(
    cumulative_activity: Floats, memory_exponent: float, steps_key: int, steps: int
) -> tuple[Indices, Indices]:
    """Who calls whom in each step."""
    nodes = len(cumulative_activity)
    callers, called = np.empty(steps, np.uint32), np.empty(steps, np.uint32)
    strengths, degrees = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    met = {-1}
    # Each node's past partners lie in a row of the arena, and move to a row twice as long
    # whenever their number reaches a power of two. That never takes four places a contact end.
    arena, rows, used = np.empty(8 * steps + nodes, np.int32), np.arange(nodes), nodes
    for step in range(steps):
        key = branch(steps_key, step)
        caller = choose_caller(key, cumulative_activity)
        if degrees[caller] < nodes - 1 and wants_stranger(key, strengths[caller], memory_exponent):
            attempt, partner = 0, caller
            while partner == caller or pair(caller, partner) in met:
                attempt, partner = attempt + 1, choose_anyone(key, attempt, nodes)
            met.add(pair(caller, partner))
            degrees[caller] += 1
            degrees[partner] += 1
        else:
            partner = arena[rows[caller] + choose_memory(key, strengths[caller])]
        callers[step], called[step] = caller, partner
        for node, other in ((caller, partner), (partner, caller)):
            count = strengths[node]
            if count > 0 and count & (count - 1) == 0:
                for place in range(count):
                    arena[used + place] = arena[rows[node] + place]
                rows[node], used = used, used + 2 * count
            arena[rows[node] + count] = other
            strengths[node] += 1
    return callers, called
