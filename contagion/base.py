"""What every contagion provides."""

from abc import abstractmethod

from burstwise.networks.activity import Clock
from burstwise.networks.core.component import Component

SUSCEPTIBLE = 0
"""The index of the susceptible state, in every contagion."""

IMMUNE = "immune"
"""The name of the state that immunisation leads to. It follows the contagion's own states."""


class Contagion(Component):
    """The `contagion` of a scenario: what a meeting does."""

    @property
    @abstractmethod
    def state_names(self) -> tuple[str, ...]:
        """The states, with the susceptible one first."""

    @property
    @abstractmethod
    def infectious_states(self) -> tuple[bool, ...]:
        """Whether each state counts as infectious."""

    @property
    def needs_source(self) -> bool:
        """Whether nothing can happen unless someone is infected at the start."""
        return True

    @abstractmethod
    def why_endless(self, clock: Clock) -> str | None:
        """Why a run on such a network might go on for ever, if it might."""
