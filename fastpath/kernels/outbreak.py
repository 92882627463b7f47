"""Per-contact contagion in Dijkstra's order, which visits only the links of infectious nodes.

The queue holds one time for a node: its earliest infection so far if it is susceptible, or else
the end of its state. A node that turns infectious offers each neighbour the contact at which
that link's budget runs out. Offers lie strictly in the future, so the order in which the
changes of one instant are taken makes no difference.
"""

import numpy as np

from burstwise.contagion.base import SUSCEPTIBLE
from burstwise.contagion.compartments import PerContact
from burstwise.contagion.experiment import Experiment, Launches
from burstwise.contagion.luck import budget, budgets_key, claim, gaps_key, luck_of
from burstwise.contagion.records import observer as records
from burstwise.contagion.records.observer import Observer
from burstwise.contagion.records.vocabulary import NOBODY, Cause
from burstwise.fastpath.agenda import Agenda, Run, isolation_time
from burstwise.fastpath.kernels.outbreak_arrays import Scratch, Setting, scratch_for, setting_for
from burstwise.fastpath.kernels.state_table import next_state, stay
from burstwise.fastpath.links.interface import (
    NEVER,
    UNKNOWN,
    Contact,
    Link,
    Window,
    anticipate,
    first_contact_after,
    narrow,
    shortlist,
    skip,
    spend,
)
from burstwise.fastpath.links.lowering import AnyLinks, Lowerable
from burstwise.fastpath.queues import heap
from burstwise.networks.core.arrays import Flags, Integers, signed
from burstwise.networks.core.compiled import inlined, kernel
from burstwise.networks.core.intrinsics import prefetch

_NOT_SUSCEPTIBLE = -NEVER
_MOST_FAILURES = 2.0**61


class Outbreaks:
    """Runs any per-contact contagion on a network that is listed or renewal."""

    def __init__(
        self, experiment: Experiment, network: Lowerable, contagion: PerContact, cancelled: Flags
    ) -> None:
        self._setting = setting_for(experiment, network, contagion, cancelled)

    def __call__(self, launches: Launches, agenda: Agenda, observer: Observer) -> bool:
        scratch = scratch_for(self._setting, isolates=agenda.isolations.size > 0)
        # Runs that start close together read the same contacts, which then stay in the cache.
        # A log, however, has to be in the order of the runs.
        rows = (
            np.arange(len(launches.runs))
            if len(observer.log)
            else np.argsort(launches.times, kind="stable")
        )
        _simulate(self._setting, scratch, launches, rows, agenda, observer)
        return True


@kernel
def _simulate(
    setting: Setting,
    scratch: Scratch,
    launches: Launches,
    rows: Integers,
    agenda: Agenda,
    observer: Observer,
) -> None:
    queue = scratch.queue
    for row in rows:
        number = launches.runs[row]
        measures, luck = observer.runs[row], luck_of(launches.seed, number)
        run = Run(row, number, measures["start"], measures["deadline"], luck, agenda)
        # Sources come just before the start, so that their offers too lie in the future.
        time = np.nextafter(run.start, -NEVER)
        for source in launches.sources[row]:
            scratch.due[source], scratch.nodes[source]["infector"] = _NOT_SUSCEPTIBLE, NOBODY
            heap.push(queue, source, time)
        for step in agenda.steps[row]:
            while time <= min(step["time"], measures["deadline"]) and time < NEVER:
                if observer.cancelled[0]:
                    return
                _move(setting, scratch, run, observer, signed(heap.first_item(queue)), time)
                time = heap.first_time(queue)
            is_over = time == NEVER and measures["infectious"] == 0
            if step["time"] > (measures["latest"] if is_over else measures["deadline"]):
                break
            for node in agenda.protected[step["first"] : step["last"]]:
                _immunise(scratch, run, observer, signed(node), max(step["time"], run.start))
            time = heap.first_time(queue)
        would_go_on = time < NEVER or (setting.open_ended and _could_spread(setting, observer, row))
        records.finish(observer, row, records.ending_of(observer, row, would_go_on), NEVER)
        _reset(scratch, run, measures["ever_infected"])


@inlined
def _immunise(scratch: Scratch, run: Run, observer: Observer, node: int, now: float) -> None:
    if scratch.due[node] != _NOT_SUSCEPTIBLE:
        scratch.due[node] = _NOT_SUSCEPTIBLE
        heap.remove(scratch.queue, node)
        records.note_immunised(observer, run.row, run.number, now, node, run.agenda.immune_state)


