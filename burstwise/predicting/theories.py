"""Each theory, applied to one point of a sweep."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from burstwise.contagion.theory import imperfect, mean_field
from burstwise.contagion.theory.final_size import mean_attack_rate
from burstwise.contagion.theory.master_equation import master_equation
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.distributions.elementary import Exponential
from burstwise.networks.generated.activity_driven import ActivityDriven
from burstwise.networks.skeletons.classic import Tree
from burstwise.networks.theory import relay
from burstwise.networks.theory.edge_states import mixing, sparsity
from burstwise.networks.theory.percolation import critical_sd
from burstwise.predicting.case import Case
from burstwise.results.wording import is_milestone

Values = dict[str, Any]
Theory = Callable[[Case], Values]
"""Raises InputError if it does not apply."""


def _relay(case: Case) -> Values:
    network = case.experiment.network
    if isinstance(network, Timeline) and network.clock.span:
        if network.period == math.inf:
            case.notes.append("For the relay times, the list is taken to repeat.")
        times, relative = relay.listed_relay_times(network.links, network.clock.span)
        return {"relay_time": float(times.mean()), "relative_relay_time": float(relative.mean())}
    gaps = case.renewal.gaps
    if gaps.moment(2) == math.inf:
        case.notes.append("The gaps have no finite variance, so the mean waits are infinite.")
    return {
        "relay_time": relay.relay_time(gaps),
        "relative_relay_time": relay.relative_relay_time(gaps),
    }


def _success(case: Case) -> Values:
    return {"success_time": imperfect.success_time(case.renewal.gaps, case.probability)}


def _transmissibility(case: Case) -> Values:
    # Given all the time there is, a renewal link is sure to have a contact that infects.
    if case.renewal and case.infectious_state.duration is None:
        return {"transmissibility": float(case.probability > 0)}
    return {"transmissibility": case.transmitted(case.probability)}


def _reproduction(case: Case) -> Values:
    transmissibility = _transmissibility(case)["transmissibility"]
    case.require_immunity()
    return {"r0": transmissibility * case.excess_degree}


def _threshold(case: Case) -> Values:
    if isinstance(network := case.activity, ActivityDriven):
        contacts = mean_field.contacts_within(network, case.infectious_period.moment(1))
        if (critical := mean_field.mean_field_threshold(network) / contacts) > 1:
            raise InputError("the spreading rate is below the threshold even at a probability of 1")
        return {"critical_probability": critical}
    transmitted = case.transmitted
    case.require_immunity()
    return {"critical_probability": imperfect.critical_point(transmitted, case.excess_degree)}


def _final_size(case: Case) -> Values:
    gaps, period = case.renewal.gaps, case.infectious_period
    case.require_immunity()
    start, stop = case.experiment.start, case.experiment.stop
    if stop.time or stop.share or not start.is_random or isinstance(case.renewal.skeleton, Tree):
        raise InputError("the final size needs random sources, no stop rule, and no `tree`")
    rate = mean_attack_rate(
        case.degrees, gaps, case.probability, period, sources=start.sources, nodes=case.nodes
    )
    return {"attack_rate": rate}


def _sparsity(case: Case) -> Values:
    gaps, memory = case.renewal.gaps, case.rule.memory
    return {"sparsity": sparsity(gaps, memory), "mixing": mixing(gaps, memory)}


def _edge_states(case: Case) -> Values:
    return {"edge_states": case.edge_states.shares.tolist()}


def _percolation(case: Case) -> Values:
    return {"critical_sd": critical_sd(case.renewal.gaps, case.rule.memory, case.excess_degree)}


def _cascade(case: Case) -> Values:
    states, experiment = case.edge_states, case.experiment
    case.require_uniformity()
    if experiment.start.sources and not experiment.start.is_random:
        case.notes.append("The master equation takes the sources for random nodes.")
    initial = experiment.start.sources / case.nodes
    if not all(isinstance(times, Exponential) for times in (case.renewal.gaps, case.rule.memory)):
        case.notes.append(
            "The master equation takes each link for a Markov chain, which can put it out by a "
            "factor of two or more if the gaps are bursty. It is then usually too slow."
        )
    if initial and case.rule.noise == 0:
        case.notes.append("The master equation takes the sources for many, which cannot die out.")
    # ρ never quite reaches 1, so the last node counts as fallen when half of it is left.
    everyone = 1 - 0.5 / case.nodes
    cascade = case.cascade = master_equation(
        case.degrees,
        states,
        case.rule,
        share=min(experiment.stop.share or 1, everyone),
        time=experiment.time_limit,
        initial=initial,
        precision=case.precision,
        seed=experiment.seed,
    )
    reached = float(cascade.infected[-1])
    foldings = math.log((1 - initial) / (1 - reached))
    times = {
        f"t{percentage:.10g}": cascade.time_to(min(percentage / 100, everyone))
        for percentage in experiment.milestones
    }
    return {
        "attack_rate": reached,
        "duration": cascade.duration,
        **{name: time for name, time in times.items() if not math.isnan(time)},
        "noise_share": cascade.noise_share,
        "relative_time": case.rule.noise * cascade.duration / foldings if foldings else math.nan,
        "sampling_error": cascade.sampling_error,
        "truncation_error": cascade.truncation_error,
    }


def _mean_field(case: Case) -> Values:
    network = case.activity_driven
    if network.memory_exponent:
        case.notes.append("The mean field leaves out the memory, which raises the threshold.")
    return {"mean_field_threshold": mean_field.mean_field_threshold(network)}


def _spreading_rate(case: Case) -> Values:
    contacts = mean_field.contacts_within(case.activity_driven, case.infectious_period.moment(1))
    return {"spreading_rate": case.probability * contacts}


def _scaling(case: Case) -> Values:
    exponents = mean_field.exponents(case.activity_driven)
    return {f"{name}_exponent": value for name, value in exponents._asdict().items()} | {
        "critical_size": mean_field.critical_size(case.activity_driven)
    }


_GIVES: dict[Theory, tuple[str, ...]] = {
    _relay: ("relay_time", "relative_relay_time"),
    _success: ("success_time",),
    _transmissibility: ("transmissibility",),
    _reproduction: ("r0",),
    _threshold: ("critical_probability",),
    _final_size: ("attack_rate",),
    _sparsity: ("sparsity", "mixing"),
    _edge_states: ("edge_states",),
    _percolation: ("critical_sd",),
    _cascade: (
        "attack_rate",
        "duration",
        "noise_share",
        "relative_time",
        "sampling_error",
        "truncation_error",
    ),
    _spreading_rate: ("spreading_rate",),
    _mean_field: ("mean_field_threshold",),
    _scaling: ("degree_exponent", "growth_exponent", "outbreak_exponent", "critical_size"),
}


def theories_for(quantities: Iterable[str]) -> dict[Theory, tuple[str, ...]]:
    """Those that give any of the quantities, with all that they give. For none, every theory."""
    known = dict.fromkeys(name for names in _GIVES.values() for name in names)
    # The milestones are as many as a scenario likes, and all come with the duration.
    wanted = ["duration" if is_milestone(name) else name for name in quantities]
    for name in wanted:
        if name not in known:
            raise InputError(f"no theory predicts '{name}'. {suggest(name, known)}")
    chosen = set(wanted or known)
    return {theory: names for theory, names in _GIVES.items() if chosen.intersection(names)}
