"""From the engines' batches to the users' tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from burstwise.contagion.experiment import Experiment
from burstwise.contagion.records.curves import Curves, absorb, statistics
from burstwise.contagion.records.vocabulary import NOBODY, Cause, Ending
from burstwise.networks.core.arrays import Array
from burstwise.networks.core.nodes import Nodes
from burstwise.results.manifest import describe
from burstwise.results.result import Result
from burstwise.results.summary import effects, summarise
from burstwise.scenarios.plan import Plan, Point

if TYPE_CHECKING:
    from burstwise.contagion.records.batch import Batch

PERCENTILES = (5, 25, 50, 75, 95)


@dataclass
class _Unfinished:
    """The batches of one point so far. Their curves are large, so those are merged at once."""

    curves: Curves
    runs: list[dict[str, Array]] = field(default_factory=list)
    transitions: list[Array] = field(default_factory=list)
    count: int = 0


@dataclass(frozen=True)
class _Finished:
    summary: dict[str, Any]
    measures: list[str]
    runs: pd.DataFrame
    curves: pd.DataFrame
    transitions: pd.DataFrame | None
    facts: dict[str, Any]


class Gatherer:
    """Takes batches in any order, and gives the same tables."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._unfinished: dict[int, _Unfinished] = {}
        self._finished: dict[int, _Finished] = {}

    def add(self, point: Point, experiment: Experiment, method: str, batch: "Batch") -> None:
        so_far = self._unfinished.setdefault(point.index, _Unfinished(batch.curves))
        if so_far.curves is not batch.curves:
            absorb(so_far.curves, batch.curves)
        so_far.runs.append(
            {"run": batch.runs, "source": batch.sources, "start": batch.starts}
            | {"ended": batch.endings}
            | batch.measures
        )
        if batch.transitions is not None:
            so_far.transitions.append(batch.transitions)
        so_far.count += len(batch.runs)
        if so_far.count == point.scenario.runs:
            del self._unfinished[point.index]
            runs = _runs_table(point, experiment, so_far.runs)
            network = experiment.network
            self._finished[point.index] = _Finished(
                summary=summarise(point, runs, list(batch.measures)),
                measures=list(batch.measures),
                runs=runs,
                curves=_curves_table(point, experiment, so_far.curves, runs["duration"].max()),
                transitions=_transitions_table(point, experiment, so_far.transitions),
                facts={"method": method, "nodes": len(network.nodes), "unit": network.clock.unit},
            )

    def result(self, engine: str) -> Result:
        points = [self._finished[point.index] for point in self._plan.points]
        transitions = [point.transitions for point in points if point.transitions is not None]
        swept = list(dict.fromkeys(key for point in self._plan.points for key in point.changes))
        summary = pd.DataFrame([self._summary(point) for point in self._plan.points])
        return Result(
            summary=_with_keys_first(summary, swept),
            runs=_stack([point.runs for point in points]),
            curves=_stack([point.curves for point in points]),
            transitions=_stack(transitions) if transitions else None,
            manifest=describe(self._plan, engine, swept, [point.facts for point in points]),
            _scenario=self._plan.scenario,
        )

    def _summary(self, point: Point) -> dict[str, Any]:
        ours, baseline = self._finished[point.index], self._plan.baseline_of(point)
        if baseline is None:
            return ours.summary
        pair = ours.runs, self._finished[baseline.index].runs
        return ours.summary | effects(point, baseline, [pair], ours.measures)


def _runs_table(
    point: Point, experiment: Experiment, batches: list[dict[str, Array]]
) -> pd.DataFrame:
    order = np.argsort(np.concatenate([batch["run"] for batch in batches]), kind="stable")
    columns = {
        name: np.concatenate([batch[name] for batch in batches])[order] for name in batches[0]
    }
    network = experiment.network
    labelled = {
        "point": point.index,
        "run": columns["run"],
        "network": columns["run"] % point.scenario.network_draws,
        "source": _ids(network.nodes, columns["source"]),
        "start": columns["start"] + float(network.clock.origin),
        "ended": _labels(columns["ended"], [ending.name.lower() for ending in Ending]),
    }
    measures = {name: values for name, values in columns.items() if name not in labelled}
    return pd.DataFrame(labelled | measures, copy=False)


def _curves_table(
    point: Point, experiment: Experiment, curves: Curves, longest: float
) -> pd.DataFrame:
    times, columns = statistics(curves, point.scenario.runs, longest, PERCENTILES)
    states = experiment.contagion.state_names
    labels = {
        "point": point.index,
        "state": np.repeat(np.array(states, object), len(times)),
        "time": np.tile(times, len(states)),
    }
    return pd.DataFrame(labels | {name: values.T.ravel() for name, values in columns.items()})


def _transitions_table(
    point: Point, experiment: Experiment, logs: list[Array]
) -> pd.DataFrame | None:
    if not logs:
        return None
    log, network = np.concatenate(logs), experiment.network
    log = log[np.argsort(log["run"], kind="stable")]
    return pd.DataFrame(
        {
            "point": point.index,
            "run": log["run"].astype(np.int64),
            "time": log["time"] + float(network.clock.origin),
            "node": network.nodes.ids[log["node"]],
            "state": _labels(log["state"], experiment.contagion.state_names),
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
        return pd.Series(nodes.ids).array.take(indices, allow_fill=True)
    return pd.arrays.IntegerArray(nodes.ids[indices].astype(np.int64), indices == NOBODY)


def _stack(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return tables[0] if len(tables) == 1 else pd.concat(tables, ignore_index=True)


def _with_keys_first(summary: pd.DataFrame, swept: list[str]) -> pd.DataFrame:
    for key in swept:
        if summary[key].dtype == object:
            # A column of a file has one type, and a sweep may mix 0.5 with "12h".
            summary[key] = pd.Series(
                [None if pd.isna(value) else str(value) for value in summary[key]]
            )
    return summary[list(dict.fromkeys(["point", *swept, *summary.columns]))]
