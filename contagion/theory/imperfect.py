"""Contacts that may fail to infect, after Gueuning, Delvenne and Lambiotte (2015)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.optimize import brentq

from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.errors import InputError
from burstwise.networks.distributions.base import Distribution
from burstwise.networks.distributions.elementary import Exponential
from burstwise.networks.theory.quadrature import integral, lattice_survival
from burstwise.networks.theory.relay import relay_time

_CELLS = 4096
_ZOOM = 16
"""A lattice is trusted beyond this part of its span. Earlier times get a finer one."""


def success_time(gaps: Distribution, probability: float) -> float:
    """The mean wait from a random instant to the first contact that infects."""
    _check(probability)
    failures = (1 - probability) / probability if probability else math.inf
    return relay_time(gaps) + failures * gaps.moment(1)


def success_distribution(gaps: Distribution, probability: float, times: ArrayLike) -> Floats:
    """The probability that this wait is over by each of the times."""
    _check(probability)
    times = np.asarray(times, float)
    if not np.isfinite(times).all():
        raise InputError("the times must be finite. Leave out any that are infinite or NaN")
    shares, left = np.zeros(times.shape), times > 0
    while left.any():
        span = float(times[left].max())
        reached = np.append(0, _Lattice(gaps, span).successes(probability).cumsum())
        shares[left] = np.interp(times[left], np.linspace(0, span, _CELLS + 1), reached)
        left &= times < span / _ZOOM
    return shares.clip(0, 1)


def transmissibility(gaps: Distribution, probability: float, infectious: Distribution) -> float:
    """The probability that a link passes the infection on before its infectious end recovers."""
    _check(probability)
    return race(gaps, infectious)(probability)


def critical_probability(
    gaps: Distribution, infectious: Distribution, excess_degree: float
) -> float:
    """The probability per contact at which R0, transmissibility times excess degree, is 1."""
    return critical_point(race(gaps, infectious), excess_degree)


def critical_point(transmitted: Callable[[float], float], excess_degree: float) -> float:
    """The same, from a `race` that has been worked out already."""
    if (greatest := transmitted(1) * excess_degree) < 1:
        raise InputError(
            f"R0 is only {greatest:.3g} even if every contact infects. An outbreak needs more "
            "links, more regular contacts or a longer infectious period"
        )
    return brentq(lambda at: transmitted(at) * excess_degree - 1, 0, 1, xtol=1e-300, rtol=1e-10)


def _check(probability: float) -> None:
    if not 0 <= probability <= 1:
        raise InputError(f"a probability is from 0 to 1, not {probability:g}")


def race(gaps: Distribution, infectious: Distribution) -> Callable[[float], float]:
    """Transmissibility as a function of the probability, with the costly part done once."""
    if isinstance(infectious, Exponential):
        # The Laplace transform of the wait, at the rate of recovery.
        period, mean_gap = infectious.mean, gaps.moment(1)
        transform = integral(lambda at: gaps.survival(at) * math.exp(-at / period), 40 * period)
        return lambda chance: (
            chance * transform / mean_gap / (chance + (1 - chance) * transform / period)
        )
    bands, span, finest = [], infectious.upper_quantile(1e-10), False
    while not finest:
        still_infectious = lattice_survival(infectious, span, _CELLS)
        early = span / _ZOOM
        finest = (1 - infectious.survival(early)) * early < 1e-6 * infectious.moment(1)
        if not finest:
            still_infectious[: _CELLS // _ZOOM] = 0
        bands.append((_Lattice(gaps, span), still_infectious))
        span = early
    return lambda chance: min(
        1.0, sum(float(lattice.successes(chance) @ weights) for lattice, weights in bands)
    )


class _Lattice:
    """The wait for a success, with gaps rounded to whole cells."""

    # The transforms are taken inside the unit circle, so that late successes do not wrap round.
    _DAMPING = 1e-3 ** (np.arange(_CELLS) / _CELLS)
    _LENGTH = 4 * _CELLS

    def __init__(self, gaps: Distribution, span: float) -> None:
        survival = fft.rfft(lattice_survival(gaps, span, _CELLS) * self._DAMPING, self._LENGTH)
        points = self._DAMPING[1] * np.exp(-2j * np.pi * fft.rfftfreq(self._LENGTH))
        self._residual = survival * span / _CELLS / gaps.moment(1)
        self._one_less_gap = (1 - points) * survival

    def successes(self, probability: float) -> Floats:
        """The probability that the first success falls in each cell."""
        retries = probability + (1 - probability) * self._one_less_gap
        damped = fft.irfft(probability * self._residual / retries)
        return np.asarray(damped[:_CELLS] / self._DAMPING)
