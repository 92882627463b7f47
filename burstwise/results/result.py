"""The result of a scenario."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from burstwise.results.tables import Table
from burstwise.scenarios.loading import load
from burstwise.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Plot = Literal[
    "effects", "curves", "groups", "sizes", "times", "sweep", "outbreaks", "transmission"
]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The tables of a scenario's runs."""

    summary: pd.DataFrame
    """A row for each point of the sweep."""
    curves: pd.DataFrame
    """A row for each point, state and time since the start."""
    group_curves: pd.DataFrame | None
    """The same for each group. None unless the scenario has `population.groups`."""
    manifest: dict[str, Any]
    """What it was made with, and from."""
    _runs: Table
    _transitions: Table | None
    _sums: Table
    """What the curves were worked out from, so that runs can be added to them."""
    _scenario: Scenario | Path

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run. From a folder, it is read when first asked for."""
        return self._runs.frame

    @cached_property
    def transitions(self) -> pd.DataFrame | None:
        """A row for each change of state. None unless the scenario has `record: [transitions]`."""
        return None if self._transitions is None else self._transitions.frame

    @cached_property
    def scenario(self) -> Scenario:
        """Read only when asked for, so that the tables open without the scenario's plug-ins."""
        return load(self._scenario) if isinstance(self._scenario, Path) else self._scenario

    def __repr__(self) -> str:
        return f"<Result {self.manifest['title']!r}: {len(self._runs):,} runs>"

    def plot(self, kind: Plot = "curves") -> "Figure":
        """Draw one of the report's plots as a pyplot figure, for `plt.show()` or `savefig`."""
        from matplotlib import pyplot

        from burstwise.results.plots import draw

        return draw(self, kind, pyplot.figure)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the result folder, and return the path of its report."""
        from burstwise.results.folder import save

        return save(self, folder, overwrite=overwrite)
