"""Checking that the two engines make the same runs."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from burstwise.running.sweep import Progress, tables_of
from burstwise.scenarios.loading import as_scenario
from burstwise.scenarios.plan import Plan
from burstwise.scenarios.scenario import Scenario

_TOLERANCE = 1e-9
_DEFAULT_RUNS = 10


@dataclass(frozen=True)
class Crosscheck:
    """What was compared, and the first difference if there was one."""

    runs: int
    transitions: int
    difference: str | None


def crosscheck(
    scenario: Scenario | str | Path, *, runs: int | None = None, progress: Progress | None = None
) -> Crosscheck:
    """Run both engines, and compare their transitions, measures and curves.

    The agents are slow, so by default this takes only the first ten runs of each point.
    """
    scenario = as_scenario(scenario)
    scenario = scenario.changed(
        {"runs": min(scenario.runs, _DEFAULT_RUNS) if runs is None else runs}
    )
    plan = Plan(scenario)
    fast = tables_of(plan.recording("transitions"), "fast")
    agents = tables_of(plan.recording("transitions"), "agents", progress)
    # Without transitions to record, the fast path may choose another kernel.
    unrecorded = tables_of(plan.recording(), "fast")
    assert fast.transitions is not None
    assert agents.transitions is not None
    starts = agents.transitions.merge(agents.runs, on=["point", "run"], how="left")["start"]
    differences = (
        _first_difference("transitions", fast.transitions, agents.transitions, starts),
        _first_difference("runs", fast.runs, agents.runs),
        _first_difference("runs", unrecorded.runs, agents.runs),
        _first_difference("curves", unrecorded.curves, agents.curves),
    )
    return Crosscheck(
        len(agents.runs), len(agents.transitions), next(filter(None, differences), None)
    )


def _first_difference(
    table: str, fast: pd.DataFrame, agents: pd.DataFrame, starts: "pd.Series[float] | None" = None
) -> str | None:
    shared = min(len(fast), len(agents))
    differs = np.zeros(shared + 1, bool)
    differs[shared] = len(fast) != len(agents)
    for column in agents:
        ours, theirs = fast[column].iloc[:shared], agents[column].iloc[:shared]
        same = (ours == theirs).fillna(False) | (ours.isna() & theirs.isna())
        if pd.api.types.is_float_dtype(theirs):
            scale = theirs if starts is None else theirs - starts.iloc[:shared]
            same |= (ours - theirs).abs() <= _TOLERANCE * scale.abs()
        differs[:shared] |= ~same.to_numpy(bool)
    if not differs.any():
        return None
    row = int(differs.argmax())
    return (
        f"The {table} first differ in row {row}.\n"
        f"  fast:   {_describe(fast, row)}\n"
        f"  agents: {_describe(agents, row)}"
    )


def _describe(table: pd.DataFrame, row: int) -> str:
    if row >= len(table):
        return "no such row"
    return ", ".join(f"{column}={table[column].iloc[row]}" for column in table)
