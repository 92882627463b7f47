"""Links whose contacts are a sorted list, perhaps repeated."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from burstwise.fastpath.dispatch import implements
from burstwise.fastpath.links import interface
from burstwise.fastpath.links.interface import NEVER, Contact, Link, Shortlist, Window
from burstwise.fastpath.memory_layout import aligned_copy, aligned_zeros
from burstwise.networks.contacts.links import Links
from burstwise.networks.contacts.timeline import Timeline, cycle_at, repeated
from burstwise.networks.core.adjacency import Adjacency
from burstwise.networks.core.arrays import Array, Floats, Indices, Integers, signed, unsigned
from burstwise.networks.core.compiled import inlined, kernel
from burstwise.networks.core.intrinsics import prefetch
from burstwise.networks.core.streams import branch

_CONTACTS_A_ROW = 1
_NEAR = 3
_LONGEST_STRIDE = 2**60
# The least budget that a key with these top eight bits can give, which spares the logarithm.
_LEAST_BUDGET = -np.log(np.arange(1, 257) / 256) * (1 - 1e-12)


class Guide(NamedTuple):
    """How many contacts each of a node's links has had by evenly spaced times.

    A node has a row for each of its times, and a row has a count for each of its slots. One read
    of memory then stands in for a binary search on every link. A last row holds the totals.
    """

    starts: Integers
    rows: Integers
    rows_per_time: Floats
    counts: Array
    begins: Indices
    """For each slot, where the times of its link begin."""


class ListedLinks(NamedTuple):
    outgoing: Adjacency
    bounds: Indices
    times: Floats
    first: float
    period: float
    guide: Guide
    running_weights: Floats
    """For each contact, its weight and those before it on its link. Empty if none has one."""


_lowered: WeakKeyDictionary[Links, ListedLinks] = WeakKeyDictionary()


def lower_listed(timeline: Timeline) -> ListedLinks:
    links, first = timeline.links, timeline.clock.first
    if links not in _lowered:
        guide = _empty_guide(links, float(timeline.contacts.times[-1]) - first)
        times = aligned_copy(links.times)
        running = np.empty(0) if links.contact_weights is None else links.contact_weights.copy()
        if len(running):
            _accumulate(links.bounds, running)
        lowered = ListedLinks(links.outgoing, links.bounds, times, first, NEVER, guide, running)
        _fill_guide(lowered)
        _lowered[links] = lowered
    return _lowered[links]._replace(period=float(timeline.period))


def _empty_guide(links: Links, span: float) -> Guide:
    offsets = links.outgoing.offsets.astype(np.int64)
    weights = np.diff(links.bounds)[links.outgoing.links]
    strengths = np.diff(np.append(0, weights.cumsum(dtype=np.int64))[offsets])
    degrees = np.diff(offsets)
    rows = np.maximum(strengths // np.maximum(degrees * _CONTACTS_A_ROW, 1), 1)
    starts = np.append(0, np.cumsum((rows + 1) * degrees))
    # The kernel waits on memory, so the narrower the better.
    counts = aligned_zeros(starts[-1], np.uint16 if weights.max() < 2**16 else np.uint32)
    return Guide(starts, rows, rows / max(span, 1e-100), counts, links.bounds[links.outgoing.links])


@kernel
def _accumulate(bounds: Indices, weights: Floats) -> None:
    for link in range(len(bounds) - 1):
        for place in range(bounds[link] + 1, bounds[link + 1]):
            weights[place] += weights[place - 1]


@kernel
def _fill_guide(links: ListedLinks) -> None:
    guide = links.guide
    for node in range(len(guide.rows)):
        first_slot, degree = _slots(links, node)
        for column in range(degree):
            link, count = links.outgoing.links[first_slot + column], 0
            times = links.times[links.bounds[link] : links.bounds[link + 1]]
            for row in range(guide.rows[node] + 1):
                while count < len(times) and _row_at(links, node, times[count]) < row:
                    count += 1
                guide.counts[guide.starts[node] + row * degree + column] = count


@inlined
def _slots(links: ListedLinks, node: int) -> tuple[int, int]:
    """A node's first slot, and how many it has."""
    first_slot = signed(links.outgoing.offsets[node])
    return first_slot, links.outgoing.offsets[node + 1] - first_slot


