"""A link, which brings its two ends into contact from time to time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import mesa

from burstwise.agents.node import NodeAgent
from burstwise.agents.scheduler import Phase
from burstwise.agents.timetables import Contact, Timetable

if TYPE_CHECKING:
    from burstwise.agents.model import ContagionModel


@dataclass
class Budget:
    """The hazard that contacts in one direction have yet to spend before one succeeds."""

    left: float
    successes: int


class EdgeAgent(mesa.Agent):  # type: ignore[misc]
    """One link. It is asleep at first, and once awake it schedules only its next contact."""

    model: "ContagionModel"

    def __init__(
        self,
        model: "ContagionModel",
        tail: NodeAgent,
        head: NodeAgent,
        timetable: Timetable,
        *,
        directed: bool = False,
    ) -> None:
        super().__init__(model)
        self.tail, self.head = tail, head
        self.timetable = timetable
        self.directions = [(tail, head)] if directed else [(tail, head), (head, tail)]
        """Each way in which a contact can infect, as sender and receiver."""
        for sender, receiver in self.directions:
            sender.outgoing[receiver] = receiver.incoming[sender] = self
        self.is_awake = False
        self.next_contact: Contact | None = None
        self._upcoming: Iterator[Contact] = iter(())

        self.budgets: dict[NodeAgent, Budget] = {}
        """Under a per-contact contagion: one for each end that is infectious."""
        self.strength = 0
        """Under a memory rule: how many of its contacts are still remembered."""

    def __repr__(self) -> str:
        return f"<Edge from {self.tail.name!r} to {self.head.name!r}>"

    def wake(self) -> None:
        """Start having contacts, unless it already does."""
        if not self.is_awake:
            self.is_awake = True
            self.model.contagion.on_wake(self)
            self._upcoming = self.timetable.upcoming(self.model.time)
            self.schedule_next_contact()

    def schedule_next_contact(self) -> None:
        self.next_contact = next(self._upcoming, None)
        if self.next_contact is not None:
            self.model.scheduler.at(self.next_contact.time, self.fire, Phase.CONTACTS)

    def fire(self) -> None:
        """One contact between the two ends."""
        assert self.next_contact is not None
        self.model.contagion.on_contact(self, self.next_contact)
        self.schedule_next_contact()

    def forget(self) -> None:
        """One of its contacts fades from memory."""
        self.strength -= 1
        self.model.contagion.on_forgetting(self)

    @property
    def weight_left(self) -> float:
        """The total weight of the contacts that are still to come, which may be infinite."""
        upcoming = self.next_contact
        return 0 if upcoming is None else self.timetable.weight_from(upcoming.number)
