"""Turning two columns of ids into nodes."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from burstwise.networks.core.arrays import Flags, Indices
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.reading.table import (
    SPREADSHEET_ERROR,
    Column,
    as_flags,
    as_numpy,
    as_text,
    distinct_values,
    encode,
    is_text,
    quoted,
    stack,
    tidy,
)

# As pandas and numpy.savetxt write integers that were held as floats.
_FLOAT = r"^-?(0|[1-9]\d*)(\.0+|(\.\d+)?[eE][-+]\d\d?)$"


def present(column: Column) -> Flags:
    """Which rows have an id, and not a gap, a spreadsheet's error or the label of its totals."""
    if not is_text(column):
        return np.ones(len(column), np.bool_)
    distinct, places = encode(column)
    absent = as_flags(pc.match_substring_regex(distinct, f"^({SPREADSHEET_ERROR})?$"))
    totals = as_flags(pc.match_substring_regex(distinct, "^(Grand [Tt]otal|Total|TOTAL):?$"))
    flags: Flags = ~(absent | (totals & (np.bincount(places) == 1)))[places]
    return flags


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
        _note_surprises(texts, notes)
        ids = np.fromiter((objects.get(text, text) for text in texts), object, len(texts))
    else:
        ids = as_numpy(distinct)
    nodes, indices = Nodes.ordering(ids)
    return nodes, indices[places[: len(senders)]], indices[places[len(senders) :]]


def _as_ids(column: Column, notes: list[str]) -> Column:
    if column.type == pa.int64():
        return column
    text = as_text(column)
    distinct = distinct_values(text)
    if not pc.all(pc.match_substring_regex(distinct, _FLOAT)).as_py():
        return text
    values = np.unique(as_numpy(distinct.cast(pa.float64())))
    if len(values) < len(distinct) or (values % 1).any() or abs(values).max() > 2**53:
        return text
    notes.append(f"Ids such as {pc.min(distinct)} were read as whole numbers.")
    return text.cast(pa.float64()).cast(pa.int64())


def _note_surprises(texts: list[str], notes: list[str]) -> None:
    known = set(texts)
    twins = ((text, text.removesuffix(".0").lstrip("0")) for text in texts)
    if found := [(text, twin) for text, twin in twins if twin != text and twin in known]:
        notes.append("Ids stay as written, so {} and {} are two nodes.".format(*min(found)))
    strays = [text for text in texts if not re.fullmatch("-?[0-9]+", text)]
    if 0 < len(strays) <= len(texts) / 4:
        notes.append(
            f"The ids are numbers, except for {len(strays):,} such as {quoted(min(strays))}."
        )
