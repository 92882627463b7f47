"""Reading dates in their usual spellings, as whole ticks since 1970 in UTC."""

import contextlib
import datetime
import re

import numpy as np
import pyarrow as pa

from burstwise.networks.core.arrays import Array
from burstwise.networks.core.errors import InputError
from burstwise.networks.reading.options import DATE_ORDERS, ReadingOptions
from burstwise.networks.reading.table import Column, as_text, cast_or_fail_early, encode, quoted

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
DATE = (
    r"(?i)^\d{1,4}[-/]\d\d?[-/]\d{1,4}([ T,]|$)|^\d{1,4}\.\d\d?\.\d{1,4}([ T,]|$)|^\d{8}T\d"
    rf"|\d[-/ .]+{_MONTH}[-/ .,]+\d|\b{_MONTH}[-/ .]+\d.*\d\d|\d(st|nd|rd|th) {_MONTH}"
)
CLOCK_ALONE = r"(?i)^\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m|z|[-+]\d\d:?\d\d)?$"

# CST, BST and IST are left out, since each stands for several zones.
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONE_HOURS |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_CLOCK = re.compile(
    r"(?i)(?:T|\b)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?"
    rf"\s*(?P<half>[ap]m)?\s*(?P<zone>{'|'.join(_ZONE_HOURS)})?"
    r"\s*(?P<offset>[-+]\d\d(?::?\d\d)?)?(?: \([a-z]+\))?(?=\s|$)"
)
_BASIC_ISO = re.compile(r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)")
_ORNAMENTS = re.compile(
    r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\bat\b|(?<=sep)t\b"
)
_UNMISTAKABLE = ("%Y %m %d", "%Y %b %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%b %d %y")
_SPELLINGS = {
    "dmy": ("%d %m %Y", "%d %m %y", "%d %b %y"),
    "mdy": ("%m %d %Y", "%m %d %y"),
    "ymd": ("%y %m %d", "%y %b %d"),
}
_ORDER_NAMES = {"dmy": "day", "mdy": "month", "ymd": "year"}


def read_dates(column: Column, options: ReadingOptions, notes: list[str]) -> Array:
    """The column as datetime64 in UTC, with NaT for what is not a date."""
    if options.date_format and "%" in options.date_format:
        column = column if pa.types.is_timestamp(column.type) else _by_pattern(column, options)
    elif not pa.types.is_timestamp(column.type):
        stamps = _cast_iso(column)
        if stamps is None:
            distinct, places = encode(column)
            return _read_spelled(distinct.to_pylist(), options, notes)[places]
        column = stamps
    moments: Array = column.to_numpy()
    if column.type.tz is None:
        return _localize(moments, options, notes)
    notes.append("Times are dates with their own time zone, read as seconds since 1970 in UTC.")
    return moments


def _cast_iso(text: Column) -> Column | None:
    # Nanoseconds come last, since they reach only from 1677 to 2262.
    for unit, zone in (("us", None), ("us", "UTC"), ("ns", None), ("ns", "UTC")):
        with contextlib.suppress(pa.ArrowInvalid):
            return cast_or_fail_early(text, pa.timestamp(unit, zone))
    return None


def _by_pattern(column: Column, options: ReadingOptions) -> Column:
    import pandas as pd

    pattern = options.date_format or ""
    has_zone = "%z" in pattern.lower()
    try:
        dates = pd.to_datetime(
            as_text(column).to_pandas(), format=pattern, errors="coerce", utc=has_zone
        )
    except (ValueError, re.error) as error:
        raise InputError(f"`date_format` is not a valid pattern: {error}") from None
    return pa.chunked_array([pa.array(dates)])


def _localize(moments: Array, options: ReadingOptions, notes: list[str]) -> Array:
    """Local times in UTC. Those that a change of the clocks skips or repeats become NaT."""
    zone = options.time_zone or "UTC"
    notes.append(f"Times are dates in {zone} (`time_zone`), read as seconds since 1970 in UTC.")
    if options.time_zone is None:
        return moments

    import pandas as pd

    local = pd.DatetimeIndex(moments).tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    return local.tz_convert(None).to_numpy()


def _read_spelled(texts: list[str], options: ReadingOptions, notes: list[str]) -> Array:
    """Rewrite each date in ISO 8601, since a lenient parser would guess anew for each one."""
    import pandas as pd

    texts = [_BASIC_ISO.sub(r"\1-\2-\3T\4:\5:\6", text) for text in texts]
    clocks = [_CLOCK.search(text) for text in texts]
    days = [
        text.replace(clock[0], " ") if clock else text
        for text, clock in zip(texts, clocks, strict=True)
    ]
    calendar = _read_days(set(days), options, notes)
    times, zones = zip(*map(_iso_clock, clocks), strict=True)
    written = [
        f"{calendar[day]}T{time}{zone}" if day in calendar else ""
        for day, time, zone in zip(days, times, zones, strict=True)
    ]
    dates = pd.to_datetime(written, format="ISO8601", errors="coerce", utc=True)
    moments = dates.tz_convert(None).to_numpy(copy=True)
    is_local = np.array([not zone for zone in zones]) & ~np.isnat(moments)
    if not is_local.any():
        notes.append("Times are dates with their own time zone, read as seconds since 1970 in UTC.")
        return moments
    if any(zones) and options.time_zone is None:
        raise InputError(
            f"some dates state their time zone, but {quoted(texts[is_local.argmax()])} does not. "
            "Name its `time_zone`"
        )
    moments[is_local] = _localize(moments[is_local], options, notes)
    return moments


def _iso_clock(clock: re.Match[str] | None) -> tuple[str, str]:
    """The time of day, and the offset from UTC if one is stated."""
    if clock is None:
        return "00:00:00", ""
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"].lower() == "pm" else 0)
    zone = f"{_ZONE_HOURS[clock['zone'].upper()]:+03}" if clock["zone"] else ""
    second = (clock["second"] or "00").replace(",", ".")
    return f"{hour:02}:{clock['minute']}:{second}", clock["offset"] or zone


def _read_days(
    texts: set[str], options: ReadingOptions, notes: list[str]
) -> dict[str, datetime.date]:
    """The days that can be read, in the one order of day, month and year that suits them best."""
    plain = _read_as(texts, _UNMISTAKABLE)
    orders = [options.date_format] if options.date_format in DATE_ORDERS else DATE_ORDERS
    readings = {order: _read_as(texts - plain.keys(), _SPELLINGS[order]) for order in orders}
    best = max(readings, key=lambda order: len(readings[order]))
    for rival, days in readings.items():
        if len(days) == len(readings[best]) and days != readings[best]:
            example = min(text for text, _ in days.items() ^ readings[best].items())
            raise InputError(
                f"dates such as {quoted(example.strip())} could have the {_ORDER_NAMES[best]} or "
                f"the {_ORDER_NAMES[rival]} first. Say which with `date_format: {best}` or "
                f"`date_format: {rival}`"
            )
    if readings[best]:
        notes.append(f"Dates have the {_ORDER_NAMES[best]} first.")
    return plain | readings[best]


def _read_as(texts: set[str], patterns: tuple[str, ...]) -> dict[str, datetime.date]:
    days = {}
    for text in texts:
        words = " ".join(re.findall(r"[^-/.,\s]+", _ORNAMENTS.sub("", text)))
        for pattern in patterns:
            with contextlib.suppress(ValueError):
                days[text] = datetime.datetime.strptime(words, pattern).date()
                break
    return days
