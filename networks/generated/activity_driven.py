"""The activity-driven network with memory of Kim, Ha and Jeong (2019)."""

import math
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from burstwise.networks.activity import Activity, Clock, Network
from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.component import Count, NotTruthValue, Probability, Settings
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.core.streams import Purpose, stream
from burstwise.networks.distributions.power_law import Exponent, PowerLaw
from burstwise.networks.generated.activation import take_steps
from burstwise.networks.skeletons.base import NodeCount

MOST_STEPS = 100_000_000


class ActivityLaw(Settings):
    """Activities between `min` and 1, with a density in proportion to a power of the activity."""

    exponent: Exponent
    """γ: the density falls as the activity to the power -γ."""
    min: Annotated[float, Field(gt=0, lt=1), NotTruthValue] = 0.001
    """The least activity."""


class ActivityDriven(Activity):
    """At each step one node, chosen by its activity, calls a stranger or an old partner."""

    kind: Literal["activity_driven"] = "activity_driven"
    nodes: NodeCount
    """How many. Their ids are 0, 1, 2, …"""
    activity: ActivityLaw
    """How often each node is the one that calls."""
    memory_exponent: Probability = 0.0
    """β: a node that has had s contacts calls a stranger with probability s to the power -β."""
    snapshot: Count = 1
    """How many steps share each time 0, 1, 2, …"""

    def draw(self, seed: int, index: int) -> "ActivityDrivenNetwork":
        return ActivityDrivenNetwork(self, seed, index)


class ActivityDrivenNetwork(Network):
    """One endless history of calls, generated as far as anyone has needed it."""

    def __init__(self, model: ActivityDriven, seed: int, index: int) -> None:
        super().__init__(Nodes.numbered(model.nodes), Clock(span=None, unit=model.unit))
        self.model = model
        self._draw = seed, index
        self._generated: Timeline | None = None

    @cached_property
    def activities(self) -> Floats:
        from burstwise.networks.distributions.drawing import sample

        law = PowerLaw(exponent=self.model.activity.exponent, min=self.model.activity.min, max=1)
        return sample(law.sampler(), len(self.nodes), stream(*self._draw, Purpose.ACTIVITIES))

    @property
    def steps_key(self) -> int:
        return stream(*self._draw, Purpose.STEPS)

    def through(self, time: float) -> Timeline:
        """The history up to this time at least."""
        generated = self._generated
        if generated is None or generated.clock.end < time:
            generated = self._generated = Timeline(self._generate(time), unit=self.clock.unit)
        return generated

    def contacts_between(self, start: float, end: float, seed: int, run: int) -> ContactList:
        return self.through(end).contacts_between(start, end, seed, run)

    def _generate(self, time: float) -> ContactList:
        steps = (math.ceil(max(time, 0)) + 1) * self.model.snapshot
        if steps > MOST_STEPS:
            raise InputError(
                f"that takes more than {MOST_STEPS:,} steps of the activity-driven network, "
                "which is the limit. Stop sooner, with `stop.time` or `stop.share`"
            )
        callers, called = take_steps(
            self.activities.cumsum(), self.model.memory_exponent, self.steps_key, steps
        )
        times = (np.arange(steps) // self.model.snapshot).astype(np.float64)
        return ContactList(self.nodes, callers, called, times)
