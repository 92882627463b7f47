"""A weighted sample of the configurations of susceptible nodes, kept at a steady size."""

import numpy as np

from burstwise.contagion.theory.transitions import Dynamics, Tally, evolve, infect_neighbours
from burstwise.networks.core.arrays import Array, Floats, Integers


class Ensemble:
    """Stands for the master equation's vector s, in memory that does not grow with its classes.

    A cascade starts from the few nodes that have infected neighbours. So each number of infected
    neighbours is a stratum that gets its part of the sample, however little it weighs.
    """

    def __init__(
        self, dynamics: Dynamics, degree_shares: Floats, size: int, random: np.random.Generator
    ) -> None:
        self.work = 0
        """How many times a configuration has been evaluated."""
        self._dynamics, self._size, self._random = dynamics, size, random
        ends = degree_shares * np.arange(1, len(degree_shares) + 1)
        wanted = size * ends / ends.sum()
        self._degrees = _systematic_choice(wanted, random)
        self._weights = degree_shares[self._degrees] / wanted[self._degrees]
        self._weights /= self._weights.sum()
        # Narrow, because copying the counts is much of the work.
        narrow = np.uint8 if self._degrees.max() < 2**8 else np.uint32
        self._counts: Array = np.zeros((len(self._degrees), 2 * dynamics.bins), narrow)
        if dynamics.reads_total:
            self._counts[:, : dynamics.bins] = random.multinomial(self._degrees, dynamics.shares)
        else:
            self._counts[:, 0] = self._degrees
        self._strata: Array = np.zeros_like(self._degrees)
        self._falling: Array = np.zeros(1)

    def advance(self, step: float) -> tuple[float, Floats]:
        """Let time pass. Returns the share of these nodes that fell, and β_j over the step."""
        bins = self._dynamics.bins
        tally = Tally(np.zeros(len(self._weights)), np.zeros(2 * bins), np.zeros(2 * bins))
        self.work += len(self._weights)
        self.work += evolve(self._dynamics, self._counts, self._weights, step, self._key(), tally)
        self._falling = np.bincount(self._strata, tally.fallen)
        fallen = float(tally.fallen.sum())
        rates = tally.turned / np.where(tally.waiting > 0, tally.waiting, 1)
        return fallen / (fallen + float(self._weights.sum())), rates[:bins]

    def infect_neighbours(self, hazards: Floats) -> None:
        """Split each configuration into one in which no neighbour falls, and one where some do."""
        size, turned = len(self._weights), np.empty_like(self._weights)
        self._counts, self._degrees = np.tile(self._counts, (2, 1)), np.tile(self._degrees, 2)
        infect_neighbours(self._dynamics, self._counts[size:], hazards, self._key(), turned)
        self._weights = np.append(self._weights * (1 - turned), self._weights * turned)
        self._resample()

    def _resample(self) -> None:
        """Thin out light configurations and copy heavy ones, keeping each stratum's weight."""
        strata = np.einsum("ij->i", self._counts[:, self._dynamics.bins :]).astype(np.int64)
        importance = self._weights * (self._degrees + 1)
        masses, totals = np.bincount(strata, self._weights), np.bincount(strata, importance)
        places = np.sqrt(totals / totals.sum())
        if self._falling.any():
            falling = self._falling[: len(places)]
            places[: len(falling)] += 2 * np.sqrt(falling / self._falling.sum())
        places *= self._size / places.sum()
        wanted = importance / totals.clip(1e-300)[strata] * places[strata]
        # Every redraw adds noise, so a weight that is near enough is left alone.
        wanted[(wanted > 0.6) & (wanted < 2)] = 1
        order = np.argsort(strata * (self._degrees.max() + 1) + self._degrees, kind="stable")
        kept = order[_systematic_choice(wanted[order], self._random)]
        weights, strata = self._weights[kept] / wanted[kept], strata[kept]
        weights *= masses[strata] / np.bincount(strata, weights)[strata]
        self._counts, self._degrees = self._counts.take(kept, axis=0), self._degrees[kept]
        self._weights, self._strata = weights / weights.sum(), strata

    def _key(self) -> int:
        return int(self._random.integers(2**63))


def _systematic_choice(expected: Floats, random: np.random.Generator) -> Integers:
    """Each index so many times on average, with one random number for all the rounding."""
    reached = np.floor(expected.cumsum() + random.random()).astype(np.int64)
    return np.repeat(np.arange(len(expected)), np.diff(reached, prepend=0))
