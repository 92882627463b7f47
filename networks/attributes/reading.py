"""Reading the attributes of nodes from a table or a networkx graph."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from burstwise.networks.core.errors import InputError
from burstwise.networks.reading.formats.sources import load
from burstwise.networks.reading.identifiers import index_nodes, present
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.table import Form, Table, as_text

Texts = dict[str, dict[str, str]]
"""By attribute, and by the text of a node's id: the text of its value."""

_NODES = Form("node", "an id and an attribute", 2)
_ID_NAMES = ("id", "node")


def read_attributes(source: Any, options: ReadingOptions) -> Texts:
    """`source` is a path, a data frame, a networkx graph, or a dict of dicts by attribute."""
    table = _load(source if isinstance(source, Path) else _as_frame(source), options)
    found: Texts = defaultdict(dict)
    for id_column, name, column in _pairs(table, options.columns):
        ids, values = _ids(table, id_column), as_text(table.columns[column]).to_pylist()
        known = found[name]
        for row, (node, written) in enumerate(zip(ids, values, strict=True)):
            value = unicodedata.normalize("NFC", written)
            if value and known.setdefault(node, value) != value:
                raise InputError(
                    f"{table.place(row)} gives node {node} the {name} '{value}', and an earlier "
                    f"row gave it '{known[node]}'. Keep one, or pass over that column with `_` "
                    "in `columns`"
                )
    return dict(found)


def _load(source: Any, options: ReadingOptions) -> Table:
    table = load(source, _NODES, options, [])
    if table.names is None and options.columns is None and options.header_line is None:
        # Attributes need names, so the first line has them even if it looks like the others.
        table = load(source, _NODES, options.model_copy(update={"header_line": 1}), [])
    return table


def _as_frame(data: Any) -> pd.DataFrame:
    if hasattr(data, "is_directed"):
        nodes = list(data.nodes(data=True))
        names = dict.fromkeys(name for _, attributes in nodes for name in attributes)
        data = {name: {node: each[name] for node, each in nodes if name in each} for name in names}
        if not data:
            raise InputError("the nodes of the graph have no attributes. Give them some")
    if isinstance(data, Mapping) and all(isinstance(each, Mapping) for each in data.values()):
        ids = list(dict.fromkeys(node for values in data.values() for node in values))
        columns = [ids, *([values.get(node) for node in ids] for values in data.values())]
        frame = pd.DataFrame(dict(enumerate(columns)), dtype=object)
        return frame.set_axis(["id", *map(str, data)], axis="columns")
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"attributes cannot be read from {type(data).__name__}. Give a data frame, a networkx "
            "graph, or a dict such as {'role': {1157: 'nurse'}}"
        )
    has_ids = any(str(name).strip().lower() in _ID_NAMES for name in data.columns)
    return data if has_ids else data.reset_index(names="id")


def _pairs(table: Table, columns: str | None) -> Iterator[tuple[int, str, int]]:
    """For each column of values: the column of its ids, its name, and itself."""
    names = columns.replace(",", " ").split() if columns else table.names
    if not names or len(names) > len(table.columns) or "=" in (columns or ""):
        raise InputError(
            f"`columns` must name its {len(table.columns)} columns in order, as in `id role`, "
            "with `_` for one to pass over"
        )
    places = defaultdict(list)
    for place, name in enumerate(names):
        if name not in ("_", ""):
            places[name].append(place)
    id_name = next((name for name in places if name.lower() in _ID_NAMES), None)
    if len(places) < 2 or (columns and id_name is None):
        raise InputError(
            "it needs a column `id` and an attribute. Name them, as in `columns: id role`"
        )
    id_places = places.pop(id_name or next(iter(places)))
    for name, value_places in places.items():
        if len(value_places) != len(id_places):
            raise InputError(
                f"it has {len(id_places)} of ids and {len(value_places)} of {name} among its "
                "columns. Name as many of each with `columns`, as in `_ id id role role`"
            )
        for id_place, place in zip(id_places, value_places, strict=True):
            yield id_place, name, place


def _ids(table: Table, place: int) -> list[str]:
    """The ids as a contact list would read them, so that the two always match."""
    column = table.columns[place]
    if not len(table):
        raise InputError("it has no rows. Each node needs one")
    if not (filled := present(column)).all():
        raise InputError(
            f"{table.place(int(filled.argmin()))}, {table.label(place)} has no node's id. "
            "Correct it, or remove that row"
        )
    nodes, indices, _ = index_nodes(column, column, table.objects, [])
    return [str(identifier) for identifier in nodes.ids[indices].tolist()]
