"""A contact list as a network: played once, or repeated for ever."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Literal

import numpy as np

from burstwise.networks.activity import Activity, Clock, Network
from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.contacts.links import Links, links_of
from burstwise.networks.contacts.source import ContactSource
from burstwise.networks.core.blocks import blocks
from burstwise.networks.core.compiled import inlined
from burstwise.networks.core.component import problem
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.units import Duration, Quantity, Unit
from burstwise.networks.reference.models import Original, Reference
from burstwise.networks.reference.preparation import Preparation


class Timeline(Network):
    """A network that plays a list of contacts, again every `period` if that is finite.

    With `substitute`, it keeps the list's nodes and clock but plays the contacts which that
    function returns. They are made when an engine first asks for them.
    """

    def __init__(
        self,
        contacts: ContactList,
        *,
        directed: bool = False,
        period: float = math.inf,
        unit: Unit | None = None,
        substitute: Callable[[], ContactList] | None = None,
    ) -> None:
        first, last = float(contacts.times[0]), float(contacts.times[-1])
        span, end = (last - first, last) if period == math.inf else (period, math.inf)
        super().__init__(contacts.nodes, Clock(first, span, end, contacts.origin, unit))
        self.directed = directed
        self.period = period
        self._listed, self._substitute = contacts, substitute

    @cached_property
    def contacts(self) -> ContactList:
        return self._substitute() if self._substitute else self._listed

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
                contacts.select(np.tile(np.arange(len(contacts)), len(cycles))),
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


class Contacts(Preparation, ContactSource, Activity):
    """A recorded list of who met whom when."""

    kind: Literal["contacts"] = "contacts"
    periodic: bool = False
    """Whether the list starts again when it ends."""
    period: Duration | None = None
    """How often a periodic list repeats: by default, its span plus its smallest step."""
    reference: Reference = "original"
    """A reference model to play in place of the list. `network_draws` draws it afresh."""

    def check(self) -> None:
        super().check()
        if self.period is not None and not self.periodic:
            raise problem("period", "only a list that repeats has a period. Add `periodic: true`")

    @property
    def is_random(self) -> bool:
        return self.reference != "original"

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
        return self.draw_model(self.reference, seed, index)

    def draw_model(self, reference: Reference, seed: int, index: int) -> Timeline:
        """A draw of any reference model, whichever the key `reference` names."""
        original = self._prepared[0]
        return Timeline(
            original.contacts,
            directed=self.directed,
            period=original.period,
            unit=self.time_unit(),
            substitute=partial(original.draw, reference, seed, index),
        )

    def notes(self) -> tuple[str, ...]:
        """How the table was read, and what was left out."""
        return (*super().notes(), *self.omissions())

    def omissions(self) -> list[str]:
        return self._prepared[1]

    @cached_property
    def _prepared(self) -> tuple[Original, list[str]]:
        contacts, notes = self.prepare(self.read(), self.time_unit())
        period = self.period_of(contacts) if self.periodic else math.inf
        return Original(contacts, self.directed, period), notes

    def period_of(self, contacts: ContactList) -> float:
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
        steps = (
            np.diff(contacts.times[part.start : part.stop + 1]) for part in blocks(len(contacts))
        )
        return span + float(min(each.min(where=each > 0, initial=span) for each in steps))
