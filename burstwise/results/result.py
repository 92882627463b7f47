"""The result of a scenario."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from burstwise.scenarios.loading import load
from burstwise.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The tables of a scenario's runs."""

    summary: pd.DataFrame
    """A row for each point of the sweep."""
    runs: pd.DataFrame
    """A row for each run."""
    curves: pd.DataFrame
    """A row for each point, state and time since the start."""
    transitions: pd.DataFrame | None
    """A row for each change of state. None unless the scenario has `record: [transitions]`."""
    manifest: dict[str, Any]
    """What it was made with, and from."""
    _scenario: Scenario | Path

    @cached_property
    def scenario(self) -> Scenario:
        """Read only when asked for, so that the tables open without the scenario's plug-ins."""
        return load(self._scenario) if isinstance(self._scenario, Path) else self._scenario

    def __repr__(self) -> str:
        return f"<Result {self.manifest['title']!r}: {len(self.runs):,} runs>"

    def plot(self, kind: Literal["curves", "sizes", "times", "sweep"] = "curves") -> "Figure":
        """Draw one of the report's plots as a pyplot figure, for `plt.show()` or `savefig`."""
        from matplotlib import pyplot

        from burstwise.results.plots import draw

        return draw(self, kind, pyplot.figure)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the result folder, and return the path of its report."""
        from burstwise.results.folder import save

        return save(self, Path(folder), overwrite=overwrite)