@inlined
def _move(
    setting: Setting, scratch: Scratch, run: Run, observer: Observer, node: int, after: float
) -> None:
    """Take the node at the head of the queue into its next state."""
    now = max(after, run.start)
    states, record = setting.states, scratch.nodes[node]
    old = record["state"]
    new = record["state"] = next_state(states, old, run.luck, node, record["moves"])
    record["moves"] += 1
    until = now + stay(states, new, run.luck, node, record["moves"])
    cause, infector = Cause.TIMER, NOBODY
    if old == SUSCEPTIBLE:
        infector = record["infector"]
        cause = Cause.SOURCE if infector == NOBODY else Cause.CONTACT
    scratch.due[node] = NEVER if new == SUSCEPTIBLE else _NOT_SUSCEPTIBLE
    closes = (
        min(until, _isolated_from(setting, scratch, run, node, old, now))
        if len(scratch.isolated)
        else until
    )
    window = Window(node, after, closes, _contacts_per_budget(setting, node, new))
    shortlisted = _open_window(setting, scratch, run, window, now) if states.infectious[new] else 0

    # The books are kept now, while the shortlisted links are on their way from memory.
    heap.postpone_first(scratch.queue, until)
    _look_ahead(setting, scratch, now)
    records.note_moves(observer, run.row, now, old, new, 1, cause)
    records.log_transition(observer, run.number, now, node, new, cause, infector)
    records.note_in_group(observer, run.row, node, old, new, cause, record["moves"] == 1)
    if record["moves"] == 1:
        scratch.infected[observer.runs[run.row]["ever_infected"]] = node
        records.note_first_infections(observer, run.row, 1)

    if shortlisted:
        shortlisted = narrow(setting.links, window, scratch.due, scratch.shortlist, shortlisted)
    for slot in scratch.shortlist.slots[:shortlisted]:
        _offer(setting, scratch, run, window, signed(slot), after)
    if new == SUSCEPTIBLE:
        _invite_offers(setting, scratch, run, node, now)


@inlined
def _isolated_from(
    setting: Setting, scratch: Scratch, run: Run, node: int, old: int, now: float
) -> float:
    """When a node that has just moved was or will be isolated, if it has been infectious."""
    record = scratch.nodes[node]
    if old == SUSCEPTIBLE:
        scratch.isolated[node] = np.nan
    if np.isnan(scratch.isolated[node]):
        if not setting.states.infectious[record["state"]]:
            return NEVER
        scratch.isolated[node] = isolation_time(
            run.agenda, run.row, run.luck, node, record["moves"], now, run.deadline
        )
    return float(scratch.isolated[node])


@inlined
def _contacts_per_budget(setting: Setting, node: int, state: int) -> float:
    contacts = float(setting.states.contacts_per_budget[state])
    return (
        _divided(contacts, setting.factors[node]["infectiousness"])
        if len(setting.factors)
        else contacts
    )


@inlined
def _divided(contacts: float, factor: float) -> float:
    """A factor of zero stops even a contact that is sure to infect."""
    return contacts / factor if factor > 0 else NEVER


@inlined
def _look_ahead(setting: Setting, scratch: Scratch, now: float) -> None:
    """Start fetching the next node, and the four that compete to follow it."""
    queue = scratch.queue
    anticipate(setting.links, heap.first_item(queue), now)
    for place in range(heap.ROOT + 1, heap.ROOT + 5):
        prefetch(scratch.nodes, queue.items[place])
        prefetch(setting.links.outgoing.offsets, queue.items[place])


@inlined
def _open_window(setting: Setting, scratch: Scratch, run: Run, window: Window, now: float) -> int:
    """A node turns infectious. Returns how many of its links are worth a closer look."""
    record = scratch.nodes[window.node]
    record["episodes"] += 1
    if record["episodes"] == 1:
        record["woke"] = now
    record["after"], record["until"] = window.after, window.until
    if window.contacts_per_budget == NEVER:
        return 0
    key = budgets_key(run.luck, window.node, record["episodes"], 0)
    at_best = Window(
        window.node, window.after, window.until, window.contacts_per_budget / setting.most_boost
    )
    return shortlist(setting.links, at_best, key, scratch.due, scratch.shortlist)


@inlined
def _invite_offers(setting: Setting, scratch: Scratch, run: Run, node: int, now: float) -> None:
    """A node is susceptible again, so its infectious neighbours have another chance."""
    incoming = setting.incoming
    for place in range(incoming.offsets[node], incoming.offsets[node + 1]):
        neighbour = signed(incoming.neighbours[place])
        span = scratch.nodes[neighbour]
        contacts_per_budget = _contacts_per_budget(setting, neighbour, span["state"])
        if contacts_per_budget < NEVER and span["until"] > now:
            window = Window(neighbour, span["after"], span["until"], contacts_per_budget)
            _offer(setting, scratch, run, window, signed(incoming.links[place]), now)


