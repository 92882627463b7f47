"""A contact list as a network: played once, or repeated for ever."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from burstwise.networks.activity import Activity, Clock, Network
from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.contacts.links import Links, links_of, without_duplicates
from burstwise.networks.contacts.source import ContactSource
from burstwise.networks.core.compiled import inlined
from burstwise.networks.core.component import problem
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.units import Duration, Quantity, Unit


class Timeline(Network):
    """A network that plays a list of contacts, again every `period` if that is finite."""

    def __init__(
        self,
        contacts: ContactList,
        *,
        directed: bool = False,
        period: float = math.inf,
        unit: Unit | None = None,
    ) -> None:
        first, last = float(contacts.times[0]), float(contacts.times[-1])
        span, end = (last - first, last) if period == math.inf else (period, math.inf)
        super().__init__(contacts.nodes, Clock(first, span, end, contacts.origin, unit))
        self.contacts = contacts
        self.directed = directed
        self.period = period

    @property
    def links(self) -> Links:
        return links_of(self.contacts, directed=self.directed)

    def contacts_between(self, start: float, end: float, seed: int, run: int) -> ContactList:
        contacts, first = self.contacts, self.clock.first
        if self.period < math.inf:
            cycles = np.arange(
                cycle_at(start, first, self.period), cycle_at(end, first, self.period) + 1
            )
            times = contacts.times + cycles[:, None] * self.period
            contacts = replace(
                contacts,
                senders=np.tile(contacts.senders, len(cycles)),
                receivers=np.tile(contacts.receivers, len(cycles)),
                times=np.minimum(times, first + (cycles[:, None] + 1) * self.period).ravel(),
            )
        return contacts.select((start <= contacts.times) & (contacts.times <= end))


@inlined
def repeated(time: float, cycle: int, first: float, period: float) -> float:
    """When a listed time comes round in a cycle. Rounding never carries it into the next one."""
    if period == math.inf:
        return time
    return min(time + cycle * period, first + (cycle + 1) * period)


@inlined
def cycle_at(time: float, first: float, period: float) -> int:
    """The last cycle that begins no later than `time`, or cycle 0 if the list is yet to begin."""
    if period == math.inf or time < first:
        return 0
    cycle = int((time - first) / period)
    if first + cycle * period > time:
        return cycle - 1
    return cycle + 1 if first + (cycle + 1) * period <= time else cycle


class Contacts(ContactSource, Activity):
    """A recorded list of who met whom when."""

    kind: Literal["contacts"] = "contacts"
    directed: bool = False
    """Whether a contact only carries anything from `u` to `v`."""
    periodic: bool = False
    """Whether the list starts again when it ends."""
    period: Duration | None = None
    """How often a periodic list repeats: by default, its span plus its smallest step."""
    duplicates: Literal["keep", "drop"] = "keep"
    """Whether contacts of one link at one time count separately, or as one."""

    def check(self) -> None:
        super().check()
        if self.period is not None and not self.periodic:
            raise problem("period", "only a list that repeats has a period. Add `periodic: true`")

    @property
    def is_random(self) -> bool:
        return False

    def time_unit(self) -> Unit | None:
        if self.unit is not None and isinstance(self.step, Quantity):
            # Only once the unit is known can the step be converted, and the file be read.
            return self.unit
        implied = self.read().unit
        if implied and self.unit not in (None, implied):
            raise InputError(
                f"the times of {self.name} are dates, which count in seconds. Remove `unit`; "
                "durations can still be written as 2d or 6h"
            )
        return implied or self.unit

    def draw(self, seed: int, index: int) -> Timeline:
        contacts = self.read()
        if self.duplicates == "drop":
            contacts = without_duplicates(contacts, directed=self.directed)
        period = self._period_of(contacts) if self.periodic else math.inf
        return Timeline(contacts, directed=self.directed, period=period, unit=self.time_unit())

    def _period_of(self, contacts: ContactList) -> float:
        span = float(contacts.times[-1] - contacts.times[0])
        if self.period is not None:
            if self.period < span:
                raise InputError(
                    f"a period of {self.period:.10g} is shorter than the list, which spans "
                    f"{span:.10g}. Give a longer `period`, or leave it out"
                )
            return self.period
        if span == 0:
            raise InputError(
                f"all contacts of {self.name} have one time, so nothing says how often they "
                "repeat. Give a `period`"
            )
        steps = np.diff(contacts.times)
        return span + float(steps.min(where=steps > 0, initial=span))
