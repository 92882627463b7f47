"""What every kind of temporal network provides."""

import math
from abc import abstractmethod
from dataclasses import dataclass

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.component import Component
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.core.units import Unit


@dataclass(frozen=True)
class Clock:
    """A network's time. The engines count it from `origin`, and results add that back."""

    first: float = 0.0
    """When runs start unless the scenario says otherwise."""
    span: float | None = 0.0
    """A random start falls within this much time after `first`. None if it has no meaning."""
    end: float = math.inf
    """The time of the last contact, if there is a last one."""
    origin: int = 0
    unit: Unit | None = None


class Network:
    """One draw of a temporal network, which many runs can share."""

    def __init__(self, nodes: Nodes, clock: Clock) -> None:
        self.nodes = nodes
        self.clock = clock

    def contacts_between(self, start: float, end: float, seed: int, run: int) -> ContactList:
        """The contacts of one run, from `start` to `end` inclusive."""
        raise InputError(f"a {type(self).__name__} cannot list its contacts ahead of a run")


class Activity(Component):
    """The `network` of a scenario: a rule for who meets whom, when."""

    unit: Unit | None = None
    """What the network's times count. It lets durations be written as `2d` or `6h`."""

    @abstractmethod
    def draw(self, seed: int, index: int) -> Network:
        """The network with this index. Costly work is best left until an engine asks for it."""

    def time_unit(self) -> Unit | None:
        """The unit, whether it was given or the data implies it."""
        return self.unit

    @property
    def is_random(self) -> bool:
        """Whether one draw differs from the next."""
        return True