@inlined
def _row_at(links: ListedLinks, node: int, listed_time: float) -> int:
    row = (listed_time - links.first) * links.guide.rows_per_time[node]
    return int(min(max(row, 0.0), links.guide.rows[node] - 1))


@inlined
def _cycle_at(links: ListedLinks, time: float) -> tuple[int, float, float]:
    """The cycle that a time is in, how far that is shifted, and a bound on the rounding there."""
    cycle = cycle_at(time, links.first, links.period)
    if cycle == 0:
        return 0, 0.0, 0.0
    shift = cycle * links.period
    return cycle, shift, 1e-15 * (abs(time) + shift + links.period)


@implements(interface.anticipate, ListedLinks)
def _anticipate(links: ListedLinks, node: int, time: float) -> None:
    first_slot, degree = _slots(links, node)
    row = _row_at(links, node, time - _cycle_at(links, time)[1])
    for line in range(3):
        prefetch(links.guide.counts, links.guide.starts[node] + row * degree + 32 * line)
    for line in range(2):
        prefetch(links.outgoing.neighbours, first_slot + 16 * line)
        prefetch(links.outgoing.links, first_slot + 16 * line)
        prefetch(links.guide.begins, first_slot + 16 * line)


@implements(interface.shortlist, ListedLinks)
def _shortlist(
    links: ListedLinks, window: Window, budgets_key: int, due: Floats, found: Shortlist
) -> int:
    # A link cannot succeed in time if its least budget outlasts the most contacts that the guide
    # allows it. That settles most links with no logarithm, no branch and no look at their times.
    first_slot, degree = _slots(links, window.node)
    before, through, wraps = _counts_around(links, window)
    neighbours, count = links.outgoing.neighbours[first_slot:], unsigned(0)
    for column in range(unsigned(degree)):
        neighbour = neighbours[column]
        least = _LEAST_BUDGET[unsigned(branch(budgets_key, neighbour)) >> unsigned(56)]
        failures = least * window.contacts_per_budget
        in_time = wraps | (failures < signed(through[column]) - signed(before[column]))
        found.slots[count], found.failures[count] = column, failures
        count += unsigned(in_time & (due[neighbour] > window.after))
    for index in range(count):
        column = found.slots[index]
        slot = found.slots[index] = first_slot + column
        passed = min(before[column] + found.failures[index], through[column] - 1.0)
        found.places[index] = links.guide.begins[slot] + int(passed)
        prefetch(links.times, found.places[index])
        prefetch(links.times, links.guide.begins[slot] + before[column])
        prefetch(links.bounds, links.outgoing.links[slot])
    return signed(count)


@inlined
def _counts_around(links: ListedLinks, window: Window) -> tuple[Array, Array, bool]:
    """The guide's rows on either side of a window, and whether it lasts into another cycle."""
    node, guide = window.node, links.guide
    cycle, shift, rounding = _cycle_at(links, window.after)
    wraps = links.period < NEVER and window.until >= links.first + (cycle + 1) * links.period
    opening = _row_at(links, node, window.after - shift - rounding)
    closing = _row_at(links, node, NEVER if wraps else window.until - shift + rounding) + 1
    start, degree = guide.starts[node], _slots(links, node)[1]
    return guide.counts[start + opening * degree :], guide.counts[start + closing * degree :], wraps


@implements(interface.narrow, ListedLinks)
def _narrow(links: ListedLinks, window: Window, due: Floats, found: Shortlist, count: int) -> int:
    """A success comes no sooner than the contact in `places`, which is often already too late."""
    cycle, kept = cycle_at(window.after, links.first, links.period), unsigned(0)
    for index in range(unsigned(count)):
        slot = found.slots[kept] = found.slots[index]
        soonest = repeated(links.times[found.places[index]], cycle, links.first, links.period)
        kept += unsigned(soonest <= min(window.until, due[links.outgoing.neighbours[slot]]))
    return signed(kept)


