"""Links whose contacts are a sorted list, perhaps repeated."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from burstwise.fastpath.dispatch import implements
from burstwise.fastpath.links import interface
from burstwise.fastpath.links.interface import NEVER, Contact, Link, Window
from burstwise.networks.contacts.links import Links
from burstwise.networks.contacts.timeline import Timeline, cycle_at, repeated
from burstwise.networks.core.adjacency import Adjacency
from burstwise.networks.core.arrays import Floats, Indices, Integers, signed
from burstwise.networks.core.compiled import inlined, kernel
from burstwise.networks.core.streams import branch

_CONTACTS_A_ROW = 2
# The least budget that a key with these top eight bits can give, which spares the logarithm.
_LEAST_BUDGET = -np.log(np.arange(1, 257) / 256) * (1 - 1e-12)


class Guide(NamedTuple):
    """Where each of a node's links stands at evenly spaced times, in place of a binary search.

    A node has a row for each of its times, and a row has a place in the links' `times` for each
    of its slots, so a single read of memory serves them all.
    """

    starts: Integers
    rows: Integers
    rows_per_time: Floats
    places: Indices
    ends: Indices
    """For each slot, the place after its link's last time."""


class ListedLinks(NamedTuple):
    outgoing: Adjacency
    bounds: Indices
    times: Floats
    first: float
    period: float
    guide: Guide


_guides: WeakKeyDictionary[Links, Guide] = WeakKeyDictionary()


def lower_listed(timeline: Timeline) -> ListedLinks:
    links, first = timeline.links, timeline.clock.first
    if links not in _guides:
        _guides[links] = _build_guide(links, first, float(timeline.contacts.times[-1]) - first)
    return ListedLinks(
        links.outgoing, links.bounds, links.times, first, float(timeline.period), _guides[links]
    )


def _build_guide(links: Links, first: float, span: float) -> Guide:
    offsets = links.outgoing.offsets.astype(np.int64)
    weights = np.diff(links.bounds)[links.outgoing.links]
    strengths = np.diff(np.append(0, weights.cumsum(dtype=np.int64))[offsets])
    degrees = np.diff(offsets)
    rows = np.maximum(strengths // np.maximum(degrees * _CONTACTS_A_ROW, 1), 1)
    starts = np.append(0, np.cumsum(rows * degrees))
    guide = Guide(
        starts=starts,
        rows=rows,
        rows_per_time=rows / (span or np.inf),
        places=np.empty(starts[-1], np.uint32),
        ends=links.bounds[1:][links.outgoing.links],
    )
    _fill_guide(ListedLinks(links.outgoing, links.bounds, links.times, first, np.inf, guide))
    return guide


@kernel
def _fill_guide(links: ListedLinks) -> None:
    guide, offsets = links.guide, links.outgoing.offsets
    for node in range(len(guide.rows)):
        first_slot = signed(offsets[node])
        degree = offsets[node + 1] - first_slot
        for column in range(degree):
            place = signed(links.bounds[links.outgoing.links[first_slot + column]])
            end = guide.ends[first_slot + column]
            for row in range(guide.rows[node]):
                while place < end and _row_at(links, node, links.times[place]) < row:
                    place += 1
                guide.places[guide.starts[node] + row * degree + column] = place


@inlined
def _row_at(links: ListedLinks, node: int, listed_time: float) -> int:
    row = (listed_time - links.first) * links.guide.rows_per_time[node]
    return int(min(max(row, 0.0), links.guide.rows[node] - 1))


@inlined
def _look_up(links: ListedLinks, window: Window) -> tuple[int, int]:
    """The cycle in which a window opens, and what to add to a slot to index the guide then."""
    cycle, time, node = cycle_at(window.after, links.first, links.period), window.after, window.node
    if cycle > 0:
        # Early by more than any rounding, since the guide must not overshoot.
        time -= cycle * links.period + 1e-15 * (abs(time) + cycle * links.period)
    first_slot = signed(links.outgoing.offsets[node])
    degree = links.outgoing.offsets[node + 1] - first_slot
    return cycle, links.guide.starts[node] + _row_at(links, node, time) * degree - first_slot


@implements(interface.shortlist, ListedLinks)
def _shortlist(
    links: ListedLinks, window: Window, budgets_key: int, due: Floats, slots: Indices
) -> int:
    # Each link's success is no earlier than its place in the guide plus its least budget. The
    # loop has no branches, so that the processor fetches those times for all links at once.
    cycle, row = _look_up(links, window)
    count, offsets, repeats = 0, links.outgoing.offsets, links.period < NEVER
    for slot in range(offsets[window.node], offsets[window.node + 1]):
        neighbour = links.outgoing.neighbours[slot]
        least = _LEAST_BUDGET[(branch(budgets_key, neighbour) >> 56) & 255]
        place = links.guide.places[row + slot] + int(min(least * window.contacts_per_budget, 4e9))
        last = signed(links.guide.ends[slot]) - 1
        time = repeated(links.times[min(place, last)], cycle, links.first, links.period)
        slots[count] = slot
        count += (time <= min(window.until, due[neighbour])) & ((place <= last) | repeats)
    return count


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
    cycle, row = _look_up(links, window)
    return _search(links, link, signed(links.guide.places[row + slot]), cycle, window.after)


@implements(interface.skip, ListedLinks)
def _skip(links: ListedLinks, link: Link, contact: Contact, count: int, limit: float) -> Contact:
    return _numbered(links, link, contact.number + count)


@implements(interface.wake, ListedLinks)
def _wake(links: ListedLinks, link: Link) -> tuple[Contact, Contact]:
    before = np.nextafter(link.woke, -NEVER)
    cycle = cycle_at(before, links.first, links.period)
    following = _search(links, link, signed(links.bounds[link.number]), cycle, before)
    return _numbered(links, link, following.number - 1), following


@implements(interface.contact_before, ListedLinks)
def _contact_before(links: ListedLinks, link: Link, contact: Contact) -> Contact:
    return _numbered(links, link, contact.number - 1)
