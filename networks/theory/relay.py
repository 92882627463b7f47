"""How long news waits for a link's next contact, after Kivelä and others (2012)."""

from typing import NamedTuple

from burstwise.networks.contacts.links import Links
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.errors import InputError
from burstwise.networks.distributions.base import Distribution
from burstwise.networks.links.relaying import random_relay_times, weights


def relay_time(gaps: Distribution) -> float:
    """The mean wait from a random instant to the next contact: ⟨τ²⟩ / 2⟨τ⟩. It may be infinite."""
    return gaps.moment(2) / (2 * gaps.moment(1))


def relative_relay_time(gaps: Distribution) -> float:
    """The relay time over that of Poisson contacts at the same rate."""
    return relay_time(gaps) / gaps.moment(1)


class RelayBaseline(NamedTuple):
    """What the relay time of a link can be, given only its number of contacts in a period."""

    least: float
    """With evenly spaced contacts."""
    greatest: float
    """With all contacts at one time."""
    mean: float
    """With contacts at uniformly random times."""
    variance: float
    """Between such links."""


def relay_baseline(contacts: int, period: float) -> RelayBaseline:
    """The bounds and the moments of the relay time of a link whose contacts repeat."""
    if contacts < 1 or not period > 0:
        raise InputError(
            f"{contacts} contacts in a period of {period:g} have no relay time. "
            "Give at least one contact, and a period above 0"
        )
    mean = period / (contacts + 1)
    variance = mean**2 * (contacts - 1) / ((contacts + 2) * (contacts + 3))
    return RelayBaseline(period / (2 * contacts), period / 2, mean, variance)


def triggered_relay_time(contacts: int, period: float, paired: float) -> float:
    """The mean wait from a contact of an adjacent link, if a share of contacts come in pairs."""
    if not 0 <= paired <= 1:
        raise InputError(f"`paired` is a share of the contacts, so from 0 to 1, not {paired:g}")
    return relay_baseline(contacts, period).mean * (1 - paired * (contacts - 1) / (2 * contacts))


def listed_relay_times(links: Links, period: float) -> tuple[Floats, Floats]:
    """Each link's relay time if its contacts repeat, and that over its mean at random times."""
    times = random_relay_times(links, period)
    return times, times * (weights(links) + 1) / period
