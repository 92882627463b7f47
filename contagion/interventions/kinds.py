"""The interventions that a scenario can name."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from burstwise.contagion.interventions.choice import Targets
from burstwise.networks.core.component import ByKind, Component, NotTruthValue, Probability, problem
from burstwise.networks.core.units import Delay, Duration
from burstwise.networks.distributions import AnyDistribution

Factor = Annotated[float, Field(ge=0), NotTruthValue]


class Intervention(Component):
    """Something that is done once in a run, after all else in its instant."""

    time: Delay | None = None
    """This long after the start. With neither this nor `infected`, at the start."""
    infected: Annotated[float, Field(gt=0, le=1), NotTruthValue] | None = None
    """When this share of the nodes has been infected."""

    def check(self) -> None:
        super().check()
        if self.time is not None and self.infected is not None:
            raise problem("infected", "give `time` or `infected`, not both")


class Immunise(Intervention, Targets):
    """Give a dose each to some nodes that have had none. It protects only a susceptible one."""

    kind: Literal["immunise"] = "immunise"
    efficacy: Probability = 1.0
    """That a dose makes its node immune. Otherwise it does nothing."""


class Scale(Intervention):
    """Make transmission weaker or stronger for everyone."""

    kind: Literal["scale"] = "scale"
    factor: Factor
    """What the hazard of each contact is multiplied by."""
    duration: Duration | None = None
    """How long that lasts. By default, for ever."""


def _fixed_if_plain(given: Any) -> Any:
    if given == 0:
        return None
    return {"kind": "fixed", "mean": given} if isinstance(given, int | float | str) else given


class Isolate(Intervention):
    """From then on, find cases, old and new, and keep them from infecting anyone."""

    kind: Literal["isolate"] = "isolate"
    probability: Probability = 1.0
    """That a case is ever found."""
    delay: Annotated[
        AnyDistribution | None,
        BeforeValidator(_fixed_if_plain, json_schema_input_type=AnyDistribution | float | str),
    ] = None
    """From when a case turns infectious until it is found: a duration, or a distribution."""


def _named(given: Any) -> Any:
    if isinstance(given, list | tuple) or (isinstance(given, Mapping) and "kind" in given):
        raise ValueError(
            "give each intervention a name, by which a sweep can reach it, as in "
            "`{lockdown: {kind: scale, time: 10, factor: 0.5}}`"
        )
    return given


def _in_name_order(named: dict[str, Intervention]) -> dict[str, Intervention]:
    for name, intervention in named.items():
        if "." in name:
            raise problem(name, "a dot would split this name in a sweep. Use another character")
        if not isinstance(intervention, Immunise | Scale | Isolate):
            raise problem(name, "the engines know only `immunise`, `scale` and `isolate`")
    # The order in which a file happens to list them must not change a run.
    return dict(sorted(named.items()))


Interventions = Annotated[
    dict[str, Annotated[Intervention, ByKind()]],
    BeforeValidator(_named),
    AfterValidator(_in_name_order),
]
