"""Memory rules: contacts come and are forgotten, and nodes fall when their resistance is spent.

A link is played only from when it can matter to a susceptible node until it no longer can.
What is stored is each link's next contact and the ends of the memories now alive, so the
kernel's memory does not grow with simulated time.
"""

from typing import NamedTuple

import numpy as np

from burstwise.contagion.base import SUSCEPTIBLE
from burstwise.contagion.experiment import Launches
from burstwise.contagion.luck import Luck, gaps_key, luck_of, memory_key, resistance
from burstwise.contagion.memory import INFECTED, MemoryRule
from burstwise.contagion.records import observer as records
from burstwise.contagion.records.observer import Observer
from burstwise.contagion.records.vocabulary import NOBODY, Cause, Ending
from burstwise.fastpath.links.interface import NEVER, Contact, Link, contact_before, skip, wake
from burstwise.fastpath.links.lowering import AnyLinks, Lowerable, ends_of, lower, sleeps
from burstwise.fastpath.queues import calendar, heap
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.adjacency import Adjacency
from burstwise.networks.core.arrays import Array, Floats, Indices, Record, signed
from burstwise.networks.core.compiled import inlined, kernel
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.intrinsics import call, prefetch
from burstwise.networks.distributions.drawing import Samplers, bundle, draw

_ASLEEP = -1
_CONTACT, _FORGETTING = 0, 1
_MOST_EVENTS = 500_000_000

_NODE = np.dtype(
    [
        ("exposure", "i4"),
        ("total", "i4"),  # Negative once the node is infected.
        ("rate", "f8"),
        ("since", "f8"),
        ("resistance", "f8"),  # What was left of it at `since`.
    ]
)
_LINK = np.dtype([("tail", "u4"), ("head", "u4"), ("strength", "i8"), ("next_contact", "i8")])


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
    """For each node a time that is no later than its fall. It is put off only when it comes up."""
    events: calendar.Calendar


class Run(NamedTuple):
    row: int
    number: int
    start: float
    luck: Luck


