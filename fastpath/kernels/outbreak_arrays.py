"""The arrays of the kernel for per-contact contagion."""

from typing import NamedTuple

import numpy as np

from burstwise.contagion.compartments import PerContact
from burstwise.contagion.experiment import Experiment
from burstwise.contagion.interventions.kinds import Scale
from burstwise.fastpath.kernels.state_table import StateTable, lower_states
from burstwise.fastpath.links.interface import NEVER, Shortlist
from burstwise.fastpath.links.lowering import AnyLinks, Lowerable, lower, sleeps
from burstwise.fastpath.queues import heap
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.adjacency import Adjacency, adjacency
from burstwise.networks.core.arrays import Array, Flags, Floats, Indices

_NODE = np.dtype(
    [
        ("state", "i4"),
        ("moves", "i4"),
        ("episodes", "i4"),
        ("infector", "i4"),
        ("woke", "f8"),  # When it first turned infectious, if it has.
        ("after", "f8"),
        ("until", "f8"),
    ]
)
# How far a link has been worked out, so that reinfection does not start again from the top.
_BOOKMARK = np.dtype(
    [("row", "i4"), ("episode", "i4"), ("successes", "i8"), ("number", "i8"), ("time", "f8")]
)
_FACTORS = np.dtype([("susceptibility", "f8"), ("infectiousness", "f8")])


class Setting(NamedTuple):
    """What all runs share."""

    links: AnyLinks
    states: StateTable
    incoming: Adjacency
    """Only for reinfection. Its `links` are the slots of the outgoing adjacency."""
    sleep: bool
    open_ended: bool
    factors: Array
    """Each node's, unless all nodes are alike."""
    contacts_differ: bool
    """Whether the hazard differs between the contacts of one link."""
    most_boost: float
    """The most by which susceptibility, weight and scale together multiply a hazard."""


class Scratch(NamedTuple):
    """What a run changes. Only the nodes that it touched are put back afterwards."""

    nodes: Array
    due: Floats
    bookmarks: Array
    queue: heap.IndexedHeap
    infected: Indices
    shortlist: Shortlist
    isolated: Floats
    """If there is isolation: from when each case is, or NaN until it turns infectious."""


def setting_for(
    experiment: Experiment, network: Lowerable, contagion: PerContact, cancelled: Flags
) -> Setting:
    links, nodes, traits = lower(network, cancelled), len(network.nodes), experiment.traits
    incoming = links.outgoing
    if contagion.reinfects:
        owners = np.repeat(np.arange(nodes, dtype=np.uint32), np.diff(links.outgoing.offsets))
        incoming = adjacency(links.outgoing.neighbours, owners, nodes, both_ways=False)
    given = {name: getattr(traits, name) for name in ("susceptibility", "infectiousness")}
    factors = np.ones(nodes * any(each is not None for each in given.values()), _FACTORS)
    for name, values in given.items():
        factors[name] = 1 if values is None else values
    scales = [each.factor for each in experiment.interventions if isinstance(each, Scale)]
    weights = network.links.contact_weights if isinstance(network, Timeline) else None
    most = [factors["susceptibility"].max(initial=0), 1 if weights is None else weights.max()]
    return Setting(
        links=links,
        states=lower_states(contagion),
        incoming=incoming,
        sleep=sleeps(network),
        open_ended=network is not experiment.network,
        factors=factors,
        contacts_differ=bool(scales) or weights is not None,
        most_boost=float(np.maximum([*most, *scales], 1).prod()),
    )


def scratch_for(setting: Setting, *, isolates: bool) -> Scratch:
    degrees = np.diff(setting.links.outgoing.offsets)
    nodes, room = len(degrees), int(degrees.max()) + 1
    return Scratch(
        nodes=np.zeros(nodes, _NODE),
        due=np.full(nodes, NEVER),
        bookmarks=np.zeros(len(setting.incoming.links) * setting.states.reinfects, _BOOKMARK),
        queue=heap.empty_indexed_heap(nodes),
        infected=np.empty(nodes, np.uint32),
        shortlist=Shortlist(np.empty(room, np.uint32), np.empty(room), np.empty(room, np.uint32)),
        isolated=np.empty(nodes * isolates),
    )
