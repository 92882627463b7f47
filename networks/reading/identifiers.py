"""Turning two columns of ids into nodes."""

import unicodedata
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from burstwise.networks.core.arrays import Flags, Indices
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.reading.table import (
    Column,
    as_flags,
    as_numpy,
    as_text,
    encode,
    is_text,
    stack,
    tidy,
)

# As pandas and numpy.savetxt write integers that were held as floats.
_WHOLE_FLOAT = r"^-?(0|[1-9]\d{0,14})\.0$|^-?\d\.\d{18}e\+(0\d|1[0-4])$"


def present(column: Column) -> Flags:
    """Which rows have an id."""
    if is_text(column):
        return as_flags(pc.binary_length(column).cast(pa.bool_()))
    return np.ones(len(column), np.bool_)


def index_nodes(
    senders: Column, receivers: Column, objects: Mapping[str, object], notes: list[str]
) -> tuple[Nodes, Indices, Indices]:
    """The nodes, and the index of each row's two ends."""
    distinct, places = encode(stack(_as_ids(senders, notes), _as_ids(receivers, notes)))
    if is_text(distinct):
        # Systems differ in whether they store an accent and its letter as one character or two.
        composed = [unicodedata.normalize("NFC", text) for text in distinct.to_pylist()]
        distinct, merged = encode(tidy(pa.chunked_array([composed])))
        places = merged[places]
    if is_text(distinct):
        texts = distinct.to_pylist()
        _note_lookalikes(texts, notes)
        ids = np.fromiter((objects.get(text, text) for text in texts), object, len(texts))
    else:
        ids = as_numpy(distinct)
    nodes, indices = Nodes.ordering(ids)
    return nodes, indices[places[: len(senders)]], indices[places[len(senders) :]]


def _as_ids(column: Column, notes: list[str]) -> Column:
    if column.type == pa.int64():
        return column
    text = as_text(column)
    if pc.all(pc.match_substring_regex(pc.unique(text), _WHOLE_FLOAT)).as_py():
        floats = text.cast(pa.float64())
        if pc.all(pc.equal(floats, pc.floor(floats))).as_py():
            notes.append(f"Ids such as {text[0]} were read as whole numbers.")
            return floats.cast(pa.int64())
    return text


def _note_lookalikes(texts: list[str], notes: list[str]) -> None:
    known = set(texts)
    twins = [(text, text.removesuffix(".0").lstrip("0")) for text in texts]
    if found := [(text, twin) for text, twin in twins if twin != text and twin in known]:
        notes.append("Ids stay as written, so {} and {} are two nodes.".format(*min(found)))
