"""Reading a list of contacts from a file, a data frame or arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.arrays import Floats, Integers
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.units import Quantity, Unit
from burstwise.networks.reading.formats.sources import Source
from burstwise.networks.reading.identifiers import index_nodes
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.rows import Rows, read_rows
from burstwise.networks.reading.table import counted
from burstwise.networks.reading.times import to_floats

MOST_EXPANDED_CONTACTS = 200_000_000


@dataclass(frozen=True)
class Reading:
    """Contacts, and an account of how they were read."""

    contacts: ContactList
    notes: tuple[str, ...]
    rows: int
    """The rows that were read: self-contacts count, and skipped rows do not."""
    self_loops: int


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
    unit: Unit | None = "s" if is_dated else None
    contacts = ContactList(nodes, senders, receivers, times[0], origin, unit, rows.weights)
    if self_loops:
        notes.append(f"Dropped {counted(self_loops, 'self-contact')}; their nodes stay.")
        contacts = contacts.select(between_two)

    if "end" in rows.roles:
        step = _step(options, is_dated)
        intervals, instants = _expand(contacts.times, times[1, between_two], step, notes)
        contacts = replace(contacts.select(intervals), times=instants)
    elif options.step is not None:
        raise InputError(
            "`step` expands intervals, but these contacts are instants. Leave it out, or say "
            "where the intervals are, as in `columns: u v start end`"
        )
    if (contacts.times[1:] < contacts.times[:-1]).any():
        contacts = contacts.select(np.argsort(contacts.times))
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
