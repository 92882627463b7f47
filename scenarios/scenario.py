"""The scenario itself."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    field_validator,
    model_validator,
)

from burstwise.contagion import compartments, memory  # noqa: F401
from burstwise.contagion.base import Contagion
from burstwise.contagion.conditions import Start, Stop
from burstwise.contagion.experiment import Experiment
from burstwise.contagion.interventions.kinds import Interventions
from burstwise.contagion.population import Population
from burstwise.networks.activity import Activity
from burstwise.networks.contacts.timeline import Contacts
from burstwise.networks.core.component import ByKind, Count, NotTruthValue, Settings
from burstwise.networks.generated import activity_driven, renewal  # noqa: F401
from burstwise.scenarios.baseline import Baseline
from burstwise.scenarios.origin import Origin
from burstwise.scenarios.plugins import load_installed_plugins
from burstwise.scenarios.sweep import Sweep, check_sweep, expand, with_changes

Percentage = Annotated[float, Field(gt=0, le=100), NotTruthValue]


class Scenario(Settings):
    """A network, a contagion on it, and the runs to make."""

    format: Literal[1] = 1
    """The version of this file format."""
    title: Annotated[str, Field(coerce_numbers_to_str=True)] = ""
    """For the report."""
    label: Annotated[str, Field(coerce_numbers_to_str=True)] | None = None
    """In a point of a sweep, what to call that point in tables and plots."""
    network: Annotated[Activity, ByKind()]
    """Who meets whom, when."""
    contagion: Annotated[Contagion, ByKind()]
    """What a meeting does."""
    population: Population | None = None
    """How the nodes differ."""
    interventions: Interventions | None = None
    """What is done about the outbreak, each thing under a name of your own."""
    start: Start = Field(default_factory=Start)
    """Who is infected first, and when."""
    stop: Stop = Field(default_factory=Stop)
    """What cuts a run short."""
    runs: Count = 100
    """How many runs to make at each point of the sweep."""
    seed: Annotated[int, Field(ge=0, lt=2**63), NotTruthValue] = 0
    """Decides every random number."""
    network_draws: Count = 1
    """How many draws of a random network the runs are spread over. Run r is on draw r mod this."""
    milestones: tuple[Percentage, ...] = ()
    """Percentages of the nodes to time beside 20, 50 and 100: `[10]` adds the measure `t10`."""
    record: tuple[Literal["runs", "curves", "transitions"], ...] = ()
    """`[transitions]` keeps every change of state. Runs and curves are always kept."""
    sweep: Sweep | None = None
    """Dotted keys with lists of values, for every combination; or a list of points."""
    baseline: Baseline | None = None
    """What each point is compared with, run by run: the point of this label, or of this number
    counted from 0; or the one that differs from it only in having these values of swept keys."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    if TYPE_CHECKING:
        # The annotations above are of the checked values. What is given may be as in a file.
        def __init__(self, **keys: Any) -> None: ...

    def model_post_init(self, context: Any) -> None:
        self._origin = (context or {}).get("origin", self._origin)

    @field_validator("sweep", mode="before")
    @classmethod
    def _check_sweep(cls, given: Any) -> Any:
        return given if given is None else check_sweep(given)

    @model_validator(mode="wrap")
    @classmethod
    def _complete_from_sweep(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """A required key may be given only in the sweep. Its first value then stands in."""
        load_installed_plugins()
        try:
            return validate(given)
        except ValidationError as error:
            sweep_at_fault = any(detail["loc"][:1] == ("sweep",) for detail in error.errors())
            if sweep_at_fault or not (isinstance(given, Mapping) and given.get("sweep")):
                raise
        first, *others = expand(check_sweep(given["sweep"]))
        shared = {key: first[key] for key in first if all(key in other for other in others)}
        return validate(with_changes(given, shared))

    @property
    def origin(self) -> Origin:
        """Where the scenario was read from."""
        return self._origin

    @property
    def is_weighted(self) -> bool:
        """Whether its contacts have weights."""
        return isinstance(self.network, Contacts) and self.network.read().weights is not None

    @property
    def is_uniform(self) -> bool:
        """Whether every node and every contact follows the same rules throughout."""
        keys = ("susceptibility", "infectiousness", "threshold", "immune")
        differ = any(getattr(self.population, key, None) is not None for key in keys)
        return not (differ or self.interventions or self.is_weighted)

    def changed(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with some keys set, as by `--set`: `{"contagion.probability": 0.1}`."""
        from burstwise.scenarios.loading import validate

        return validate(self.model_dump(), self.origin, changes)

    def experiment(self, run: int = 0, point: int = 0) -> Experiment:
        """What an engine needs for one run at one point of the sweep."""
        from burstwise.scenarios.plan import Plan

        return Plan(self).experiment_for(run, point)
