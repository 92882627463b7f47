"""Choosing the arrays that stand for a network."""

from burstwise.fastpath.links.listed import ListedLinks, lower_listed
from burstwise.fastpath.links.renewal import RenewalLinks, lower_renewal
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.arrays import Indices
from burstwise.networks.generated.renewal import RenewalNetwork

Lowerable = Timeline | RenewalNetwork
AnyLinks = ListedLinks | RenewalLinks


def lower(network: Lowerable) -> AnyLinks:
    return lower_listed(network) if isinstance(network, Timeline) else lower_renewal(network)


def sleeps(network: Lowerable) -> bool:
    """Whether a link may wait until it matters. A listed link is the same whenever it wakes."""
    return isinstance(network, Timeline) or network.sleep


def ends_of(network: Lowerable) -> tuple[Indices, Indices]:
    """The tail and the head of each link."""
    links = network.links if isinstance(network, Timeline) else network.graph
    return links.tails, links.heads
