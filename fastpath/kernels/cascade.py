"""Memory rules: contacts come and are forgotten, and nodes fall when their resistance is spent.

A link is played only from when it can matter to a susceptible node until it no longer can.
What is stored is each link's next contact and the ends of the memories now alive, so the
kernel's memory does not grow with simulated time.
"""

import numpy as np

from burstwise.contagion.base import SUSCEPTIBLE
from burstwise.contagion.experiment import Experiment, Launches
from burstwise.contagion.luck import gaps_key, luck_of, memory_key, resistance
from burstwise.contagion.memory import INFECTED, MemoryRule, scaled
from burstwise.contagion.records import observer as records
from burstwise.contagion.records.observer import Observer
from burstwise.contagion.records.vocabulary import NOBODY, Cause, Ending
from burstwise.fastpath.agenda import Agenda, Run, isolation_time
from burstwise.fastpath.kernels.cascade_arrays import (
    WHOLE_EXPOSURE,
    CascadeArrays,
    Rule,
    Scratch,
    Setting,
)
from burstwise.fastpath.links.interface import NEVER, Contact, Link, contact_before, skip, wake
from burstwise.fastpath.links.lowering import Lowerable
from burstwise.fastpath.queues import calendar, heap
from burstwise.networks.core.arrays import Record, signed
from burstwise.networks.core.compiled import inlined, kernel
from burstwise.networks.core.intrinsics import call, prefetch
from burstwise.networks.distributions.drawing import draw

_ASLEEP = -1
_CONTACT, _FORGETTING = 0, 1
_INFECTED, _IMMUNE = -1, -2


class Cascades:
    """Runs any memory rule on a network that is listed or renewal."""

    def __init__(self, experiment: Experiment, network: Lowerable, contagion: MemoryRule) -> None:
        self._arrays = CascadeArrays(experiment, network, contagion)

    def __call__(self, launches: Launches, agenda: Agenda, observer: Observer) -> bool:
        room = self._arrays.room
        scratch = self._arrays.scratch(room)
        _simulate(self._arrays.setting, scratch, launches, agenda, observer)
        if calendar.overflowed(scratch.events):
            self._arrays.outgrow(room)
        return not calendar.overflowed(scratch.events)


@kernel
def _simulate(
    setting: Setting, scratch: Scratch, launches: Launches, agenda: Agenda, observer: Observer
) -> None:
    for row, number in enumerate(launches.runs):
        measures, luck = observer.runs[row], luck_of(launches.seed, number)
        run = Run(row, number, measures["start"], measures["deadline"], luck, agenda)
        _reset(setting, scratch, run)
        frontier, now = 0, run.start
        for step in agenda.steps[row]:
            if step["scale"] != scratch.scale[0]:
                _rescale(setting.rule, scratch, step["scale"], now)
            frontier = _play(setting, scratch, run, observer, frontier, step["time"])
            goes_on = _goes_on(setting, observer, row, frontier)
            end = min(measures["deadline"], setting.last_contact)
            if step["time"] > (end if goes_on else max(measures["latest"], now)):
                break
            now = max(step["time"], run.start)
            for node in agenda.protected[step["first"] : step["last"]]:
                frontier += _immunise(setting, scratch, run, observer, signed(node), now)
            if step["time"] < run.start:
                for source in launches.sources[row]:
                    frontier += _fall(setting, scratch, run, observer, source, now, Cause.SOURCE)
        if calendar.overflowed(scratch.events) or observer.cancelled[0]:
            return
        ending = records.ending_of(observer, row, _goes_on(setting, observer, row, frontier))
        if ending == Ending.TIME and measures["deadline"] > setting.last_contact:
            ending = Ending.LAST_CONTACT
        records.finish(observer, row, ending, setting.last_contact)


@inlined
def _reset(setting: Setting, scratch: Scratch, run: Run) -> None:
    heap.clear(scratch.falls)
    calendar.restart(scratch.events, run.start)
    scratch.scale[0] = 1.0
    for own in scratch.particulars:
        own["influence"], own["exposure"] = 0, 0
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
def _goes_on(setting: Setting, observer: Observer, row: int, frontier: int) -> bool:
    """`frontier` counts the links from infected nodes to susceptible ones."""
    stalls = setting.rule.needs_source and setting.last_contact == NEVER and frontier == 0
    return bool(observer.counts[row, SUSCEPTIBLE] > 0) and not stalls


