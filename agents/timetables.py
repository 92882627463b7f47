"""When a link has its contacts."""

import bisect
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from burstwise.networks.contacts.timeline import cycle_at, repeated
from burstwise.networks.distributions.drawing import Samplers
from burstwise.networks.generated.renewal_process import contacts_around, gap_after


class Contact(NamedTuple):
    """One of a link's contacts. They are numbered in order of time."""

    number: int
    time: float
    weight: float = 1.0
    """What multiplies its hazard."""


class Timetable(ABC):
    """The contacts of one link, seen from the time at which it wakes."""

    length: float = math.inf
    """One more than the number of its last contact."""

    @abstractmethod
    def upcoming(self, woke: float) -> Iterator[Contact]:
        """The contacts from that time on."""

    @abstractmethod
    def past(self, woke: float) -> Iterator[Contact]:
        """The contacts before that time, the latest first."""

    def weight_from(self, number: int) -> float:
        """The total weight of the contact with this number, and of all that follow it."""
        return self.length - number


class ListedTimes(Timetable):
    """Given times, which come again every `period` if that is finite.

    `first` is the first time of the whole list, at which each cycle begins.
    """

    def __init__(
        self,
        times: list[float],
        first: float = 0,
        period: float = math.inf,
        weights: list[float] | None = None,
    ) -> None:
        self.times = times
        self.weights = weights or [1.0] * len(times)
        self.first = first
        self.period = period
        self.length = len(times) if period == math.inf else math.inf

    def contact(self, number: int) -> Contact:
        cycle, place = divmod(number, len(self.times))
        time = repeated(self.times[place], cycle, self.first, self.period)
        return Contact(number, time, self.weights[place])

    def weight_from(self, number: int) -> float:
        if self.period == math.inf:
            return sum(self.weights[number:])
        return math.inf if any(self.weights) else 0

    def upcoming(self, woke: float) -> Iterator[Contact]:
        numbers = itertools.count(self._number_from(woke))
        return map(self.contact, itertools.takewhile(lambda at: at < self.length, numbers))

    def past(self, woke: float) -> Iterator[Contact]:
        last = self._number_from(woke) - 1
        numbers = range(last, -1, -1) if self.period == math.inf else itertools.count(last, -1)
        return (contact for contact in map(self.contact, numbers) if contact.time < woke)

    def _number_from(self, time: float) -> int:
        numbers = range((cycle_at(time, self.first, self.period) + 1) * len(self.times))
        return bisect.bisect_left(numbers, time, key=lambda number: self.contact(number).time)


class RenewalTimes(Timetable):
    """Contacts at independent gaps, already in their steady state when the link wakes."""

    def __init__(self, gaps: Samplers, key: int) -> None:
        self.gaps = gaps
        self.key = key

    def upcoming(self, woke: float) -> Iterator[Contact]:
        _, time = contacts_around(self.gaps, self.key, woke)
        for number in itertools.count():
            yield Contact(number, time)
            time += gap_after(self.gaps, self.key, number)

    def past(self, woke: float) -> Iterator[Contact]:
        time, _ = contacts_around(self.gaps, self.key, woke)
        for number in itertools.count(-1, -1):
            yield Contact(number, time)
            time -= gap_after(self.gaps, self.key, number - 1)
