"""Per-contact contagion: states, the chance that each infects, and timed transitions."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from burstwise.contagion.base import Contagion
from burstwise.networks.activity import Clock
from burstwise.networks.core.component import Probability, Settings, problem
from burstwise.networks.core.errors import suggest
from burstwise.networks.distributions import AnyDistribution

MOST_STATES = 64


def _certain_if_single(given: Any) -> Any:
    return {given: 1.0} if isinstance(given, str) else given


def _in_name_order(branches: dict[str, float]) -> dict[str, float]:
    if abs((total := math.fsum(branches.values())) - 1) > 1e-9:
        raise ValueError(f"the probabilities of the branches add up to {total:g}. Make that 1")
    # The order in which a file happens to list them must not change a run.
    return dict(sorted(branches.items()))


Branches = Annotated[
    dict[str, Probability],
    BeforeValidator(_certain_if_single, json_schema_input_type=str | dict[str, float]),
    AfterValidator(_in_name_order),
]


class State(Settings):
    """One compartment."""

    probability: Probability | None = None
    """That a contact with a node in this state infects. Given only for infectious states."""
    duration: AnyDistribution | None = None
    """How long a node stays. By default, for ever."""
    next: Branches | None = None
    """The state that follows, or several with their probabilities: `{I: 0.6, A: 0.4}`."""

    def check(self) -> None:
        if (self.duration is None) != (self.next is None):
            raise ValueError("a state that ends needs both `duration` and `next`")

    @property
    def hazard(self) -> float:
        """What one contact spends of a link's budget."""
        return math.inf if self.probability == 1 else -math.log1p(-(self.probability or 0))

    @cached_property
    def forks(self) -> list[tuple[str, float]]:
        """The states that may follow. A uniform number picks the first whose bound exceeds it."""
        names = [name for name, chance in (self.next or {}).items() if chance > 0]
        bounds = itertools.accumulate((self.next or {})[name] for name in names[:-1])
        return list(zip(names, [*bounds, 1.0], strict=False))


class PerContact(Contagion):
    """A contagion in which each contact with an infectious node may infect."""

    @abstractmethod
    def definition(self) -> "Compartments":
        """The same contagion, spelt out as states."""

    @cached_property
    def table(self) -> dict[str, State]:
        """Every state by name. The susceptible one is first, and its `next` is on infection."""
        spelt = self.definition()
        susceptible = State.model_construct(next=spelt.on_infection)
        others = {name: state for name, state in spelt.states.items() if name != spelt.susceptible}
        return {spelt.susceptible: susceptible} | others

    @property
    def state_names(self) -> tuple[str, ...]:
        return tuple(self.table)

    @property
    def infectious_states(self) -> tuple[bool, ...]:
        return tuple(state.probability is not None for state in self.table.values())

    @property
    def reinfects(self) -> bool:
        """Whether a node can become susceptible again."""
        return self.state_names[0] in self._reachable(self._following(self.state_names[0]))

    def why_endless(self, clock: Clock) -> str | None:
        susceptible, *others = self.state_names
        resting = {susceptible, *(name for name in others if self.table[name].next is None)}
        for name in self._reachable([susceptible]):
            if resting.isdisjoint(self._reachable([name])):
                return f"a node that enters {name} goes from state to state for ever"
        if self.reinfects and clock.end == math.inf:
            return "nodes become susceptible again, and the contacts never run out"
        return None

    def _following(self, name: str) -> list[str]:
        return [after for after, _ in self.table[name].forks]

    def _reachable(self, names: Iterable[str]) -> list[str]:
        found = list(names)
        for name in found:
            found.extend(after for after in self._following(name) if after not in found)
        return found


class Compartments(PerContact):
    """States of your own, with timed transitions that may branch."""

    kind: Literal["compartments"] = "compartments"
    susceptible: str = "S"
    """The name of the state in which every node starts, and can be infected."""
    on_infection: Branches
    """The state that infection leads to, or several with their probabilities."""
    states: Annotated[dict[str, State], Field(max_length=MOST_STATES)]
    """The other states, by name."""

    def check(self) -> None:
        if self.states.get(self.susceptible, State()) != State():
            raise problem(
                ("states", self.susceptible),
                "the susceptible state takes no keys; `on_infection` says what follows it",
            )
        if self.susceptible in self.on_infection:
            raise problem("on_infection", "must lead to a state other than the susceptible one")
        for name, state in self.table.items():
            key = ("on_infection",) if name == self.susceptible else ("states", name, "next")
            for after in state.next or ():
                if after not in self.table:
                    raise problem(key, f"there is no state '{after}'. {suggest(after, self.table)}")
        if not any(self.infectious_states):
            raise problem("states", "none is infectious. Give at least one a `probability`")

    def definition(self) -> "Compartments":
        return self


class _Preset(PerContact):
    probability: Probability = 1.0
    """That one contact with an infectious node infects."""

    def _spell(self, **states: dict[str, Any]) -> Compartments:
        """A chain that starts in the first of these states, of which I is infectious."""
        states["I"]["probability"] = self.probability
        return Compartments.model_validate({"on_infection": next(iter(states)), "states": states})


class SI(_Preset):
    """Once infected, infectious for ever."""

    kind: Literal["si"] = "si"

    def definition(self) -> Compartments:
        return self._spell(I={})


class _Recovering(_Preset):
    infectious: AnyDistribution
    """How long a node is infectious."""


class SIR(_Recovering):
    """Infectious for a while, then immune."""

    kind: Literal["sir"] = "sir"

    def definition(self) -> Compartments:
        return self._spell(I={"duration": self.infectious, "next": "R"}, R={})


class SIS(_Recovering):
    """Infectious for a while, then susceptible again."""

    kind: Literal["sis"] = "sis"

    def definition(self) -> Compartments:
        return self._spell(I={"duration": self.infectious, "next": "S"})


class SEIR(_Recovering):
    """Latent for a while, infectious for a while, then immune."""

    kind: Literal["seir"] = "seir"
    latent: AnyDistribution
    """How long it takes an infected node to become infectious."""

    def definition(self) -> Compartments:
        return self._spell(
            E={"duration": self.latent, "next": "I"},
            I={"duration": self.infectious, "next": "R"},
            R={},
        )