@inlined
def _play(
    setting: Setting, scratch: Scratch, run: Run, observer: Observer, frontier: int, until: float
) -> int:
    """Play a run up to a time, or to its end if that is sooner. Returns the new frontier."""
    measures, events, rule = observer.runs[run.row], scratch.events, setting.rule
    until = min(until, setting.last_contact, np.finfo(np.float64).max)
    while until >= run.start and _goes_on(setting, observer, run.row, frontier):
        end, now = min(measures["deadline"], until), heap.first_time(scratch.falls)
        if heap.first_time(events.today) == NEVER:
            calendar.turn_towards(events, min(now, end))
            _fetch_today(scratch)
        event_time = heap.first_time(events.today)
        if min(now, event_time) > end or calendar.overflowed(events) or observer.cancelled[0]:
            break
        if event_time <= now:
            _take_event(setting, scratch, run, event_time)
            continue
        node = heap.first_item(scratch.falls)
        due = _due(scratch.nodes[node])
        heap.postpone_first(scratch.falls, due if due > now else NEVER)
        prefetch(scratch.nodes, heap.first_item(scratch.falls))
        if due <= now:
            cause = Cause.NOISE if scratch.nodes[node]["rate"] == rule.noise else Cause.EXPOSURE
            frontier += _fall(setting, scratch, run, observer, node, now, cause)
        elif _is_infected(scratch, node) and len(scratch.particulars):
            _isolate(setting, scratch, node, now)
    return frontier


@inlined
def _fetch_today(scratch: Scratch) -> None:
    """Start fetching the ends of all of today's links, so that the waits overlap."""
    today = scratch.events.today
    for place in range(heap.ROOT, today.end[0]):
        link = scratch.links[today.items[place] >> 1]
        prefetch(scratch.nodes, link["tail"])
        prefetch(scratch.nodes, link["head"])


@inlined
def _take_event(setting: Setting, scratch: Scratch, run: Run, now: float) -> None:
    today = scratch.events.today
    item = heap.first_item(today)
    heap.postpone_first(today, NEVER)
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
    _fetch_surroundings(setting, scratch, node)
    records.note_moves(observer, run.row, now, SUSCEPTIBLE, INFECTED, 1, cause)
    records.note_in_group(observer, run.row, node, SUSCEPTIBLE, INFECTED, cause, True)
    records.note_first_infections(observer, run.row, 1)
    records.log_transition(observer, run.number, now, node, INFECTED, cause, NOBODY)
    scratch.nodes[node]["total"], scratch.nodes[node]["rate"] = _INFECTED, 0.0
    if len(scratch.particulars):
        scratch.particulars[node]["influence"] = scratch.particulars[node]["infectiousness"]
        heap.remove(scratch.falls, node)
        isolated = isolation_time(run.agenda, run.row, run.luck, node, 1, now, run.deadline)
        if isolated < NEVER:
            # Just after, since a fall of that instant comes first, and may have set this off.
            heap.push(scratch.falls, node, np.nextafter(isolated, NEVER))

    outgoing, incoming, change, waking = setting.links.outgoing, setting.incoming, 0, 0
    for slot in range(incoming.offsets[node], incoming.offsets[node + 1]):
        change -= _is_infected(scratch, incoming.neighbours[slot])
    for slot in range(outgoing.offsets[node], outgoing.offsets[node + 1]):
        neighbour, number = outgoing.neighbours[slot], outgoing.links[slot]
        if not _is_susceptible(scratch, neighbour):
            continue
        change += 1
        if scratch.links[number]["strength"] > 0:
            _expose(setting.rule, scratch, neighbour, node, scratch.links[number]["strength"], now)
        waking = _rouse(scratch, number, waking)
        if setting.rule.wakes_neighbourhood and not scratch.alerted[neighbour]:
            scratch.alerted[neighbour] = True
            for other in range(incoming.offsets[neighbour], incoming.offsets[neighbour + 1]):
                waking = _rouse(scratch, incoming.links[other], waking)
    _wake_links(setting, scratch, run, waking, now)
    return change


