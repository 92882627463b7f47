"""The master equation of Unicomb, Iñiguez, Gleeson and Karsai (2021), solved by sampling.

Its classes are too many to list for all but the smallest cases. Given β_j(t), however, nodes
evolve independently, so a sample of them solves the same equation at any memory.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from burstwise.contagion.memory import MemoryRule
from burstwise.contagion.theory.ensemble import Ensemble
from burstwise.contagion.theory.link_chain import LinkChain, link_chain
from burstwise.contagion.theory.transitions import Dynamics
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.errors import InputError
from burstwise.networks.theory.edge_states import EdgeStates

PRECISION = 0.005
"""The relative sampling error that the sizes below are chosen for."""
_BINS = 32
_PACE = 0.05
"""The most by which one step should change the log-odds of being infected."""
_SAMPLE_SIZES = 500, 4000
_REPLICATES = 4, 8
_WORK = 40_000_000
"""Evaluations of a configuration: at most so many in one solution, and about as many in all."""


@dataclass(frozen=True, eq=False)
class Cascade:
    """A solution of the master equation. Its errors are relative, and numerical only."""

    times: Floats
    infected: Floats
    """ρ at those times."""
    noise_share: float
    """The share of the infections that noise accounts for."""
    sampling_error: float
    """The standard error of the duration or, if the time limit came first, of the last ρ."""
    truncation_error: float
    """How far that moves with twice the step, and half the bins if any were lumped."""

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def time_to(self, share: float) -> float:
        """When ρ reaches a share. NaN if that is after the end."""
        if share > self.infected[-1] * (1 + 1e-12):
            return math.nan
        return float(np.interp(share, self.infected, self.times))


def master_equation(
    degree_shares: Floats,
    states: EdgeStates,
    rule: MemoryRule,
    *,
    share: float,
    time: float = math.inf,
    initial: float = 0.0,
    precision: float = PRECISION,
    seed: int = 0,
) -> Cascade:
    """Follow ρ(t) on a large random graph, from `initial` until `share` or `time` is reached.

    Independent solutions are averaged until the sampling error is within `precision`, or the
    work that this should take is spent.
    """
    if not 0 <= initial < share < 1 or not time > 0:
        raise InputError(
            f"a cascade cannot run from a share of {initial:g} to {share:g} within a time of "
            f"{time:g}. Start below the final share, end below 1, and allow some time"
        )
    problem = _Problem(np.asarray(degree_shares, float), rule, initial, share, time)
    random = np.random.default_rng(seed)
    chain = link_chain(states, _BINS)
    if not chain.is_lumped:
        return _estimate(problem, chain, chain, precision, random)
    cascade = _estimate(problem, chain, link_chain(states, _BINS // 2), precision, random)
    if cascade.truncation_error < max(0.02, 5 * cascade.sampling_error):
        return cascade
    return _estimate(problem, link_chain(states, 2 * _BINS), chain, precision, random)


class _Problem(NamedTuple):
    degree_shares: Floats
    rule: MemoryRule
    initial: float
    share: float
    time: float


class _Solution(NamedTuple):
    times: Floats
    infected: Floats
    work: int

    @property
    def speed(self) -> float:
        """A run ends at a set share or a set time, and this measures whichever is left free."""
        return float(self.infected[-1] / self.times[-1])


def _estimate(
    problem: _Problem,
    chain: LinkChain,
    coarser: LinkChain,
    precision: float,
    random: np.random.Generator,
) -> Cascade:
    (size, largest), (fewest, most) = _SAMPLE_SIZES, _REPLICATES
    # A rougher answer gets smaller samples, and a finer one more of them.
    effort = (PRECISION / precision) ** 2
    if (largest := int(largest * min(effort, 1))) > size:
        pilot = _solve(problem, chain, size, _PACE, random)
        size = int(np.clip(size * _WORK / pilot.work / (2 * fewest), size, largest))
    solutions = [_solve(problem, chain, size, _PACE, random) for _ in range(fewest)]
    while (
        _relative_error(solutions) > precision
        and len(solutions) < most * max(effort, 1)
        and sum(solution.work for solution in solutions) < _WORK * max(effort, 1)
    ):
        solutions.append(_solve(problem, chain, size, _PACE, random))
    rough = [_solve(problem, coarser, size, 2 * _PACE, random) for _ in solutions[::2]]
    speed, rough_speed = (np.mean([one.speed for one in group]) for group in (solutions, rough))
    times, infected = _mean_curve(solutions)
    from_noise = problem.rule.noise * np.trapezoid(1 - infected, times)
    return Cascade(
        times,
        infected,
        noise_share=float(from_noise / infected[-1]) if infected[-1] else math.nan,
        sampling_error=_relative_error(solutions),
        truncation_error=float(abs(rough_speed / speed - 1)) if speed else 0.0,
    )


def _relative_error(solutions: list[_Solution]) -> float:
    speeds = np.array([solution.speed for solution in solutions])
    return float(speeds.std(ddof=1) / math.sqrt(len(speeds)) / (speeds.mean() or 1))


def _mean_curve(solutions: list[_Solution]) -> tuple[Floats, Floats]:
    """Each is first stretched to the mean duration, so that the mean ends where they all do."""
    parts = solutions[0].times / solutions[0].times[-1]
    curves = [np.interp(parts * one.times[-1], one.times, one.infected) for one in solutions]
    return parts * np.mean([one.times[-1] for one in solutions]), np.mean(curves, axis=0)


def _solve(
    problem: _Problem, chain: LinkChain, size: int, pace: float, random: np.random.Generator
) -> _Solution:
    """Strang's splitting: neighbours fall between the steps, and all else happens within them."""
    rate = problem.rule.rate_function()
    dynamics = Dynamics.of(chain, problem.rule.wakes != "exposed", rate.address, rate.parameters)
    ensemble = Ensemble(dynamics, problem.degree_shares, size, random)
    times, infected = [0.0], [problem.initial]
    shortest = step = pace / 4 * _shortest_time(problem, chain)
    owed = np.full(dynamics.bins, -math.log1p(-problem.initial))
    ahead = np.zeros(dynamics.bins)
    while times[-1] < problem.time and infected[-1] < problem.share:
        # Neighbours fall half a step ahead, at the rate last seen, and the next step makes up
        # the difference. Otherwise every generation would be half a step late.
        hazards = (owed + ahead).clip(0)
        ensemble.infect_neighbours(hazards)
        owed -= hazards
        fell, rates = ensemble.advance(step)
        times.append(times[-1] + step)
        infected.append(infected[-1] + fell * (1 - infected[-1]))
        if ensemble.work > _WORK or times[-1] > 1e15 * shortest:
            raise InputError(
                f"by time {times[-1]:.3g} the master equation has only reached a share of "
                f"{infected[-1]:.3g}, and it would take too long to go on. Stop sooner"
            )
        suited = step * pace * infected[-1] / fell if fell else math.inf
        following = max(shortest, min(suited, (1 + 4 * pace) * step))
        owed += rates * step
        ahead, step = rates * following / 2, following
    end = min(problem.time, float(np.interp(problem.share, infected[-2:], times[-2:])))
    infected[-1], times[-1] = float(np.interp(end, times[-2:], infected[-2:])), end
    return _Solution(np.array(times), np.array(infected), ensemble.work)


def _shortest_time(problem: _Problem, chain: LinkChain) -> float:
    """About the least time in which a node can be expected to fall."""
    degrees = np.arange(len(problem.degree_shares))
    links = (problem.degree_shares @ degrees**2) / (problem.degree_shares @ degrees or 1)
    strength = (chain.shares @ chain.strengths**2) / (chain.shares @ chain.strengths or 1)
    rate, busiest = problem.rule.rate_function(), max(1.0, float(links * strength))
    fastest = max(rate(exposure, busiest) for exposure in np.linspace(0, busiest, 9))
    return min(problem.time, 1 / fastest if fastest else 1.0)
