"""How runs start, and when they stop."""

from typing import Annotated, Any

from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo

from burstwise.contagion.interventions.choice import Choice
from burstwise.networks.activity import Clock
from burstwise.networks.core.component import NotTruthValue, Settings
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.moments import exactly, read_moment
from burstwise.networks.core.units import NUMBER_OR_TEXT, Duration, as_written


def _start_time(given: Any, info: ValidationInfo) -> float | str:
    try:
        return given if given == "random" else read_moment(given, info)
    except ValueError as error:
        raise ValueError(f"{error}. A start time may also be `random`, or a date") from None


StartTime = Annotated[
    float | str, PlainValidator(_start_time), PlainSerializer(as_written), NUMBER_OR_TEXT
]


class Start(Choice):
    """Who is infected first, and when. By default that is one node, drawn in each run."""

    time: StartTime | None = None
    """A time on the network's clock, a date, or `random`. By default, the first contact."""

    @property
    def sources(self) -> int:
        if self.nodes is not None:
            return len(self.nodes)
        return 1 if self.count is None else self.count

    @property
    def is_random(self) -> bool:
        """Whether every node is as likely as any other to be a source."""
        return self.nodes is None and not self.where and self.by == "random"

    def window(self, clock: Clock) -> tuple[float, float]:
        """The earliest start, counted from the clock's origin, and how much later one may be."""
        if self.time is None:
            return clock.first, 0.0
        if self.time == "random":
            if clock.span is None:
                raise InputError("this network has no span to draw from. Give a number")
            return clock.first, clock.span
        given = exactly(self.time, clock.unit)
        if abs(given - clock.origin) > 2**53:
            raise InputError(f"{self.time} is too far out for a float to tell contacts apart there")
        time = float(given - clock.origin)
        if time > clock.end:
            raise InputError(
                f"{self.time} is after the last contact, at {clock.end + clock.origin:.15g}. "
                "Start earlier, or make the list periodic"
            )
        return time, 0.0


class Stop(Settings):
    """What cuts a run short. Without either key, it lasts until its last transition."""

    time: Duration | None = None
    """This long after the start."""
    share: Annotated[float, Field(gt=0, le=1), NotTruthValue] | None = None
    """When this share of the nodes has been infected."""
