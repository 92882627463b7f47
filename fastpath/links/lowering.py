"""Choosing the arrays that stand for a network."""

import numpy as np

from burstwise.fastpath.links.listed import ListedLinks, lower_listed
from burstwise.fastpath.links.renewal import RenewalLinks, lower_renewal
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.arrays import Flags, Indices
from burstwise.networks.generated.renewal import RenewalNetwork

Lowerable = Timeline | RenewalNetwork
AnyLinks = ListedLinks | RenewalLinks


def lower(network: Lowerable, cancelled: Flags | None = None) -> AnyLinks:
    if isinstance(network, Timeline):
        return lower_listed(network)
    return lower_renewal(network, np.zeros(1, bool) if cancelled is None else cancelled)


def sleeps(network: Lowerable) -> bool:
    """Whether a link may wait until it matters. A listed link is the same whenever it wakes."""
    return isinstance(network, Timeline) or network.sleep


def ends_of(network: Lowerable) -> tuple[Indices, Indices]:
    """The tail and the head of each link."""
    links = network.links if isinstance(network, Timeline) else network.graph
    return links.tails, links.heads
