"""The rows of a source that hold two nodes and a time, and what becomes of the others."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from burstwise.networks.core.arrays import Array, Flags, Floats
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.text import counted
from burstwise.networks.reading.assembling import Draft
from burstwise.networks.reading.formats.sources import Source, load
from burstwise.networks.reading.identifiers import index_nodes, present
from burstwise.networks.reading.names import Roles
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.roles import clock_beside, find_roles
from burstwise.networks.reading.table import CONTACTS, SKIPPING, Table, quoted, stack
from burstwise.networks.reading.times import read_times, to_floats
from burstwise.networks.reading.weights import read_weights

ID = "a node's id"
WEIGHT = "a weight: a finite number, 0 or more"


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a source that can be read, self-contacts among them."""

    table: Table
    roles: Roles
    times: Array
    """Exact, with a row for the time, or else one for the start and one for the end."""
    weights: Floats | None


class Check(NamedTuple):
    """What a column needs, and the rows in which it has it."""

    place: int
    need: str
    passed: Flags


def read_rows(source: Source, options: ReadingOptions, notes: list[str]) -> Rows:
    table = load(source, CONTACTS, options, notes)
    pa.default_memory_pool().release_unused()
    if table.ragged:
        notes.append(
            f"Skipped {counted(len(table.ragged), 'row')} with the wrong number of columns, "
            f"beginning with line {table.ragged[0]}."
        )
    if not len(table):
        raise InputError("there are no contacts. Each needs a row with two nodes and a time")
    roles = find_roles(table, options, notes)
    timing = [roles[role] for role in ("t", "start", "end") if role in roles]
    for place in timing:
        table = _join_clock(table, place, notes)
    times, readable = (
        flat.reshape(len(timing), -1)
        for flat in read_times(stack(*(table.columns[place] for place in timing)), options, notes)
    )
    checks = [Check(roles[end], ID, present(table.columns[roles[end]])) for end in "uv"]
    need = expected_time(times, options)
    checks += [Check(place, need, passed) for place, passed in zip(timing, readable, strict=True)]
    if "end" in roles:
        checks.append(Check(roles["end"], "a time not before the start", times[1] >= times[0]))
    weights = None
    if "w" in roles:
        weights = read_weights(table, roles["w"], options, notes)
        checks.append(Check(roles["w"], WEIGHT, ~np.isnan(weights)))
    good = enforce(checks, table, options, notes, lambda place, row: table.columns[place][row])
    if good.all():
        return Rows(table, roles, times, weights)
    columns = [column.filter(good) for column in table.columns]
    weights = None if weights is None else weights[good]
    return Rows(replace(table, columns=columns, lines=None), roles, times[:, good], weights)


def draft_of(rows: Rows, notes: list[str]) -> Draft:
    table, u, v = rows.table, rows.roles["u"], rows.roles["v"]
    nodes, senders, receivers = index_nodes(
        table.columns[u], table.columns[v], table.objects, notes
    )
    flat, origin = to_floats(rows.times.ravel(), notes)
    times = flat.reshape(rows.times.shape)
    ends, is_dated = times[1] if "end" in rows.roles else None, rows.times.dtype.kind == "M"
    labels = table.label(u), table.label(v)
    return Draft(nodes, senders, receivers, times[0], ends, rows.weights, origin, is_dated, labels)


def enforce(
    checks: list[Check],
    table: Table,
    options: ReadingOptions,
    notes: list[str],
    value_at: Callable[[int, int], object],
) -> Flags:
    """Which rows pass every check. One that does not is an error, unless it may be skipped."""
    good: Flags = reduce(np.logical_and, (check.passed for check in checks))
    if good.all():
        return good
    row = int(good.argmin())
    if options.bad_rows == "error" or not good.any():
        failed = next(check for check in checks if not check.passed[row])
        value = str(value_at(failed.place, row))
        cure = SKIPPING if good.any() else "No row can be read, so check `columns`"
        raise InputError(
            f"{table.place(row)}, {table.label(failed.place)} has "
            f"{quoted(value) if value else 'no value'} where it needs {failed.need}. {cure}"
        )
    notes.append(
        f"Skipped {counted(len(good) - int(good.sum()), 'row')} with a value that cannot be "
        f"read, beginning with {table.place(row)}."
    )
    return good


def _join_clock(table: Table, place: int, notes: list[str]) -> Table:
    clock = clock_beside(table, place)
    if clock is None:
        return table
    notes.append(f"The time of day for {table.label(place)} is in {table.label(clock)}.")
    columns = table.columns.copy()
    columns[place] = pc.binary_join_element_wise(columns[place], columns[clock], " ")
    return replace(table, columns=columns)


def expected_time(times: Array, options: ReadingOptions) -> str:
    if times.dtype.kind != "M":
        return "a time: a finite number, or a date (see `decimal` and `date_format`)"
    if options.time_zone is None:
        return "a date like the others (see `date_format`)"
    return f"a date (see `date_format`) that the clocks of {options.time_zone} show exactly once"
