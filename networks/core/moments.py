"""A time on a network's clock, as users write it: a number, a quantity or a date."""

import re
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from burstwise.networks.core.errors import InputError
from burstwise.networks.core.units import NUMBER_OR_TEXT, Unit, as_written, read_quantity

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def read_moment(given: Any, info: ValidationInfo) -> float | str:
    """A date stays text, since its number depends on the network."""
    text = given.isoformat() if isinstance(given, date) else str(given)
    if re.match(r"[0-9]{4}-[0-9]{2}-", text):
        datetime.fromisoformat(text)
        return text
    # Integers stay whole: nanoseconds since 1970 are too many for a float.
    return int(text) if re.fullmatch("-?[0-9]+", text) else read_quantity(given, info)


Moment = Annotated[
    float | str, PlainValidator(read_moment), PlainSerializer(as_written), NUMBER_OR_TEXT
]


def exactly(moment: float | str, unit: Unit | None) -> Fraction:
    """A date counts in seconds since 1970. As in contact files, it is in UTC unless it says."""
    if not isinstance(moment, str):
        return Fraction(moment)
    if unit != "s":
        raise InputError(
            f"the date {moment} needs times in seconds since 1970. Set `unit: s`, or give a number"
        )
    stated = datetime.fromisoformat(moment)
    elapsed = stated.replace(tzinfo=stated.tzinfo or UTC) - _EPOCH
    return Fraction(elapsed // timedelta(microseconds=1), 10**6)
