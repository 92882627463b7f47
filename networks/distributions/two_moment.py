"""The families that a mean and a standard deviation settle. They are bursty when sd > mean."""

import math
from functools import cached_property
from typing import Literal

from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.component import problem
from burstwise.networks.core.streams import exponential
from burstwise.networks.core.units import Duration
from burstwise.networks.distributions.base import Distribution, Sampler
from burstwise.networks.distributions.variates import gamma, normal


class ByMeanAndDeviation(Distribution):
    """A family in which `sd` sets the burstiness and leaves the mean alone."""

    mean: Duration
    sd: Duration
    """The standard deviation."""

    def check(self) -> None:
        if not 1e-6 <= self.sd / self.mean <= 1e6:
            raise problem(
                "sd",
                f"for a mean of {self.mean:g} the sd can be from {self.mean / 1e6:g} to "
                f"{self.mean * 1e6:g}. For times that never vary, use `kind: fixed`",
            )

    @property
    def _log_spread(self) -> float:
        """The logarithm of the mean square over the squared mean."""
        return math.log1p((self.sd / self.mean) ** 2)


class Gamma(ByMeanAndDeviation):
    """Gamma-distributed times, of shape (mean / sd)²."""

    kind: Literal["gamma"] = "gamma"

    @property
    def _shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def _scale(self) -> float:
        return self.sd**2 / self.mean

    def sampler(self) -> Sampler:
        return Sampler(_gamma, self._shape, self._scale)

    def length_biased(self) -> Sampler:
        return Sampler(_gamma, self._shape + 1, self._scale)

    def survival(self, time: float) -> float:
        from scipy.special import gammaincc

        return float(gammaincc(self._shape, time / self._scale))

    def moment(self, order: int) -> float:
        return math.prod((self._shape + power) * self._scale for power in range(order))


def _gamma(key: int, parameters: Floats) -> float:
    shape, scale = parameters[0], parameters[1]
    return float(scale * gamma(key, shape))


class Weibull(ByMeanAndDeviation):
    """Weibull-distributed times: a power of an exponential time."""

    kind: Literal["weibull"] = "weibull"

    @cached_property
    def _power(self) -> float:
        """One over the shape."""
        from scipy.optimize import brentq

        def excess(power: float) -> float:
            return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - self._log_spread

        return brentq(excess, 0, 100, xtol=1e-15)

    @property
    def _scale(self) -> float:
        return self.mean / math.gamma(1 + self._power)

    def sampler(self) -> Sampler:
        return Sampler(_weibull, self._power, self._scale)

    def length_biased(self) -> Sampler:
        return Sampler(_biased_weibull, self._power, self._scale)

    def survival(self, time: float) -> float:
        if time == 0:
            return 1.0
        return math.exp(-math.exp(min(math.log(time / self._scale) / self._power, 700)))

    def moment(self, order: int) -> float:
        return self._scale**order * math.gamma(1 + order * self._power)


def _weibull(key: int, parameters: Floats) -> float:
    power, scale = parameters[0], parameters[1]
    return float(scale * exponential(key) ** power)


def _biased_weibull(key: int, parameters: Floats) -> float:
    power, scale = parameters[0], parameters[1]
    return float(scale * gamma(key, 1 + power) ** power)


class Lognormal(ByMeanAndDeviation):
    """Times whose logarithm is normal. `mean` and `sd` are those of the times themselves."""

    kind: Literal["lognormal"] = "lognormal"

    @property
    def _log_median(self) -> float:
        return math.log(self.mean) - self._log_spread / 2

    def sampler(self) -> Sampler:
        return Sampler(_lognormal, self._log_median, math.sqrt(self._log_spread))

    def length_biased(self) -> Sampler:
        return Sampler(_lognormal, self._log_median + self._log_spread, math.sqrt(self._log_spread))

    def survival(self, time: float) -> float:
        if time == 0:
            return 1.0
        return math.erfc((math.log(time) - self._log_median) / math.sqrt(2 * self._log_spread)) / 2

    def moment(self, order: int) -> float:
        return math.exp(order * self._log_median + order**2 * self._log_spread / 2)


def _lognormal(key: int, parameters: Floats) -> float:
    centre, width = parameters[0], parameters[1]
    return math.exp(centre + width * normal(key))
