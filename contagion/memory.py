"""Contagion by remembered contacts, after Unicomb, Iñiguez, Gleeson and Karsai (2021)."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from burstwise.contagion.base import Contagion
from burstwise.networks.activity import Clock
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.callbacks import address_of
from burstwise.networks.core.compiled import inlined
from burstwise.networks.core.component import NotTruthValue, Probability
from burstwise.networks.core.units import Rate
from burstwise.networks.distributions import AnyDistribution

INFECTED = 1
"""The index of the state that is not susceptible."""

EXPOSURE_DECIMALS = 6
"""Infectiousness counts to so many decimals in an exposure, whose sum is then exact."""

Waking = Literal["exposed", "neighbourhood", "always"]
_NEGLIGIBLE_SHARE = 1e-6


class RateFunction:
    """A function `rate(exposure, total, parameters)` that numba can compile, with parameters.

    `exposure` is how many contacts with infected nodes a node remembers, and `total` how many
    contacts in all. It returns the whole rate of infection, noise included.
    """

    def __init__(self, rate: Callable[[float, float, Floats], float], *parameters: float) -> None:
        self.rate = rate
        self.parameters: Floats = np.array(parameters, np.float64)

    def __call__(self, exposure: float, total: float) -> float:
        return float(self.rate(float(exposure), float(total), self.parameters))

    @property
    def address(self) -> int:
        return address_of(self.rate, "float64", "float64")


@inlined
def scaled(rate: float, noise: float, factor: float) -> float:
    """A factor acts on what contacts add to a rate. The noise does not come through them."""
    return rate if factor == 1 else max(noise + (rate - noise) * factor, 0.0)


class MemoryRule(Contagion):
    """Susceptible nodes fall, for ever, at a rate set by the contacts that they remember."""

    wakes: ClassVar[Waking] = "always"
    """Which links have to run. `exposed`: those with an infected end, enough for a rule that
    ignores `total`. `neighbourhood`: all links of a node with an infected neighbour, enough for
    a rule that gives the noise whenever there is no exposure. `always`: all of them."""

    memory: AnyDistribution
    """How long a contact is remembered."""
    noise: Rate = 0.0
    """The rate of infection from outside the network."""

    @abstractmethod
    def rate_function(self) -> RateFunction:
        """The rule itself."""

    def rate_function_at(self, threshold: float) -> RateFunction:
        """The rule for a node with a threshold of its own."""
        return self.model_copy(update={"threshold": threshold}).rate_function()

    def check(self) -> None:
        # A rule that reads sleeping links would be wrong in both engines alike, and in silence.
        rate = self.rate_function()
        for exposure, total in itertools.combinations_with_replacement((0, 1, 2, 3, 10, 100), 2):
            value = rate(exposure, total)
            found = f"the rule gives {value:g} for an exposure of {exposure} in {total}"
            if not 0 <= value < math.inf:
                raise ValueError(f"{found}. A rate must be finite, and not negative")
            if self.wakes != "always" and exposure == 0 and value != self.noise:
                raise ValueError(f'{found}, which is not the noise. Set its `wakes = "always"`')
            if self.wakes == "exposed" and value != rate(exposure, exposure):
                raise ValueError(f'{found}, so it reads `total`. Its `wakes` cannot be "exposed"')

    @property
    def state_names(self) -> tuple[str, ...]:
        return "S", "I"

    @property
    def infectious_states(self) -> tuple[bool, ...]:
        return False, True

    @property
    def needs_source(self) -> bool:
        """Whether only a link to an infected node can make a node fall."""
        return self.noise == 0 and self.wakes != "always"

    @cached_property
    def horizon(self) -> float:
        """How far back a run's memory is filled."""
        return self.memory.upper_quantile(_NEGLIGIBLE_SHARE)

    def why_endless(self, clock: Clock) -> str | None:
        if clock.end == math.inf and not self._spreads_surely():
            return "nothing makes sure that a node ever falls, and the contacts never run out"
        return None

    def _spreads_surely(self) -> bool:
        """Whether a node with an infected neighbour is bound to fall in the end."""
        return self.noise > 0


class _Threshold(MemoryRule):
    rate: Rate = 1.0
    """The rate of infection while the threshold is met."""


class RelativeThreshold(_Threshold):
    """A node can fall while enough of the contacts that it remembers are with infected nodes."""

    kind: Literal["relative_threshold"] = "relative_threshold"
    wakes: ClassVar[Waking] = "neighbourhood"
    threshold: Probability
    """The least share of the remembered contacts."""

    def rate_function(self) -> RateFunction:
        return RateFunction(_relative_threshold, self.threshold, self.rate, self.noise)


def _relative_threshold(exposure: float, total: float, parameters: Floats) -> float:
    threshold, rate, noise = parameters[0], parameters[1], parameters[2]
    # Divided, because in floats 0.1 × 30 is more than 3.
    return float(rate if exposure > 0 and exposure / total >= threshold else noise)


class AbsoluteThreshold(_Threshold):
    """A node can fall while it remembers enough contacts with infected nodes."""

    kind: Literal["absolute_threshold"] = "absolute_threshold"
    wakes: ClassVar[Waking] = "exposed"
    threshold: Annotated[float, Field(gt=0), NotTruthValue]
    """The least number of such contacts."""

    def rate_function(self) -> RateFunction:
        return RateFunction(_absolute_threshold, self.threshold, self.rate, self.noise)


def _absolute_threshold(exposure: float, total: float, parameters: Floats) -> float:
    threshold, rate, noise = parameters[0], parameters[1], parameters[2]
    return float(rate if exposure >= threshold else noise)


class Linear(MemoryRule):
    """Each remembered contact with an infected node adds to the rate of infection."""

    kind: Literal["linear"] = "linear"
    wakes: ClassVar[Waking] = "exposed"
    rate: Rate
    """What each such contact adds. The noise is a floor under the sum."""

    def rate_function(self) -> RateFunction:
        return RateFunction(_linear, self.rate, self.noise)

    def _spreads_surely(self) -> bool:
        return self.noise > 0 or self.rate > 0


def _linear(exposure: float, total: float, parameters: Floats) -> float:
    rate, noise = parameters[0], parameters[1]
    return float(max(noise, rate * exposure))
