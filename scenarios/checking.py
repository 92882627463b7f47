"""The faults that show only once a scenario's keys are set against each other and its data."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

import numpy as np

from burstwise.contagion.base import IMMUNE
from burstwise.contagion.compartments import PerContact
from burstwise.contagion.experiment import Experiment
from burstwise.contagion.interventions.choice import Targets
from burstwise.contagion.interventions.kinds import Immunise, Isolate, Scale
from burstwise.contagion.memory import MemoryRule
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.errors import InputError
from burstwise.networks.generated.activity_driven import ActivityDrivenNetwork
from burstwise.networks.generated.renewal import RenewalNetwork
from burstwise.scenarios.scenario import Scenario

Blaming = Callable[..., AbstractContextManager[None]]


def check_experiment(scenario: Scenario, experiment: Experiment, blaming: Blaming) -> None:
    """`blaming` takes the keys that lead to the place at fault."""
    with blaming("start", "time"):
        earliest, span = scenario.start.window(experiment.network.clock)
    with blaming("start", "nodes" if scenario.start.nodes is not None else "count"):
        _check_sources(experiment)
    for place, part in scenario.parts():
        if isinstance(part, Targets):
            with blaming(*place):
                _check_targets(experiment, part, earliest + span)
    with blaming("population", "immune"):
        _check_sources_are_left(experiment)
    with blaming("contagion"):
        _check_contagion(scenario, experiment)
    reason = _why_endless(experiment)
    if reason and scenario.stop.time is None:
        with blaming("stop"):
            raise InputError(f"a run might never end, since {reason}. Add `stop.time`")


def _check_sources(experiment: Experiment) -> None:
    start, candidates = experiment.start, len(experiment.chooser.sources.candidates)
    if start.sources > candidates:
        holder = "`where` leaves" if start.where else "the network has"
        raise InputError(f"{holder} only {candidates:,} nodes. Ask for fewer sources")
    if start.sources == 0 and experiment.contagion.needs_source:
        raise InputError("with no source and no noise, nothing can happen. Give at least one")


def _check_targets(experiment: Experiment, targets: Targets, latest_start: float) -> None:
    targeting, network = experiment.chooser.targeting(targets), experiment.network
    if targets.size(candidates := len(targeting.candidates)) > candidates:
        raise InputError(f"there are only {candidates:,} nodes to choose from. Ask for fewer")
    if not targeting.looks_back:
        return
    wait = 0.0
    if isinstance(targets, Immunise):
        wait = math.inf if targets.infected else targets.time or 0.0
    if not isinstance(network, RenewalNetwork):
        has_past = latest_start + wait > network.clock.first
    elif targets.by == "strength" and wait and network.sleep:
        raise InputError(
            "a node's strength needs the contacts of all its links, and they sleep until they "
            "matter. Set `network.sleep: false`"
        )
    else:
        has_past = targets.by == "degree" or wait > 0
    if not has_past:
        raise InputError(
            f"this comes at the very beginning, when no contacts have shown any node's "
            f"{targets.by}. Act later, or count the contacts to come with `hindsight: true`"
        )


def _check_sources_are_left(experiment: Experiment) -> None:
    if (targets := experiment.traits.immune) is None:
        return
    start, possible = experiment.start, experiment.chooser.sources.candidates
    candidates = experiment.chooser.targeting(targets).candidates
    shared = int(np.isin(possible, candidates).sum())
    if start.nodes is not None:
        if shared and targets.nodes is not None:
            raise InputError("a node is listed both here and as a source. Remove it from one list")
    elif len(possible) - min(shared, targets.size(len(candidates))) < start.sources:
        raise InputError("this may leave too few nodes to be the sources. Make fewer immune")


def _check_contagion(scenario: Scenario, experiment: Experiment) -> None:
    contagion = experiment.contagion
    if experiment.immunises and IMMUNE in contagion.state_names:
        raise InputError(f"immunised nodes enter a state called '{IMMUNE}'. Rename yours")
    if not isinstance(contagion, PerContact):
        if scenario.is_weighted:
            raise InputError(
                "weights scale the hazard of a contact, and this contagion only counts contacts. "
                "Leave `w` out of `network.columns`"
            )
    elif any(state.probability == 1 for state in contagion.table.values()):
        in_between = (np.any((each != 0) & (each != 1)) for each in _factors(experiment))
        if scenario.is_weighted or any(in_between):
            raise InputError(
                "a contact that is sure to infect stays sure under any weight or factor but 0, "
                "since those multiply its hazard. Give a `probability` below 1"
            )


def _factors(experiment: Experiment) -> Iterator[Floats]:
    traits = experiment.traits
    yield from (each for each in (traits.susceptibility, traits.infectiousness) if each is not None)
    yield np.array([each.factor for each in experiment.interventions if isinstance(each, Scale)])


def _why_endless(experiment: Experiment) -> str | None:
    contagion, network = experiment.contagion, experiment.network
    isolates = any(isinstance(each, Isolate) for each in experiment.interventions)
    if isolates or not all(each.all() for each in _factors(experiment)):
        if isinstance(contagion, PerContact):
            lasts = any(state.hazard and not state.next for state in contagion.table.values())
            waits = lasts and isinstance(network, ActivityDrivenNetwork)
        else:
            waits = isinstance(contagion, MemoryRule) and not contagion.noise
        if waits and network.clock.end == math.inf:
            return "some infected nodes may be unable to infect, and the contacts never run out"
    return contagion.why_endless(network.clock)
