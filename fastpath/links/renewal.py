"""Links whose contacts are worked out from their key whenever they are needed."""

from typing import NamedTuple

from burstwise.fastpath.dispatch import implements
from burstwise.fastpath.links import interface
from burstwise.fastpath.links.interface import NEVER, UNKNOWN, Contact, Link, Shortlist, Window
from burstwise.networks.core.adjacency import Adjacency
from burstwise.networks.core.arrays import Flags, Floats
from burstwise.networks.core.compiled import inlined
from burstwise.networks.core.intrinsics import prefetch
from burstwise.networks.distributions.drawing import Samplers
from burstwise.networks.generated.renewal import RenewalNetwork
from burstwise.networks.generated.renewal_process import contacts_around, gap_after, gap_samplers


class RenewalLinks(NamedTuple):
    outgoing: Adjacency
    gaps: Samplers
    cancelled: Flags
    """Skipping takes as long as there are contacts to skip, so it too has to give up."""


def lower_renewal(network: RenewalNetwork, cancelled: Flags) -> RenewalLinks:
    return RenewalLinks(network.graph.adjacency, gap_samplers(network.gaps), cancelled)


@inlined
def _next(links: RenewalLinks, link: Link, contact: Contact) -> Contact:
    gap = gap_after(links.gaps, link.key, contact.number)
    return Contact(contact.number + 1, contact.time + gap)


@implements(interface.shortlist, RenewalLinks)
def _shortlist(
    links: RenewalLinks, window: Window, budgets_key: int, due: Floats, found: Shortlist
) -> int:
    outgoing, count = links.outgoing, 0
    for slot in range(outgoing.offsets[window.node], outgoing.offsets[window.node + 1]):
        # No branch, so that the processor fetches all the neighbours at once.
        found.slots[count] = slot
        count += due[outgoing.neighbours[slot]] > window.after
    return count


@implements(interface.narrow, RenewalLinks)
def _narrow(links: RenewalLinks, window: Window, due: Floats, found: Shortlist, count: int) -> int:
    return count


@implements(interface.anticipate, RenewalLinks)
def _anticipate(links: RenewalLinks, node: int, time: float) -> None:
    first_slot = links.outgoing.offsets[node]
    prefetch(links.outgoing.neighbours, first_slot)
    prefetch(links.outgoing.neighbours, first_slot + 8)


@implements(interface.first_contact_after, RenewalLinks)
def _first_contact_after(
    links: RenewalLinks, link: Link, window: Window, slot: int, known: Contact
) -> Contact:
    contact = known
    if contact.number == UNKNOWN:
        contact = Contact(0, contacts_around(links.gaps, link.key, link.woke)[1])
    while contact.time <= window.after:
        contact = _next(links, link, contact)
    return contact


@implements(interface.skip, RenewalLinks)
def _skip(links: RenewalLinks, link: Link, contact: Contact, count: int, limit: float) -> Contact:
    while count > 0 and contact.time <= limit:
        if links.cancelled[0]:
            return Contact(contact.number, NEVER)
        contact, count = _next(links, link, contact), count - 1
    return contact


@implements(interface.spend, RenewalLinks)
def _spend(
    links: RenewalLinks, link: Link, contact: Contact, amount: float, until: float, limit: float
) -> tuple[Contact, float]:
    while contact.time <= until:
        if amount < 1 or contact.time > limit or links.cancelled[0]:
            return contact, -1.0
        contact, amount = _next(links, link, contact), amount - 1
    return contact, amount


@implements(interface.wake, RenewalLinks)
def _wake(links: RenewalLinks, link: Link) -> tuple[Contact, Contact]:
    before, following = contacts_around(links.gaps, link.key, link.woke)
    return Contact(-1, before), Contact(0, following)


@implements(interface.contact_before, RenewalLinks)
def _contact_before(links: RenewalLinks, link: Link, contact: Contact) -> Contact:
    gap = gap_after(links.gaps, link.key, contact.number - 1)
    return Contact(contact.number - 1, contact.time - gap)
