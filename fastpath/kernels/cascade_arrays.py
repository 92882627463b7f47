"""The arrays of the kernel for memory rules."""

from typing import NamedTuple

import numpy as np

from burstwise.contagion.experiment import Experiment
from burstwise.contagion.memory import EXPOSURE_DECIMALS, MemoryRule
from burstwise.fastpath.links.lowering import AnyLinks, Lowerable, ends_of, lower, sleeps
from burstwise.fastpath.memory_layout import aligned_zeros
from burstwise.fastpath.queues import calendar, heap
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.adjacency import Adjacency
from burstwise.networks.core.arrays import Array, Floats, Indices
from burstwise.networks.core.errors import InputError
from burstwise.networks.distributions.drawing import Samplers, bundle

WHOLE_EXPOSURE = 10**EXPOSURE_DECIMALS
_MOST_EVENTS = 500_000_000

_NODE = np.dtype(
    [
        ("exposure", "i4"),
        ("total", "i4"),  # Negative once the node is no longer susceptible.
        ("rate", "f8"),
        ("since", "f8"),
        ("resistance", "f8"),  # What was left of it at `since`.
    ]
)
_LINK = np.dtype([("tail", "u4"), ("head", "u4"), ("strength", "i8"), ("next_contact", "i8")])
# Apart from the nodes, so that those stay small where all are alike.
_PARTICULARS = np.dtype(
    [
        ("susceptibility", "f8"),
        ("infectiousness", "i8"),  # Like the next two, in parts of `WHOLE_EXPOSURE`.
        ("influence", "i8"),  # What one contact with it adds to an exposure now.
        ("exposure", "i8"),
        ("parameters", "i8"),  # Where those of its rule begin.
    ]
)


class Rule(NamedTuple):
    address: int
    parameters: Floats
    noise: float
    memory: Samplers
    horizon: float
    forgets_by_horizon: bool
    wakes_all: bool
    wakes_neighbourhood: bool
    needs_source: bool


class Setting(NamedTuple):
    """What all runs share."""

    links: AnyLinks
    incoming: Adjacency
    tails: Indices
    heads: Indices
    directed: bool
    listed: bool
    last_contact: float
    rule: Rule


class Scratch(NamedTuple):
    nodes: Array
    alerted: Array
    links: Array
    waking: Indices
    falls: heap.IndexedHeap
    """For a susceptible node a time that is no later than its fall, which is put off only when
    it comes up. For an infected one, when it is isolated."""
    events: calendar.Calendar
    particulars: Array
    """Each node's, unless all follow the one rule throughout."""
    scale: Floats
    """A single number: the scale that is in force."""


class CascadeArrays:
    """The setting of an experiment, and scratch arrays with as much room as has proved needful."""

    def __init__(self, experiment: Experiment, network: Lowerable, contagion: MemoryRule) -> None:
        links, (tails, heads) = lower(network), ends_of(network)
        self._nodes = len(network.nodes)
        self._particulars, parameters = _particulars(experiment, contagion)
        rule = Rule(
            address=contagion.rate_function().address,
            parameters=parameters,
            noise=float(contagion.noise),
            memory=bundle([contagion.memory.sampler()]),
            horizon=contagion.horizon,
            forgets_by_horizon=contagion.memory.survival(contagion.horizon) == 0,
            wakes_all=contagion.wakes == "always" or not sleeps(network),
            wakes_neighbourhood=contagion.wakes == "neighbourhood",
            needs_source=contagion.needs_source,
        )
        if isinstance(network, Timeline):
            incoming, directed = network.links.incoming, network.directed
            mean_gap = (network.clock.span or 1) * len(tails) / len(network.contacts)
        else:
            incoming, directed, mean_gap = links.outgoing, False, network.gaps.moment(1)
        listed = isinstance(network, Timeline)
        self.setting = Setting(
            links, incoming, tails, heads, directed, listed, network.clock.end, rule
        )
        mean_memory = contagion.memory.moment(1)
        self._lap = 2 * max(mean_gap, mean_memory)
        # With more days than this, their open pages no longer fit in the cache.
        self._days = min(1 << (len(tails) // 16).bit_length(), 1 << 12)
        self.room = 4096 + int(1.5 * len(tails) * (1 + min(mean_memory / mean_gap, 10)))

    def scratch(self, room: int) -> Scratch:
        links = len(self.setting.tails)
        return Scratch(
            nodes=aligned_zeros(self._nodes, _NODE),
            alerted=np.empty(self._nodes, bool),
            links=aligned_zeros(links, _LINK),
            waking=np.empty(links, np.uint32),
            falls=heap.empty_indexed_heap(self._nodes),
            events=calendar.empty_calendar(room, self._days, self._lap),
            particulars=self._particulars.copy(),
            scale=np.ones(1),
        )

    def outgrow(self, room: int) -> None:
        if room >= _MOST_EVENTS:
            raise InputError(
                f"more than {_MOST_EVENTS:,} contacts are remembered at once, which is the limit. "
                "Use a shorter memory, or a smaller network"
            )
        self.room = min(4 * room, _MOST_EVENTS)


def _particulars(experiment: Experiment, rule: MemoryRule) -> tuple[Array, Floats]:
    """Each node's particulars, and the parameters of the rule at each threshold in turn."""
    traits, parameters = experiment.traits, rule.rate_function().parameters
    arrays = traits.susceptibility, traits.infectiousness, traits.thresholds
    if not experiment.interventions and all(each is None for each in arrays):
        return np.zeros(0, _PARTICULARS), parameters
    particulars = np.zeros(len(experiment.network.nodes), _PARTICULARS)
    particulars["susceptibility"] = 1 if traits.susceptibility is None else traits.susceptibility
    infectiousness = 1 if traits.infectiousness is None else traits.infectiousness
    particulars["infectiousness"] = np.rint(infectiousness * WHOLE_EXPOSURE)
    if traits.thresholds is not None:
        thresholds, places = np.unique(traits.thresholds, return_inverse=True)
        rows = [rule.rate_function_at(threshold).parameters for threshold in thresholds.tolist()]
        particulars["parameters"] = np.cumsum([0, *map(len, rows)])[places]
        parameters = np.concatenate(rows)
    return particulars, parameters
