"""What a file of contacts holds, in a few numbers."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.arrays import Floats
from burstwise.networks.reading.assembling import assemble
from burstwise.networks.reading.contacts import blaming
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.rows import draft_of, read_rows
from burstwise.networks.reading.table import Table, encode


@dataclass(frozen=True)
class Inspection:
    """Counts of a file as it stands, in values that JSON can hold."""

    contacts: int
    """Self-contacts and repeated rows count too."""
    nodes: int
    links: int
    """The pairs of different nodes that meet, in either direction."""
    self_loops: int
    duplicates: int
    """The rows that repeat an earlier row in every column."""
    first: int | float | str
    last: int | float | str
    burstiness: float | None
    """(sd − mean) / (sd + mean) of the gaps between the contacts of each link, pooled."""
    notes: tuple[str, ...]


def inspect(path: Path, options: ReadingOptions) -> Inspection:
    notes: list[str] = []
    with blaming(path):
        rows = read_rows(path, options, notes)
        reading = assemble(draft_of(rows, notes), options, notes)
    contacts = reading.contacts
    gaps = _gaps_within_links(contacts)
    return Inspection(
        contacts=len(contacts) + reading.self_loops,
        nodes=len(contacts.nodes),
        links=len(contacts) - len(gaps),
        self_loops=reading.self_loops,
        duplicates=_repeated_rows(rows.table),
        first=_plain(rows.times.min()),
        last=_plain(rows.times.max()),
        burstiness=_burstiness(gaps),
        notes=reading.notes,
    )


def _gaps_within_links(contacts: ContactList) -> Floats:
    """Not by `links_of`, so that inspecting a file never waits for the compiler."""
    lower = np.minimum(contacts.senders, contacts.receivers).astype(np.uint64)
    links = lower << 32 | np.maximum(contacts.senders, contacts.receivers)
    order = np.argsort(links, kind="stable")
    gaps: Floats = np.diff(contacts.times[order])[np.diff(links[order]) == 0]
    return gaps


def _burstiness(gaps: Floats) -> float | None:
    if len(gaps) < 2 or not gaps.any():
        return None
    # Scaled, so that the squares can neither overflow nor vanish.
    scaled = gaps / gaps.max()
    return float((scaled.std() - scaled.mean()) / (scaled.std() + scaled.mean()))


def _repeated_rows(table: Table) -> int:
    kinds = np.zeros(len(table), np.int64)
    for column in table.columns:
        distinct, places = encode(column)
        kinds = np.unique(kinds * len(distinct) + places, return_inverse=True)[1]
    return len(table) - int(kinds.max()) - 1


def _plain(time: np.generic | Fraction) -> int | float | str:
    if isinstance(time, np.datetime64):
        seconds, _, fraction = str(time).replace("T", " ").partition(".")
        return f"{seconds}.{fraction.rstrip('0')}".rstrip(".")
    number = time.item() if isinstance(time, np.generic) else time
    return int(number) if number == int(number) else float(number)
