"""The options that say how to read a table of contacts."""

import zoneinfo
from typing import Annotated, Literal

from pydantic import Field, field_validator

from burstwise.networks.core.component import NotTruthValue, Settings
from burstwise.networks.core.units import Duration

DATE_ORDERS = ("dmy", "mdy", "ymd")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class ReadingOptions(Settings):
    """How to read a table of contacts. Whatever is left out is inferred."""

    columns: str | None = None
    """Which column is which: `t u v`, `u v _ t`, `u v t w`, or `u=Sender v=Recipient t=Date`."""
    member: str | None = None
    """The file to read from an archive that holds several."""
    sheet: str | None = None
    """The name of the sheet to read from a workbook that has several."""
    encoding: str | None = None
    """The encoding of the text, such as `utf-8`, `cp1252` or `shift_jis`."""
    delimiter: str | None = None
    """What separates the columns: one character, `tab`, or `space` for any run of blanks."""
    header_line: Annotated[int, Field(ge=0), NotTruthValue] | None = None
    """The line that names the columns, counted from 1, or 0 if no line does."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of the times and weights."""
    date_format: str | None = None
    """`dmy`, `mdy`, `ymd`, a pattern such as `%Y%m%d %H%M`, or `number` if times are not dates."""
    time_zone: str | None = None
    """The zone of dates that state none, such as `Europe/Paris`. UTC when left out."""
    step: Duration | None = None
    """The time between the contacts into which each interval from `start` to `end` is expanded."""
    bad_rows: Literal["error", "skip"] = "error"
    """Whether a row that cannot be read is an error, or is skipped and counted."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"'{name}' is not an encoding, as utf-8 and cp1252 are") from None
        return name

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        if given is None:
            return None
        character = _DELIMITER_NAMES.get(given, given)
        if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
            raise ValueError(f"expected one character, `tab` or `space`, not {given!r}")
        return character

    @field_validator("date_format")
    @classmethod
    def _order_or_pattern(cls, given: str | None) -> str | None:
        if given is None or given in (*DATE_ORDERS, "number") or "%" in given:
            return given
        raise ValueError(
            f"expected dmy, mdy, ymd, number, or a pattern such as %d/%m/%Y %H:%M, not '{given}'"
        )

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"'{name}' is not a time zone, as UTC and Europe/Paris are") from None
        return name
