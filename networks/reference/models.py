"""The reference models of Kivelä et al. (2012), table 1.

Each draws its random numbers for the links in their standard order, so that the order of tied
contacts has no effect. All keep the number of links and the distribution of their weights,
which in the paper are their numbers of contacts. A contact's own weight stays with that contact:
it moves with a link's sequence, and stays on its link when only the times change.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.contacts.links import Links, links_of
from burstwise.networks.contacts.pairs import count_pairs, split_pairs
from burstwise.networks.core.arrays import Array, Indices, Integers, Words
from burstwise.networks.core.streams import Purpose, generator
from burstwise.networks.links.finding import find_links
from burstwise.networks.reference.connecting import (
    Ends,
    components,
    connect_by_moves,
    connect_by_swaps,
)
from burstwise.networks.reference.swapping import swap_ends

Reference = Literal[
    "original",
    "equal_weight_shuffle",
    "link_shuffle",
    "time_shuffle",
    "uniform_times",
    "configuration",
    "random_network",
]


@dataclass(frozen=True, eq=False)
class Original:
    """A list of contacts, with what its reference models share."""

    contacts: ContactList
    directed: bool = False
    period: float = math.inf

    def draw(self, reference: Reference, seed: int, index: int) -> ContactList:
        return _MODELS[reference](self, generator(seed, index, Purpose.NETWORK))

    @property
    def links(self) -> Links:
        return links_of(self.contacts, directed=self.directed)

    @cached_property
    def pair_counts(self) -> tuple[Words, Integers]:
        return count_pairs(self.contacts, directed=self.directed)

    @cached_property
    def link_of_contact(self) -> Array:
        return find_links(self.links, self.contacts.senders, self.contacts.receivers)

    @cached_property
    def linked(self) -> Indices:
        """The nodes that have a link. The others get none in any model."""
        return np.union1d(self.links.tails, self.links.heads)

    def graph(self) -> Ends:
        """A copy of the links to rewire, with the linked nodes numbered from 0."""
        numbers = np.zeros(self.links.nodes, np.uint32)
        numbers[self.linked] = np.arange(len(self.linked))
        return Ends(len(self.linked), numbers[self.links.tails], numbers[self.links.heads])

    @cached_property
    def is_connected(self) -> bool:
        return not components(self.graph()).any()

    def moved_to(self, tails: Indices, heads: Indices) -> ContactList:
        """The list in which all contacts of link k are between `tails[k]` and `heads[k]`."""
        links = self.link_of_contact
        return replace(self.contacts, senders=tails[links], receivers=heads[links])

    def dealt_onto(self, graph: Ends, random: np.random.Generator) -> ContactList:
        order = random.permutation(len(graph.tails))
        return self.moved_to(self.linked[graph.tails[order]], self.linked[graph.heads[order]])


def _equal_weight_shuffle(original: Original, random: np.random.Generator) -> ContactList:
    """Links of one weight trade their whole sequences of contacts."""
    links = original.links
    weights, shuffled = np.diff(links.bounds), random.permutation(len(links))
    places = np.empty_like(shuffled)
    places[np.argsort(weights, kind="stable")] = shuffled[
        np.argsort(weights[shuffled], kind="stable")
    ]
    return original.moved_to(links.tails[places], links.heads[places])


def _link_shuffle(original: Original, random: np.random.Generator) -> ContactList:
    """Links of any weight trade their whole sequences of contacts."""
    return original.dealt_onto(original.graph(), random)


def _time_shuffle(original: Original, random: np.random.Generator) -> ContactList:
    """Contacts trade their times."""
    from burstwise.networks.reference.shuffling import shuffle

    pairs, weights, key = np.repeat(*original.pair_counts), None, int(random.integers(2**63))
    shuffle(pairs, key)
    if original.contacts.weights is not None:
        weights = np.array(original.links.contact_weights)
        shuffle(weights.view(np.uint64), key)
    senders, receivers = split_pairs(pairs)
    return replace(original.contacts, senders=senders, receivers=receivers, weights=weights)


def _uniform_times(original: Original, random: np.random.Generator) -> ContactList:
    """Each contact gets a uniform time: within the period, or else within the list's span."""
    first, last = original.contacts.times[[0, -1]]
    end = last if original.period == math.inf else first + original.period
    times = random.uniform(first, end, len(original.contacts))
    times.sort()
    return replace(_time_shuffle(original, random), times=times)


def _configuration(original: Original, random: np.random.Generator) -> ContactList:
    """The sequences are dealt onto a random graph in which each node keeps its degree."""
    graph = original.graph()
    swap_ends(graph, random, directed=original.directed)
    if original.is_connected:
        connect_by_swaps(graph, random)
    return original.dealt_onto(graph, random)


def _random_network(original: Original, random: np.random.Generator) -> ContactList:
    """The sequences are dealt onto a random graph with as many nodes and links."""
    nodes = len(original.linked)
    possible = nodes * (nodes - 1) // (1 if original.directed else 2)
    # Round a ring, the pairs one step apart, then two steps apart, …, are each pair once.
    steps, tails = np.divmod(random.choice(possible, len(original.links), replace=False), nodes)
    graph = Ends(nodes, tails.astype(np.uint32), ((tails + steps + 1) % nodes).astype(np.uint32))
    if original.is_connected:
        connect_by_moves(graph, random)
    return original.dealt_onto(graph, random)


_MODELS: dict[Reference, Callable[[Original, np.random.Generator], ContactList]] = {
    "original": lambda original, random: original.contacts,
    "equal_weight_shuffle": _equal_weight_shuffle,
    "link_shuffle": _link_shuffle,
    "time_shuffle": _time_shuffle,
    "uniform_times": _uniform_times,
    "configuration": _configuration,
    "random_network": _random_network,
}
