"""From the engines' batches to the users' tables."""

import functools
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from burstwise.contagion.experiment import Experiment
from burstwise.contagion.records.curves import Curves, statistics
from burstwise.contagion.records.vocabulary import NOBODY, Cause, Ending
from burstwise.networks.core.arrays import Array
from burstwise.networks.core.nodes import Nodes
from burstwise.results.result import Result
from burstwise.results.store import Kind, Store, unpack
from burstwise.results.summary import effects, summarise
from burstwise.results.tables import MemoryTable, Table, in_blocks, stack
from burstwise.scenarios.plan import Plan, Point

PERCENTILES = (5, 25, 50, 75, 95)

_NOT_MEASURES = ("point", "run", "network", "source", "start", "ended")
# Sums of floats depend on how they are cut up, so the summary always cuts the runs alike.
_RUNS_A_BLOCK = 1 << 16


def gather(plan: Plan, store: Store, manifest: dict[str, Any], threads: int) -> Result:
    """The result of a full store, in memory."""
    tables: dict[Kind, Table] = {}
    for kind in kinds(plan):
        pieces = (
            labelled(kind, plan, point, rows)
            for point in plan.points
            for rows in store.rows(kind, point)
        )
        tables[kind] = MemoryTable(stack(list(pieces)))
    return conclude(plan, store, tables, manifest, threads)


def kinds(plan: Plan) -> list[Kind]:
    return ["runs", "transitions"] if "transitions" in plan.scenario.record else ["runs"]


def labelled(kind: Kind, plan: Plan, point: Point, rows: Array) -> pd.DataFrame:
    """An engine's rows in the users' terms."""
    table = _runs_table if kind == "runs" else _transitions_table
    return table(point, plan.experiment(point, 0), rows)


def conclude(
    plan: Plan, store: Store, tables: dict[Kind, Table], manifest: dict[str, Any], threads: int
) -> Result:
    """Add the summary and the curves to the tables of the runs, which are read block by block."""
    measures = [name for name in tables["runs"].empty.columns if name not in _NOT_MEASURES]

    def blocks(point: Point) -> Iterator[pd.DataFrame]:
        return in_blocks(tables["runs"].select(point.index, point.scenario.runs), _RUNS_A_BLOCK)

    rows, longest = [], []
    for point in plan.points:
        row = summarise(point, blocks(point), measures)
        if baseline := plan.baseline_of(point):
            row |= effects(
                point, baseline, zip(blocks(point), blocks(baseline), strict=False), measures
            )
        rows.append(row)
        longest.append(max(block["duration"].to_numpy().max() for block in blocks(point)))
    sums = [store.sums(point.index) for point in plan.points]

    def curves(point: Point) -> list[pd.DataFrame]:
        experiment = plan.experiment(point, 0)
        return _curves_tables(point, experiment, unpack(sums[point.index]), longest[point.index])

    with ThreadPoolExecutor(threads) as pool:
        by_point = list(pool.map(curves, plan.points))
    by_group = [table for _, *tables in by_point for table in tables]
    summary = _with_keys_first(pd.DataFrame(rows), manifest["swept"])
    return Result(
        summary=summary,
        curves=stack([whole for whole, *_ in by_point]),
        group_curves=stack(by_group) if by_group else None,
        manifest=manifest,
        _runs=tables["runs"],
        _transitions=tables.get("transitions"),
        _sums=MemoryTable(summary[["point", "runs"]].assign(sums=sums)),
        _scenario=plan.scenario,
    )


def _runs_table(point: Point, experiment: Experiment, rows: Array) -> pd.DataFrame:
    columns = {name: rows[name].copy() for name in rows.dtype.names or ()}
    network = experiment.network
    labels = {
        "point": point.index,
        "run": columns["run"],
        "network": columns["run"] % point.scenario.network_draws,
        "source": _ids(network.nodes, columns["source"]),
        "start": columns["start"] + float(network.clock.origin),
        "ended": _labels(columns["ended"], [ending.name.lower() for ending in Ending]),
    }
    measures = {name: values for name, values in columns.items() if name not in labels}
    return pd.DataFrame(labels | measures, copy=False)


def _curves_tables(
    point: Point, experiment: Experiment, curves: Curves, longest: float
) -> list[pd.DataFrame]:
    """The curves of all nodes, and then those of each group."""
    times, columns = statistics(curves, point.scenario.runs, longest, PERCENTILES)
    states, groups = experiment.state_names, experiment.traits.groups

    def table(place: int, share_of_nodes: float, **group: str) -> pd.DataFrame:
        own = slice(place * len(states), (place + 1) * len(states))
        labels = {"point": point.index, **group} | {
            "state": np.repeat(np.array(states, object), len(times)),
            "time": np.tile(times, len(states)),
        }
        # In a large network a quantile is the middle of a bin, which may lie above a group's size.
        shares = {name: values.T[own].ravel() / share_of_nodes for name, values in columns.items()}
        capped = {name: np.minimum(shares[name], 1) for name in shares if name != "incidence"}
        return pd.DataFrame(labels | shares | capped)

    tables = [table(0, 1)]
    if groups is not None:
        sizes = np.bincount(groups.codes) / len(groups.codes)
        for place, (label, size) in enumerate(zip(groups.labels, sizes, strict=True), 1):
            tables.append(table(place, size, group=label))
    return tables


def _transitions_table(point: Point, experiment: Experiment, log: Array) -> pd.DataFrame:
    network = experiment.network
    return pd.DataFrame(
        {
            "point": point.index,
            "run": log["run"].astype(np.int64),
            "time": log["time"] + float(network.clock.origin),
            "node": _all_ids(network.nodes).take(log["node"]),
            "state": _labels(log["state"], experiment.state_names),
            "cause": _labels(log["cause"], [cause.name.lower() for cause in Cause]),
            "infector": _ids(network.nodes, log["infector"]),
        },
        copy=False,
    )


def _labels(codes: Array, names: Sequence[str]) -> Any:
    """Text and not categories, which would show up empty in every count and refuse to compare."""
    return pd.Series(names).array.take(codes)


def _ids(nodes: Nodes, indices: Array) -> Any:
    """The users' own ids, and null for nobody. Integers stay integers beside a null."""
    if nodes.ids.dtype == object:
        return _all_ids(nodes).take(indices, allow_fill=True)
    return pd.arrays.IntegerArray(nodes.ids[indices].astype(np.int64), indices == NOBODY)


@functools.lru_cache(maxsize=1)
def _all_ids(nodes: Nodes) -> Any:
    """With the type that all of them call for, so that every piece of a table has that type."""
    return pd.Series(nodes.ids).array if nodes.ids.dtype == object else nodes.ids


def _with_keys_first(summary: pd.DataFrame, swept: list[str]) -> pd.DataFrame:
    for key in swept:
        if summary[key].dtype == object:
            # A column of a file has one type, and a sweep may mix 0.5 with "12h".
            summary[key] = pd.Series(
                [None if pd.isna(value) else str(value) for value in summary[key]]
            )
    return summary[list(dict.fromkeys(["point", *swept, *summary.columns]))]
