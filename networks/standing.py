"""Each node's degree and strength, as they stand at a time or with hindsight."""

import math
from typing import Literal

import numpy as np

from burstwise.networks.activity import Network
from burstwise.networks.contacts.timeline import Timeline, cycle_at, repeated
from burstwise.networks.core.arrays import Floats, Indices, signed
from burstwise.networks.core.compiled import kernel
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.streams import Purpose, stream
from burstwise.networks.generated.activity_driven import ActivityDrivenNetwork
from burstwise.networks.generated.renewal import RenewalNetwork

Measure = Literal["degree", "strength"]
"""A node's links, in or out, and its contacts, or their total weight if they have weights."""


def standing_in_hindsight(network: Network, measure: Measure) -> Floats:
    """Over a whole list. An endless network ranks its nodes as they will rank in the long run."""
    if isinstance(network, ActivityDrivenNetwork):
        return network.activities
    if isinstance(network, Timeline):
        return _listed(network, measure, math.inf, math.inf)
    if isinstance(network, RenewalNetwork):
        return np.diff(network.graph.adjacency.offsets).astype(np.float64)
    raise _unranked(network)


def standing_at(
    network: Network, measure: Measure, time: float, start: float, seed: int, run: int
) -> Floats:
    """From the contacts up to and including a time, in a run that starts at `start`."""
    if isinstance(network, ActivityDrivenNetwork):
        network = network.through(time)
    if isinstance(network, Timeline):
        return _listed(network, measure, time, network.period)
    if not isinstance(network, RenewalNetwork):
        raise _unranked(network)
    if measure == "degree":
        # The links have been there for ever, so each has had a contact.
        return standing_in_hindsight(network, measure)
    from burstwise.networks.generated.renewal_process import count_contacts

    graph, key = network.graph, stream(seed, run, Purpose.GAPS)
    counts = count_contacts(graph, network.gaps, key, start, time)
    return _by_node(graph.tails, graph.heads, counts, graph.nodes)


def _listed(timeline: Timeline, measure: Measure, time: float, period: float) -> Floats:
    links = timeline.links
    weights = links.contact_weights if measure == "strength" else None
    amounts = np.empty(len(links))
    given = np.empty(0) if weights is None else weights
    _add_up(links.bounds, links.times, given, timeline.clock.first, period, time, amounts)
    if measure == "degree":
        amounts = np.minimum(amounts, 1)
    return _by_node(links.tails, links.heads, amounts, links.nodes)


@kernel
def _add_up(
    bounds: Indices,
    times: Floats,
    weights: Floats,
    first: float,
    period: float,
    time: float,
    amounts: Floats,
) -> None:
    """Each link's contacts up to a time, or their weights if there are any."""
    cycle = cycle_at(time, first, period)
    for link in range(len(amounts)):
        begin, end = signed(bounds[link]), signed(bounds[link + 1])
        low, high = begin, end
        while low < high:
            middle = (low + high) >> 1
            if repeated(times[middle], cycle, first, period) <= time:
                low = middle + 1
            else:
                high = middle
        amounts[link] = cycle * (end - begin) + low - begin
        if len(weights):
            amounts[link] = 0.0
            for place in range(begin, end):
                amounts[link] += weights[place] * (cycle + (place < low))


def _by_node(tails: Indices, heads: Indices, amounts: Floats, nodes: int) -> Floats:
    totals = np.bincount(tails, amounts, nodes) + np.bincount(heads, amounts, nodes)
    return totals.astype(np.float64)


def _unranked(network: Network) -> InputError:
    return InputError(
        f"the contacts of a {type(network).__name__} are not known ahead of a run, so its nodes "
        "have no degree or strength. Choose them at random, or by an attribute"
    )
