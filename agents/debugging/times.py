"""Between the model's time, which counts from the clock's origin, and the time that users see."""

import contextlib
import math
from dataclasses import replace
from datetime import date
from decimal import Decimal

from pydantic import ValidationError

from burstwise.agents.debugging.wording import figure
from burstwise.contagion.conditions import Start
from burstwise.networks.activity import Clock
from burstwise.networks.core.errors import InputError

Time = float | str | date


def stamp(time: float, clock: Clock) -> str:
    """A model's time on the network's own clock."""
    if clock.origin == 0 or time == math.inf:
        return figure(time)
    # There is an origin only when the sum is too fine for a float.
    return str(clock.origin + Decimal(figure(time)))


def read_time(given: Time, clock: Clock, now: float) -> float:
    """The model's time for anything that `start.time` takes, or for `+2d`: so long after `now`."""
    clock = replace(clock, end=math.inf)
    if isinstance(given, str) and given.startswith("+"):
        return now + read_time(given[1:], replace(clock, origin=0), now)
    if given != "random":
        with contextlib.suppress(ValidationError):
            start = Start.model_validate({"time": given}, context={"unit": clock.unit})
            return start.window(clock)[0]
    examples = "3.5, 2d or +6h" if clock.unit else "3.5 or +2; this network's times have no unit"
    raise InputError(f"'{given}' is not a time. Write one like {examples}")
