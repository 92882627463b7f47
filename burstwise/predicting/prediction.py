"""Every prediction that applies to a scenario."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from burstwise.contagion.theory.master_equation import PRECISION
from burstwise.networks.core.errors import InputError
from burstwise.predicting.case import Case
from burstwise.predicting.theories import Theory, theories_for
from burstwise.results.result import Result
from burstwise.results.summary import label
from burstwise.scenarios.loading import as_scenario
from burstwise.scenarios.plan import Plan
from burstwise.scenarios.scenario import Scenario


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """What the theory says of a scenario. Times are in the network's unit."""

    rows: list[dict[str, Any]]
    """For each point of the sweep: `point`, the swept keys, the quantities that apply, `unit`,
    `notes` on what they assume, and `not_predicted`, with the reason for each of the others."""
    swept: list[str]
    curves: pd.DataFrame
    """The master equation's share `infected` at each `point` and `time`."""

    def __repr__(self) -> str:
        return f"<Prediction of {', '.join(self.quantities) or 'nothing'}>"

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each point, with a column for each quantity that applies to any."""
        return pd.DataFrame(self.rows).drop(columns=["unit", "notes", "not_predicted"])

    @property
    def quantities(self) -> list[str]:
        return [name for name in self.summary.columns if name not in ("point", *self.swept)]

    def beside(self, result: Result) -> Result:
        """The result of the same scenario, with these predictions in its summary and plots.

        A predicted measure X gains the column `X_theory`.
        """
        keys = ["point", *self.swept]
        if not self.summary[keys].equals(result.summary.reindex(columns=keys)):
            raise InputError("this result is of another sweep. Predict from `result.scenario`")
        drawn = [
            name
            for name in self.quantities
            if f"{name}_mean" in result.summary or name == "critical_probability"
        ]
        columns = {f"{name}_theory": self.summary[name] for name in drawn}
        return replace(
            result,
            summary=result.summary.assign(**columns),
            manifest=result.manifest | {"theory_curves": self.curves.to_dict("list")},
        )


def predict(
    scenario: Scenario | str | Path,
    *,
    only: str | Iterable[str] = (),
    precision: float = PRECISION,
    progress: Callable[[int, int], None] | None = None,
) -> Prediction:
    """Apply every theory to each point of a scenario: an object, a file or a shipped example.

    `only` names quantities, and spares the theories that give none of them.
    `precision` is the relative sampling error that the master equation aims for.
    `progress` is called with the number of points done and the number in all.
    """
    if not 1e-4 <= precision < 1:
        raise InputError(
            f"`precision` is a relative error, from 0.0001 to below 1, not {precision:g}"
        )
    theories = theories_for([only] if isinstance(only, str) else only)
    plan = Plan(as_scenario(scenario))
    rows, curves = [], []
    for point in plan.points:
        case = Case(point.scenario, plan.experiment(point, 0), precision)
        rows.append(label(point) | _apply(theories, case))
        if cascade := case.cascade:
            curves += [
                (point.index, *at) for at in zip(cascade.times, cascade.infected, strict=True)
            ]
        if progress:
            progress(len(rows), len(plan.points))
    return Prediction(rows, plan.swept, pd.DataFrame(curves, columns=["point", "time", "infected"]))


def _apply(theories: dict[Theory, tuple[str, ...]], case: Case) -> dict[str, Any]:
    values: dict[str, Any] = {}
    reasons: dict[str, str] = {}
    for theory, names in theories.items():
        try:
            values |= theory(case)
        except InputError as error:
            reasons |= {name: str(error) for name in names if name not in reasons}
    return values | {
        "unit": case.experiment.network.clock.unit,
        "notes": case.notes,
        "not_predicted": {name: why for name, why in reasons.items() if name not in values},
    }