class Cascades:
    """Runs any memory rule on a network that is listed or renewal."""

    def __init__(self, network: Lowerable, contagion: MemoryRule) -> None:
        rate, links = contagion.rate_function(), lower(network)
        listed = isinstance(network, Timeline)
        rule = Rule(
            address=rate.address,
            parameters=rate.parameters,
            noise=float(contagion.noise),
            memory=bundle([contagion.memory.sampler()]),
            horizon=contagion.horizon,
            forgets_by_horizon=contagion.memory.survival(contagion.horizon) == 0,
            wakes_all=contagion.wakes == "always" or not sleeps(network),
            wakes_neighbourhood=contagion.wakes == "neighbourhood",
            needs_source=contagion.needs_source,
        )
        tails, heads = ends_of(network)
        if isinstance(network, Timeline):
            incoming, directed = network.links.incoming, network.directed
            mean_gap = (network.clock.span or 1) * len(tails) / len(network.contacts)
        else:
            incoming, directed, mean_gap = links.outgoing, False, network.gaps.moment(1)
        self._setting = Setting(
            links, incoming, tails, heads, directed, listed, network.clock.end, rule
        )
        mean_memory = contagion.memory.moment(1)
        self._lap = 2 * max(mean_gap, mean_memory)
        self._days = min(1 << (len(tails) // 16).bit_length(), 1 << 14)
        self._room = 4096 + int(1.5 * len(tails) * (1 + min(mean_memory / mean_gap, 10)))

    def __call__(self, launches: Launches, observer: Observer) -> bool:
        links, room = len(self._setting.tails), self._room
        scratch = Scratch(
            nodes=np.empty(observer.nodes, _NODE),
            alerted=np.empty(observer.nodes, bool),
            # One to spare, for looking ahead in an empty queue.
            links=np.zeros(links + 1, _LINK),
            waking=np.empty(links, np.uint32),
            falls=heap.empty_indexed_heap(observer.nodes),
            events=calendar.empty_calendar(room, self._days, self._lap),
        )
        _simulate(self._setting, scratch, launches, observer)
        if not calendar.overflowed(scratch.events):
            return True
        if room >= _MOST_EVENTS:
            raise InputError(
                f"more than {_MOST_EVENTS:,} contacts are remembered at once, which is the limit. "
                "Use a shorter memory, or a smaller network"
            )
        self._room = min(4 * room, _MOST_EVENTS)
        return False


@kernel
def _simulate(setting: Setting, scratch: Scratch, launches: Launches, observer: Observer) -> None:
    for row, number in enumerate(launches.runs):
        run = Run(row, number, launches.times[row], luck_of(launches.seed, number))
        _reset(setting, scratch, run)
        frontier = 0
        for source in launches.sources[row]:
            frontier += _fall(setting, scratch, run, observer, source, run.start, Cause.SOURCE)
        ending = _play(setting, scratch, run, observer, frontier)
        if calendar.overflowed(scratch.events) or observer.cancelled[0]:
            return
        records.finish(observer, row, ending, setting.last_contact)


@inlined
def _reset(setting: Setting, scratch: Scratch, run: Run) -> None:
    heap.clear(scratch.falls)
    calendar.restart(scratch.events, run.start)
    for node in range(len(scratch.nodes)):
        record = scratch.nodes[node]
        record["exposure"], record["total"], record["rate"] = 0, 0, 0.0
        record["since"], record["resistance"] = run.start, resistance(run.luck, node)
        scratch.alerted[node] = False
        _reconsider(setting.rule, scratch, node, run.start)
    for number in range(len(setting.tails)):
        link = scratch.links[number]
        link["tail"], link["head"] = setting.tails[number], setting.heads[number]
        link["strength"], scratch.waking[number] = _ASLEEP, number
    if setting.rule.wakes_all:
        _wake_links(setting, scratch, run, len(setting.tails), run.start)


@inlined
def _play(
    setting: Setting, scratch: Scratch, run: Run, observer: Observer, frontier: int
) -> Ending:
    """Play a run out. `frontier` counts the links from infected nodes to susceptible ones."""
    measures, events, rule = observer.runs[run.row], scratch.events, setting.rule
    can_stall = rule.needs_source and setting.last_contact == NEVER
    while observer.counts[run.row, SUSCEPTIBLE] > 0 and not (can_stall and frontier == 0):
        end = min(measures["deadline"], setting.last_contact)
        now = heap.first_time(scratch.falls)
        if heap.first_time(events.today) == NEVER:
            calendar.turn_towards(events, min(now, end))
            for place in range(heap.ROOT, events.today.end[0]):
                prefetch(scratch.links, events.today.items[place] >> 1)
        event_time = heap.first_time(events.today)
        given_up = calendar.overflowed(events) or observer.cancelled[0]
        if min(now, event_time) > min(end, np.finfo(np.float64).max) or given_up:
            ending = records.ending_of(observer, run.row, True)
            ran_out = ending == Ending.TIME and measures["deadline"] > setting.last_contact
            return Ending.LAST_CONTACT if ran_out else ending
        if event_time <= now:
            _take_event(setting, scratch, run, event_time)
            continue
        node = heap.first_item(scratch.falls)
        due = _due(scratch.nodes[node])
        heap.postpone_first(scratch.falls, due if due > now else NEVER)
        if due <= now:
            cause = Cause.NOISE if scratch.nodes[node]["rate"] == rule.noise else Cause.EXPOSURE
            frontier += _fall(setting, scratch, run, observer, node, now, cause)
    return records.ending_of(observer, run.row, False)


@inlined
def _take_event(setting: Setting, scratch: Scratch, run: Run, now: float) -> None:
    today = scratch.events.today
    item = heap.first_item(today)
    heap.postpone_first(today, NEVER)
    upcoming = scratch.links[heap.first_item(today) >> 1]
    prefetch(scratch.nodes, upcoming["tail"])
    prefetch(scratch.nodes, upcoming["head"])
    number, kind = item >> 1, item & 1
    record = scratch.links[number]
    if not _matters(setting, scratch, record):
        return
    if kind == _CONTACT:
        link = Link(number, gaps_key(run.luck, record["tail"], record["head"]), now)
        contact = Contact(record["next_contact"], now)
        _remember(setting, scratch, run, number, contact, -NEVER)
        _expect(scratch, number, skip(setting.links, link, contact, 1, NEVER))
    _strengthen(setting, scratch, record, 1 if kind == _CONTACT else -1, now)


@kernel
def _fall(
    setting: Setting,
    scratch: Scratch,
    run: Run,
    observer: Observer,
    node: int,
    now: float,
    cause: int,
) -> int:
    """Infect a node. Returns the change in the frontier."""
    records.note_moves(observer, run.row, now, SUSCEPTIBLE, INFECTED, 1, cause)
    records.note_first_infections(observer, run.row, 1)
    records.log_transition(observer, run.number, now, node, INFECTED, cause, NOBODY)
    scratch.nodes[node]["total"], scratch.nodes[node]["rate"] = -1, 0.0

    outgoing, incoming, change, waking = setting.links.outgoing, setting.incoming, 0, 0
    for slot in range(incoming.offsets[node], incoming.offsets[node + 1]):
        change -= _is_infected(scratch, incoming.neighbours[slot])
    for slot in range(outgoing.offsets[node], outgoing.offsets[node + 1]):
        neighbour, number = outgoing.neighbours[slot], outgoing.links[slot]
        if _is_infected(scratch, neighbour):
            continue
        change += 1
        if scratch.links[number]["strength"] > 0:
            scratch.nodes[neighbour]["exposure"] += scratch.links[number]["strength"]
            _reconsider(setting.rule, scratch, neighbour, now)
        waking = _rouse(scratch, number, waking)
        if setting.rule.wakes_neighbourhood and not scratch.alerted[neighbour]:
            scratch.alerted[neighbour] = True
            for other in range(incoming.offsets[neighbour], incoming.offsets[neighbour + 1]):
                prefetch(scratch.nodes, incoming.neighbours[other])
                waking = _rouse(scratch, incoming.links[other], waking)
    _wake_links(setting, scratch, run, waking, now)
    return change


@inlined
def _rouse(scratch: Scratch, number: int, waking: int) -> int:
    """Add a link to those about to wake if it is asleep. Returns how many those are."""
    if scratch.links[number]["strength"] != _ASLEEP:
        return waking
    scratch.links[number]["strength"], scratch.waking[waking] = 0, number
    return waking + 1


@inlined
def _wake_links(setting: Setting, scratch: Scratch, run: Run, count: int, now: float) -> None:
    """Fill the memory of each waking link from its past, and queue its next contact."""
    rule = setting.rule
    # A listed link has been there all along, so it may remember what it did at the start.
    oldest = (run.start if setting.listed and not rule.forgets_by_horizon else now) - rule.horizon
    for number in scratch.waking[:count]:
        record, strength = scratch.links[number], 0
        link = Link(signed(number), gaps_key(run.luck, record["tail"], record["head"]), now)
        contact, following = wake(setting.links, link)
        while contact.time >= oldest:
            # Before a periodic list begins, a run has a wrapped past but no contacts of its own.
            if contact.number >= 0 or contact.time < run.start or not setting.listed:
                strength += _remember(setting, scratch, run, number, contact, now)
            contact = contact_before(setting.links, link, contact)
        _expect(scratch, number, following)
        record["strength"] = 0
        if strength > 0:
            _strengthen(setting, scratch, record, strength, now)


@inlined
def _remember(
    setting: Setting, scratch: Scratch, run: Run, number: int, contact: Contact, beyond: float
) -> bool:
    """Queue the forgetting of a contact, if it is remembered beyond a time."""
    record = scratch.links[number]
    key = memory_key(run.luck, record["tail"], record["head"], contact.number)
    forgotten = contact.time + draw(setting.rule.memory, 0, key)
    if forgotten > beyond:
        calendar.schedule(scratch.events, 2 * number + _FORGETTING, forgotten)
    return forgotten > beyond


@inlined
def _expect(scratch: Scratch, number: int, contact: Contact) -> None:
    scratch.links[number]["next_contact"] = contact.number
    if contact.time < NEVER:
        calendar.schedule(scratch.events, 2 * number + _CONTACT, contact.time)


@inlined
def _is_infected(scratch: Scratch, node: int) -> bool:
    return bool(scratch.nodes[node]["total"] < 0)


@inlined
def _matters(setting: Setting, scratch: Scratch, link: Record) -> bool:
    if setting.directed:
        return not _is_infected(scratch, link["head"])
    return not (_is_infected(scratch, link["head"]) and _is_infected(scratch, link["tail"]))


@inlined
def _strengthen(setting: Setting, scratch: Scratch, link: Record, change: int, now: float) -> None:
    link["strength"] += change
    _feel(setting.rule, scratch, link["head"], link["tail"], change, now)
    if not setting.directed:
        _feel(setting.rule, scratch, link["tail"], link["head"], change, now)


@inlined
def _feel(rule: Rule, scratch: Scratch, node: int, other: int, change: int, now: float) -> None:
    if not _is_infected(scratch, node):
        scratch.nodes[node]["total"] += change
        scratch.nodes[node]["exposure"] += change * _is_infected(scratch, other)
        _reconsider(rule, scratch, node, now)


@inlined
def _reconsider(rule: Rule, scratch: Scratch, node: int, now: float) -> None:
    record = scratch.nodes[node]
    rate = call(
        rule.address, rule.parameters, 0, (float(record["exposure"]), float(record["total"]))
    )
    if rate != record["rate"]:
        record["resistance"] = max(
            record["resistance"] - record["rate"] * (now - record["since"]), 0.0
        )
        rose = rate > record["rate"]
        record["rate"], record["since"] = rate, now
        if rose:
            heap.bring_forward(scratch.falls, node, _due(record))


@inlined
def _due(node: Record) -> float:
    return float(node["since"] + node["resistance"] / node["rate"]) if node["rate"] > 0 else NEVER