@inlined
def _fetch_surroundings(setting: Setting, scratch: Scratch, node: int) -> None:
    """Start fetching all that a fall will read, ring by ring, so that the waits overlap."""
    outgoing, incoming = setting.links.outgoing, setting.incoming
    slots = range(outgoing.offsets[node], outgoing.offsets[node + 1])
    for slot in slots:
        prefetch(scratch.links, outgoing.links[slot])
        prefetch(scratch.nodes, outgoing.neighbours[slot])
    if not setting.rule.wakes_neighbourhood:
        return
    for slot in slots:
        prefetch(incoming.links, incoming.offsets[outgoing.neighbours[slot]])
        prefetch(incoming.neighbours, incoming.offsets[outgoing.neighbours[slot]])
    for slot in slots:
        neighbour = outgoing.neighbours[slot]
        if not scratch.alerted[neighbour]:
            for other in range(incoming.offsets[neighbour], incoming.offsets[neighbour + 1]):
                prefetch(scratch.links, incoming.links[other])
                prefetch(scratch.nodes, incoming.neighbours[other])


@inlined
def _immunise(
    setting: Setting, scratch: Scratch, run: Run, observer: Observer, node: int, now: float
) -> int:
    """Returns the change in the frontier."""
    if not _is_susceptible(scratch, node):
        return 0
    records.note_immunised(observer, run.row, run.number, now, node, run.agenda.immune_state)
    scratch.nodes[node]["total"], scratch.nodes[node]["rate"] = _IMMUNE, 0.0
    incoming, change = setting.incoming, 0
    for slot in range(incoming.offsets[node], incoming.offsets[node + 1]):
        change -= _is_infected(scratch, incoming.neighbours[slot])
    return change


@inlined
def _isolate(setting: Setting, scratch: Scratch, node: int, now: float) -> None:
    outgoing = setting.links.outgoing
    for slot in range(outgoing.offsets[node], outgoing.offsets[node + 1]):
        neighbour, strength = (
            outgoing.neighbours[slot],
            scratch.links[outgoing.links[slot]]["strength"],
        )
        if strength > 0 and _is_susceptible(scratch, neighbour):
            _expose(setting.rule, scratch, neighbour, node, -strength, now)
    scratch.particulars[node]["influence"] = 0


@inlined
def _rescale(rule: Rule, scratch: Scratch, scale: float, now: float) -> None:
    scratch.scale[0] = scale
    for node in range(len(scratch.nodes)):
        if _is_susceptible(scratch, node):
            _reconsider(rule, scratch, node, now)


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
def _is_susceptible(scratch: Scratch, node: int) -> bool:
    return bool(scratch.nodes[node]["total"] >= 0)


@inlined
def _is_infected(scratch: Scratch, node: int) -> bool:
    return bool(scratch.nodes[node]["total"] == _INFECTED)


@inlined
def _matters(setting: Setting, scratch: Scratch, link: Record) -> bool:
    if setting.directed:
        return _is_susceptible(scratch, link["head"])
    return _is_susceptible(scratch, link["head"]) or _is_susceptible(scratch, link["tail"])


@inlined
def _strengthen(setting: Setting, scratch: Scratch, link: Record, change: int, now: float) -> None:
    link["strength"] += change
    _feel(setting.rule, scratch, link["head"], link["tail"], change, now)
    if not setting.directed:
        _feel(setting.rule, scratch, link["tail"], link["head"], change, now)


@inlined
def _feel(rule: Rule, scratch: Scratch, node: int, other: int, change: int, now: float) -> None:
    if _is_susceptible(scratch, node):
        scratch.nodes[node]["total"] += change
        _expose(rule, scratch, node, other, change, now)


@inlined
def _expose(rule: Rule, scratch: Scratch, node: int, other: int, contacts: int, now: float) -> None:
    """So many more contacts with `other` count towards a node's exposure, if any do."""
    if len(scratch.particulars):
        scratch.particulars[node]["exposure"] += contacts * scratch.particulars[other]["influence"]
    else:
        scratch.nodes[node]["exposure"] += contacts * _is_infected(scratch, other)
    _reconsider(rule, scratch, node, now)


@inlined
def _reconsider(rule: Rule, scratch: Scratch, node: int, now: float) -> None:
    record = scratch.nodes[node]
    exposure, parameters, factor = float(record["exposure"]), 0, 1.0
    if len(scratch.particulars):
        own = scratch.particulars[node]
        exposure, parameters = own["exposure"] / WHOLE_EXPOSURE, own["parameters"]
        factor = own["susceptibility"] * scratch.scale[0]
    rate = call(rule.address, rule.parameters, parameters, (exposure, float(record["total"])))
    rate = scaled(rate, rule.noise, factor)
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
