"""A list of contacts, in the form that everything else works on."""

from dataclasses import dataclass, replace
from typing import Self

from burstwise.networks.core.arrays import Array, Floats, Indices
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.core.units import Unit


@dataclass(frozen=True, eq=False, repr=False)
class ContactList:
    """Who met whom when: at least one contact, none with oneself, sorted by time.

    The order of contacts that share a time means nothing. Each contact keeps its ends as they
    were written; whether that direction matters is up to the scenario.
    """

    nodes: Nodes
    senders: Indices
    receivers: Indices
    times: Floats
    """Counted from `origin`."""
    origin: int = 0
    """Zero, unless the times are too fine for a float to hold them whole."""
    unit: Unit | None = None
    """Seconds when the times were dates, which count from 1970 in UTC. Otherwise unknown."""
    weights: Floats | None = None
    """How much each contact counts, if the list says: finite, and not negative."""

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<ContactList: {len(self):,} contacts among {len(self.nodes):,} nodes>"

    def select(self, which: Array | slice) -> Self:
        """Some of the contacts, in order, among the same nodes."""
        return replace(
            self,
            senders=self.senders[which],
            receivers=self.receivers[which],
            times=self.times[which],
            weights=None if self.weights is None else self.weights[which],
        )