@inlined
def _search(links: ListedLinks, link: Link, low: int, cycle: int, after: float) -> Contact:
    """The first contact after a time in this cycle, which is at place `low` or soon after it."""
    begin, end = signed(links.bounds[link.number]), signed(links.bounds[link.number + 1])
    high, stride = low, 1
    while high < end and repeated(links.times[high], cycle, links.first, links.period) <= after:
        low, high, stride = high + 1, min(high + stride, end), 2 * stride
    while low < high:
        middle = (low + high) >> 1
        if repeated(links.times[middle], cycle, links.first, links.period) <= after:
            low = middle + 1
        else:
            high = middle
    return _numbered(links, link, cycle * (end - begin) + low - begin)


@inlined
def _numbered(links: ListedLinks, link: Link, number: int) -> Contact:
    begin = signed(links.bounds[link.number])
    weight = links.bounds[link.number + 1] - begin
    if 0 <= number < weight:
        return Contact(number, repeated(links.times[begin + number], 0, links.first, links.period))
    if links.period == NEVER:
        return Contact(number, -NEVER if number < 0 else NEVER)
    cycle, place = divmod(number, weight)
    return Contact(number, repeated(links.times[begin + place], cycle, links.first, links.period))


@implements(interface.first_contact_after, ListedLinks)
def _first_contact_after(
    links: ListedLinks, link: Link, window: Window, slot: int, known: Contact
) -> Contact:
    first_slot, degree = _slots(links, window.node)
    cycle, shift, rounding = _cycle_at(links, window.after)
    row = _row_at(links, window.node, window.after - shift - rounding)
    before = links.guide.counts[links.guide.starts[window.node] + row * degree + slot - first_slot]
    begin, end = signed(links.bounds[link.number]), signed(links.bounds[link.number + 1])
    # It is nearly always among the next few, and counting those takes no branch.
    place = nearest = begin + before
    for step in range(_NEAR):
        time = links.times[unsigned(min(nearest + step, end - 1))]
        place += repeated(time, cycle, links.first, links.period) <= window.after
    if place - nearest < _NEAR and place < end:
        return _numbered(links, link, cycle * (end - begin) + place - begin)
    return _search(links, link, nearest, cycle, window.after)


@implements(interface.skip, ListedLinks)
def _skip(links: ListedLinks, link: Link, contact: Contact, count: int, limit: float) -> Contact:
    return _numbered(links, link, contact.number + count)


@inlined
def _weight_between(links: ListedLinks, link: Link, first: int, beyond: int) -> float:
    """The total weight of the contacts with the numbers from `first` to just before `beyond`."""
    running = links.running_weights
    if not len(running):
        return float(beyond - first)
    begin, end = signed(links.bounds[link.number]), signed(links.bounds[link.number + 1])
    early_cycle, early = divmod(first, end - begin)
    late_cycle, late = divmod(beyond, end - begin)
    through_late = (late_cycle - early_cycle) * running[end - 1]
    through_late += running[begin + late - 1] if late else 0.0
    return float(through_late - (running[begin + early - 1] if early else 0.0))


@implements(interface.spend, ListedLinks)
def _spend(
    links: ListedLinks, link: Link, contact: Contact, amount: float, until: float, limit: float
) -> tuple[Contact, float]:
    # Strides double while the contacts that they cover can be afforded, and then halve.
    first, number, stride, doubling = contact.number, contact.number, 1, True
    while stride > 0:
        time = _numbered(links, link, number + stride - 1).time
        fits = time <= until and time < NEVER and stride < _LONGEST_STRIDE
        fits = fits and _weight_between(links, link, first, number + stride) <= amount
        number += stride * fits
        doubling = doubling and fits
        stride = 2 * stride if doubling else stride // 2
    reached = _numbered(links, link, number)
    overdraws = _weight_between(links, link, first, number + 1) > amount
    if reached.time > until or reached.time == NEVER:
        return reached, amount - _weight_between(links, link, first, number)
    return (reached, -1.0) if overdraws else (Contact(number, NEVER), amount)


@implements(interface.wake, ListedLinks)
def _wake(links: ListedLinks, link: Link) -> tuple[Contact, Contact]:
    before = np.nextafter(link.woke, -NEVER)
    cycle = cycle_at(before, links.first, links.period)
    following = _search(links, link, signed(links.bounds[link.number]), cycle, before)
    return _numbered(links, link, following.number - 1), following


@implements(interface.contact_before, ListedLinks)
def _contact_before(links: ListedLinks, link: Link, contact: Contact) -> Contact:
    return _numbered(links, link, contact.number - 1)
