"""What the interventions of some runs come to, worked out before the kernel starts."""

import math
from typing import NamedTuple

import numpy as np

from burstwise.contagion.experiment import Experiment, Launches
from burstwise.contagion.interventions.kinds import Immunise, Isolate, Scale
from burstwise.contagion.interventions.targeting import NO_NODES
from burstwise.contagion.luck import Luck, detection
from burstwise.networks.core.arrays import Array, Floats, Indices
from burstwise.networks.core.compiled import inlined
from burstwise.networks.distributions.drawing import Samplers, bundle, draw

_STEP = np.dtype(
    [
        ("time", "f8"),
        ("scale", "f8"),  # What is in force from the step before, up to and including `time`.
        ("first", "i8"),  # The stretch of `Agenda.protected` that it immunises.
        ("last", "i8"),
    ]
)
_ISOLATION = np.dtype([("time", "f8"), ("probability", "f8"), ("is_delayed", "i8")])


class Agenda(NamedTuple):
    steps: Array
    """A row for each run, in order of time. The first step is before the start, with the nodes
    that are immune from it, and the last never comes."""
    protected: Indices
    isolations: Array
    """A row for each run, and a column for each isolation."""
    delays: Samplers
    immune_state: int


class Run(NamedTuple):
    """What a kernel knows of the run that it is making."""

    row: int
    number: int
    start: float
    deadline: float
    luck: Luck
    agenda: Agenda


def timed_beginnings(experiment: Experiment, launches: Launches) -> Floats:
    """When each intervention begins in each run. One that waits for a share has no time yet."""
    waits = [math.inf if each.infected else each.time or 0 for each in experiment.interventions]
    times = launches.times[:, None] + np.array(waits, np.float64)
    return np.where(times <= launches.times[:, None] + experiment.time_limit, times, math.inf)


def draw_up(experiment: Experiment, launches: Launches, beginnings: Floats) -> Agenda:
    numbered = list(enumerate(experiment.interventions))
    isolates = {number: each for number, each in numbered if isinstance(each, Isolate)}
    isolations = np.empty((len(beginnings), len(isolates)), _ISOLATION)
    for column, (number, each) in zip(isolations.T, isolates.items(), strict=True):
        column["time"], column["probability"] = beginnings[:, number], each.probability
        column["is_delayed"] = each.delay is not None
    delays = [each.delay.sampler() if each.delay else None for each in isolates.values()]
    steps, protected = _steps(experiment, launches, beginnings)
    immune_state = len(experiment.contagion.state_names)
    return Agenda(steps, protected, isolations, bundle([*delays, None]), immune_state)


def _steps(experiment: Experiment, launches: Launches, beginnings: Floats) -> tuple[Array, Indices]:
    deadlines, ends = launches.times + experiment.time_limit, {}
    for number, each in enumerate(experiment.interventions):
        if isinstance(each, Scale):
            end = np.minimum(beginnings[:, number] + (each.duration or 0), deadlines)
            lasts = (beginnings[:, number] == math.inf) | (each.duration is None)
            ends[number] = each.factor, np.where(lasts, math.inf, end)
    never = np.full(len(beginnings), math.inf)
    times = np.column_stack([-never, beginnings, *(end for _, end in ends.values()), never])
    steps = np.zeros(times.shape, _STEP)
    steps["time"], steps["scale"] = times, 1
    for number, (factor, end) in ends.items():
        steps["scale"][(beginnings[:, [number]] < times) & (times <= end[:, None])] *= factor
    protected = _run_campaigns(experiment, launches, steps) if experiment.immunises else NO_NODES
    order = np.argsort(times, axis=1, kind="stable")
    return np.take_along_axis(steps, order, axis=1), protected


def _run_campaigns(experiment: Experiment, launches: Launches, steps: Array) -> Indices:
    """Fill in whom each step protects. Steps are still in the order of the interventions."""
    chooser, stretches, total = experiment.chooser, [], 0
    numbered = enumerate(experiment.interventions, 1)
    campaigns = {place: each for place, each in numbered if isinstance(each, Immunise)}
    for row, run, start in zip(steps, launches.runs.tolist(), launches.times.tolist(), strict=True):
        dosed = [chooser.immune_from_start(run, start)]
        found = {0: dosed[0]}
        for time, place in sorted((float(row["time"][place]), place) for place in campaigns):
            if time < math.inf:
                found[place] = chooser.protected(campaigns[place], run, start, time, dosed)
        for place, nodes in found.items():
            row["first"][place], row["last"][place] = total, total + len(nodes)
            stretches.append(nodes)
            total += len(nodes)
    return np.concatenate(stretches)


@inlined
def isolation_time(
    agenda: Agenda, row: int, luck: Luck, node: int, moves: int, onset: float, deadline: float
) -> float:
    """When a node that turns infectious now will be isolated, which may be never."""
    chance, key = detection(luck, node, moves)
    earliest = np.inf
    for column in range(agenda.isolations.shape[1]):
        isolation = agenda.isolations[row, column]
        if chance < isolation["probability"]:
            delay = draw(agenda.delays, column, key) if isolation["is_delayed"] else 0.0
            earliest = min(earliest, max(onset + delay, isolation["time"]))
    return earliest if earliest <= deadline else np.inf
