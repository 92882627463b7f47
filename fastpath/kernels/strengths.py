"""How many contacts each link remembers at given times, with no contagion."""

import numpy as np

from burstwise.contagion.luck import Luck, gaps_key, memory_key
from burstwise.contagion.memory import MemoryRule
from burstwise.fastpath.links.interface import NEVER, Contact, Link, contact_before, skip, wake
from burstwise.fastpath.links.lowering import AnyLinks, Lowerable, ends_of, lower
from burstwise.networks.core.arrays import Array, Floats, Indices
from burstwise.networks.core.compiled import inlined, kernel
from burstwise.networks.distributions.drawing import Samplers, bundle, draw


def link_strengths(
    network: Lowerable, rule: MemoryRule, luck: Luck, start: float, times: Floats
) -> Array:
    """A row for each link and a column for each of the rising times, with all links awake."""
    tails, heads = ends_of(network)
    changes = np.zeros((len(tails), len(times) + 1), np.int32)
    memory = bundle([rule.memory.sampler()])
    _play_links(lower(network), tails, heads, memory, luck, start, rule.horizon, times, changes)
    return changes[:, :-1].cumsum(axis=1, dtype=np.int32)


@kernel
def _play_links(
    links: AnyLinks,
    tails: Indices,
    heads: Indices,
    memory: Samplers,
    luck: Luck,
    start: float,
    horizon: float,
    times: Floats,
    changes: Array,
) -> None:
    for number in range(len(tails)):
        tail, head = tails[number], heads[number]
        link = Link(number, gaps_key(luck, tail, head), start)
        past, upcoming = wake(links, link)
        while past.time >= start - horizon:
            if past.time <= start:
                lasting = draw(memory, 0, memory_key(luck, tail, head, past.number))
                _mark(past, lasting, times, changes[number])
            past = contact_before(links, link, past)
        while upcoming.time <= times[-1]:
            lasting = draw(memory, 0, memory_key(luck, tail, head, upcoming.number))
            _mark(upcoming, lasting, times, changes[number])
            upcoming = skip(links, link, upcoming, 1, NEVER)


@inlined
def _mark(contact: Contact, lasting: float, times: Floats, changes: Array) -> None:
    changes[np.searchsorted(times, contact.time)] += 1
    changes[np.searchsorted(times, contact.time + lasting)] -= 1
