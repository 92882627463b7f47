"""Reading a list of contacts from a file, a data frame or arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.arrays import Array, Flags, Floats, Integers
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.units import Quantity
from burstwise.networks.reading.identifiers import index_nodes, present
from burstwise.networks.reading.names import Roles
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.roles import clock_beside, find_roles
from burstwise.networks.reading.sources import Source, load
from burstwise.networks.reading.table import SKIPPING, Column, Table, counted, quoted, stack
from burstwise.networks.reading.times import read_times, to_floats

MOST_EXPANDED_CONTACTS = 200_000_000


@dataclass(frozen=True)
class Reading:
    """Contacts, and an account of how they were read."""

    contacts: ContactList
    notes: tuple[str, ...]
    rows: int
    """The rows that were read: self-contacts count, and skipped rows do not."""
    self_loops: int


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a source that can be read, self-contacts among them."""

    table: Table
    roles: Roles
    times: Array
    """Exact, with a row for the time, or else one for the start and one for the end."""


def read(source: Source, options: ReadingOptions) -> Reading:
    """Read contacts, or raise an `InputError` that names the source, the place and the cure."""
    notes: list[str] = []
    with blaming(source):
        return assemble(read_rows(source, options, notes), options, notes)


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    name = source if isinstance(source, Path) else "the contacts given"
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except MemoryError:
        raise InputError(f"{name}: it does not fit in memory. Read a part of it") from None


def read_rows(source: Source, options: ReadingOptions, notes: list[str]) -> Rows:
    table = load(source, options, notes)
    pa.default_memory_pool().release_unused()
    if not len(table):
        raise InputError("there are no contacts. Each needs a row with two nodes and a time")
    roles = find_roles(table, options, notes)
    timing = [roles[role] for role in ("t", "start", "end") if role in roles]
    written = {place: _with_clock(table, place, notes) for place in timing}
    times, readable = (
        flat.reshape(len(timing), -1)
        for flat in read_times(stack(*written.values()), options, notes)
    )
    checks = [(roles[end], "a node's id", present(table.columns[roles[end]])) for end in "uv"]
    expected = _expected_time(times, options)
    checks += [(place, expected, fine) for place, fine in zip(timing, readable, strict=True)]
    if "end" in roles:
        checks.append((roles["end"], "a time that is not before the start", times[1] >= times[0]))

    good: Flags = np.logical_and.reduce([fine for *_, fine in checks])
    if not good.all():
        row = int(good.argmin())
        if options.bad_rows == "error" or not good.any():
            place, wanted = next((place, wanted) for place, wanted, fine in checks if not fine[row])
            value = str((dict(enumerate(table.columns)) | written)[place][row])
            cure = SKIPPING if good.any() else "No row can be read, so check `columns`"
            raise InputError(
                f"{table.place(row)}, {table.label(place)} has "
                f"{quoted(value) if value else 'no value'} where it needs {wanted}. {cure}"
            )
        notes.append(
            f"Skipped {counted(len(good) - int(good.sum()), 'row')} with a value that cannot be "
            f"read, beginning with {table.place(row)}."
        )
        table = replace(table, columns=[each.filter(good) for each in table.columns], lines=None)
        times = times[:, good]
    if table.ragged:
        notes.append(
            f"Skipped {counted(len(table.ragged), 'row')} with the wrong number of columns, "
            f"beginning with line {table.ragged[0]}."
        )
    return Rows(replace(table, lines=None), roles, times)


def _with_clock(table: Table, place: int, notes: list[str]) -> Column:
    clock = clock_beside(table, place)
    if clock is None:
        return table.columns[place]
    notes.append(f"The time of day for {table.label(place)} is in {table.label(clock)}.")
    return pc.binary_join_element_wise(table.columns[place], table.columns[clock], " ")


def _expected_time(times: Array, options: ReadingOptions) -> str:
    if times.dtype.kind != "M":
        return "a time: a finite number, or a date (see `decimal` and `date_format`)"
    if options.time_zone is None:
        return "a date like the others (see `date_format`)"
    return f"a date (see `date_format`) that the clocks of {options.time_zone} show exactly once"


def assemble(rows: Rows, options: ReadingOptions, notes: list[str]) -> Reading:
    table, is_dated = rows.table, rows.times.dtype.kind == "M"
    ends = table.columns[rows.roles["u"]], table.columns[rows.roles["v"]]
    nodes, senders, receivers = index_nodes(*ends, table.objects, notes)
    flat, origin = to_floats(rows.times.ravel(), notes)
    times = flat.reshape(rows.times.shape)

    between_two = senders != receivers
    self_loops = len(table) - int(np.count_nonzero(between_two))
    if self_loops == len(table):
        raise InputError(
            f"every contact is of a node with itself, going by {table.label(rows.roles['u'])} and "
            f"{table.label(rows.roles['v'])}. If others hold the nodes, say so with `columns`"
        )
    if self_loops:
        notes.append(f"Dropped {counted(self_loops, 'self-contact')}; their nodes stay.")
        senders, receivers = senders[between_two], receivers[between_two]
        times = times[:, between_two]

    if "end" in rows.roles:
        intervals, instants = _expand(times[0], times[1], _step(options, is_dated), notes)
        senders, receivers = senders[intervals], receivers[intervals]
    elif options.step is not None:
        raise InputError(
            "`step` expands intervals, but these contacts are instants. Leave it out, or say "
            "where the intervals are, as in `columns: u v start end`"
        )
    else:
        instants = times[0]
    if (instants[1:] < instants[:-1]).any():
        order = np.argsort(instants)
        senders, receivers, instants = senders[order], receivers[order], instants[order]
    contacts = ContactList(nodes, senders, receivers, instants, origin, "s" if is_dated else None)
    return Reading(contacts, tuple(dict.fromkeys(notes)), len(table), self_loops)


def _step(options: ReadingOptions, is_dated: bool) -> float:
    if options.step is None:
        raise InputError(
            "the contacts are intervals. Give the `step` at which to expand them, or take only "
            "their starts as `t` with `columns`"
        )
    if isinstance(options.step, Quantity) and not is_dated:
        raise InputError(
            f"`step` is {options.step.text}, but the times are plain numbers. Write it as one too"
        )
    return float(options.step)


def _expand(starts: Floats, ends: Floats, step: float, notes: list[str]) -> tuple[Integers, Floats]:
    """A contact at each start and at every step before the end: its interval, and its time."""
    # Without the allowance for rounding, 0.1 to 0.4 would hold a fourth step of 0.1.
    rounding = 2 * np.spacing(np.maximum(abs(starts), abs(ends)))
    with np.errstate(over="ignore"):
        steps = np.maximum(1, np.ceil((ends - starts - rounding) / step))
    if steps.sum() > MOST_EXPANDED_CONTACTS:
        raise InputError(
            f"a `step` of {step:g} would make {steps.sum():.3g} contacts, and the limit is "
            f"{MOST_EXPANDED_CONTACTS:,}. Take a longer one"
        )
    counts = steps.astype(np.int64)
    intervals = np.repeat(np.arange(len(counts)), counts)
    taken = np.arange(len(intervals)) - (np.cumsum(counts) - counts)[intervals]
    notes.append(
        f"Expanded {counted(len(counts), 'interval')} into {counted(len(intervals), 'contact')}, "
        f"one every {step:g} from the start until before the end."
    )
    return intervals, starts[intervals] + taken * step