@inlined
def _offer(
    setting: Setting, scratch: Scratch, run: Run, window: Window, slot: int, after: float
) -> None:
    """Queue the link's first success after a time, unless its target has an earlier one."""
    target = setting.links.outgoing.neighbours[slot]
    time = _next_success(setting, scratch, run, window, slot, after)
    if time > min(window.until, scratch.due[target]) or time == NEVER:
        return
    record = scratch.nodes[target]
    if time < scratch.due[target]:
        scratch.due[target], record["infector"] = time, window.node
        heap.bring_forward(scratch.queue, target, time)
    elif claim(run.luck, target, record["moves"], window.node) < claim(
        run.luck, target, record["moves"], record["infector"]
    ):
        record["infector"] = window.node


@inlined
def _next_success(
    setting: Setting, scratch: Scratch, run: Run, window: Window, slot: int, after: float
) -> float:
    links, node, reinfects = setting.links, window.node, setting.states.reinfects
    target, episode = links.outgoing.neighbours[slot], scratch.nodes[node]["episodes"]
    contacts_per_budget = window.contacts_per_budget
    if len(setting.factors):
        contacts_per_budget = _divided(
            contacts_per_budget, setting.factors[target]["susceptibility"]
        )
        if contacts_per_budget == NEVER:
            return NEVER
    woke = scratch.nodes[node]["woke"] if setting.sleep else run.start
    contact, successes = Contact(UNKNOWN, NEVER), -1
    if reinfects:
        if scratch.nodes[target]["episodes"] > 0:
            woke = min(woke, scratch.nodes[target]["woke"])
        mark = scratch.bookmarks[slot]
        if mark["row"] == run.row + 1:
            contact = Contact(mark["number"], mark["time"])
            successes = mark["successes"] if mark["episode"] == episode else -1
    link = Link(signed(links.outgoing.links[slot]), gaps_key(run.luck, node, target), woke)
    if successes < 0:
        contact = first_contact_after(links, link, window, slot, contact)
    # A contact past the time limit is as good as a success there: the run is cut short either way.
    limit = min(window.until, run.deadline)
    while successes < 0 or contact.time <= after:
        successes += 1
        failures = 0.0
        if contacts_per_budget > 0:
            failures = budget(run.luck, node, episode, successes, target) * contacts_per_budget
        jump = 0 if setting.contacts_differ else int(min(failures, _MOST_FAILURES))
        contact = skip(links, link, contact, jump + (successes > 0), limit)
        if setting.contacts_differ:
            contact = _exhaust(links, run, link, contact, failures, window.until)
    if reinfects:
        mark = scratch.bookmarks[slot]
        mark["row"], mark["episode"], mark["successes"] = run.row + 1, episode, successes
        mark["number"], mark["time"] = contact
    return contact.time


@inlined
def _exhaust(
    links: AnyLinks, run: Run, link: Link, contact: Contact, failures: float, until: float
) -> Contact:
    """The contact, from this one on, at which weights and scales add up to more than `failures`.

    If none does by `until`, the one returned is after that.
    """
    for step in run.agenda.steps[run.row]:
        if contact.time > until or contact.time == NEVER:
            break
        if contact.time > step["time"]:
            continue
        if step["scale"] == 0 and step["time"] == NEVER:
            return Contact(contact.number, NEVER)
        amount, end = _divided(failures, step["scale"]), min(step["time"], until)
        contact, left = spend(links, link, contact, amount, end, run.deadline)
        if left < 0:
            break
        failures = left * step["scale"] if step["scale"] > 0 else failures
    return contact


@inlined
def _could_spread(setting: Setting, observer: Observer, row: int) -> bool:
    """Whether the infection would go on if everyone met everyone, as in time they do."""
    for state, contacts_per_budget in enumerate(setting.states.contacts_per_budget):
        if contacts_per_budget < NEVER and observer.counts[row, state] > 0:
            return bool(observer.counts[row, SUSCEPTIBLE] > 0)
    return False


@inlined
def _reset(scratch: Scratch, run: Run, infected: int) -> None:
    for step in run.agenda.steps[run.row]:
        for node in run.agenda.protected[step["first"] : step["last"]]:
            scratch.due[node] = NEVER
    for place in range(heap.ROOT, scratch.queue.end[0]):
        scratch.due[scratch.queue.items[place]] = NEVER
    heap.clear(scratch.queue)
    for node in scratch.infected[:infected]:
        record = scratch.nodes[node]
        record["state"], record["moves"], record["episodes"] = SUSCEPTIBLE, 0, 0
        scratch.due[node] = NEVER
