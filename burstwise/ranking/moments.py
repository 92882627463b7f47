"""A mean and its standard error for each node, from sums that take the same room for any runs."""

import numpy as np

from burstwise.networks.core.arrays import Array, Floats


class Moments:
    """The errors are those of a summary: they count only groups of runs as independent.

    A group is the runs on one draw of the network, or a single run if there is only one draw.
    """

    def __init__(self, nodes: int, draws: int) -> None:
        self._runs_are_groups = draws == 1
        self.runs, self.groups, self._runs_squared = 0, 0, 0
        self._totals, self._squares, self._products = np.zeros((3, nodes))

    def add_draw(self, runs: int, totals: Array, squares: Array) -> None:
        """Take each node's sum, and sum of squares, over all the runs on one draw."""
        groups, size = (runs, 1) if self._runs_are_groups else (1, runs)
        self.runs += runs
        self.groups += groups
        self._runs_squared += runs * size
        self._totals += totals
        self._squares += squares if self._runs_are_groups else np.square(totals)
        self._products += size * totals

    @property
    def means(self) -> Floats:
        return np.asarray(self._totals / self.runs)

    @property
    def errors(self) -> Floats:
        if self.groups < 2:
            return np.full(len(self._totals), np.nan)
        means = self.means
        scatter = self._squares - 2 * means * self._products + means**2 * self._runs_squared
        variances: Floats = scatter.clip(min=0) * self.groups / (self.groups - 1)
        return np.sqrt(variances) / self.runs
