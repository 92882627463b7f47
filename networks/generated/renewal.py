"""A static skeleton with an independent, stationary renewal process on each link."""

from functools import cached_property
from typing import Literal

from burstwise.networks.activity import Activity, Clock, Network
from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.streams import Purpose, generator, stream
from burstwise.networks.distributions import AnyDistribution
from burstwise.networks.skeletons import AnySkeleton
from burstwise.networks.skeletons.base import Graph


class Renewal(Activity):
    """Each link of a skeleton has contacts at independent gaps, drawn afresh in every run."""

    kind: Literal["renewal"] = "renewal"
    skeleton: AnySkeleton
    """The static graph."""
    gaps: AnyDistribution
    """The time from one contact of a link to its next."""
    sleep: bool = True
    """Whether a link has no contacts until it can matter. This changes no distribution."""

    @property
    def is_random(self) -> bool:
        return self.skeleton.is_random

    def draw(self, seed: int, index: int) -> "RenewalNetwork":
        return RenewalNetwork(self, seed, index)


class RenewalNetwork(Network):
    """One draw of the skeleton. The contacts on it belong to the run."""

    def __init__(self, activity: Renewal, seed: int, index: int) -> None:
        super().__init__(activity.skeleton.node_ids(), Clock(unit=activity.unit))
        self.gaps = activity.gaps
        self.sleep = activity.sleep
        self._skeleton = activity.skeleton
        self._draw = seed, index

    @cached_property
    def graph(self) -> Graph:
        random = generator(*self._draw, Purpose.SKELETON)
        return Graph.simplify(len(self.nodes), self._skeleton.pairs(random))

    def contacts_between(self, start: float, end: float, seed: int, run: int) -> ContactList:
        """The contacts of a run whose links are all awake from `start`."""
        from burstwise.networks.generated.renewal_process import list_contacts

        key = stream(seed, run, Purpose.GAPS)
        return ContactList(self.nodes, *list_contacts(self.graph, self.gaps, key, start, end))
