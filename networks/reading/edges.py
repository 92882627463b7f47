"""Reading an edge list: a table with the two ends of a link in each row."""

from pathlib import Path

import numpy as np

from burstwise.networks.core.arrays import Integers
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.reading import names
from burstwise.networks.reading.contacts import blaming
from burstwise.networks.reading.formats.sources import load
from burstwise.networks.reading.identifiers import index_nodes, present
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.table import LINKS, Table


def read_edges(path: Path, columns: str | None) -> tuple[Nodes, tuple[Integers, Integers]]:
    """The nodes, and the indices of the two ends of each row. Self-loops and repeats stay."""
    with blaming(path):
        table = load(path, LINKS, ReadingOptions(columns=columns), [])
        if not len(table):
            raise InputError("there are no links. Each needs a row with two nodes")
        first, second = _find_ends(table, columns)
        for place in (first, second):
            filled = present(table.columns[place])
            if not filled.all():
                raise InputError(
                    f"{table.place(int(filled.argmin()))}, {table.label(place)} has no node's id. "
                    "Correct it, or say which columns hold the nodes with `columns`"
                )
        nodes, tails, heads = index_nodes(table.columns[first], table.columns[second], {}, [])
    return nodes, (tails.astype(np.int64), heads.astype(np.int64))


def _find_ends(table: Table, columns: str | None) -> tuple[int, int]:
    """The columns that are stated, or named as a pair, or else the first two."""
    if columns is not None:
        roles = names.stated_roles(columns, table, LINKS)
        return roles["u"], roles["v"]
    header = table.names or []
    has_row_numbers = len(header) > 2 and names.names_row_numbers(header[0])
    return names.named_ends(header) or ((1, 2) if has_row_numbers else (0, 1))
