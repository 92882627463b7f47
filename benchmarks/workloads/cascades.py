"""D: threshold cascades on 100,000 nodes, until 40% are infected."""

from collections.abc import Iterator

import numpy as np

import burstwise as bw
from benchmarks.baselines import cascade
from benchmarks.cases import Case, Peer, Setting, Trial, run_less_building, standard_error, timed

NODES, MEAN_DEGREE, NOISE, MEMORY, SHARE = 100_000, 7, 2e-4, 1.0, 0.4
RUNS, PEER_RUNS = 8, 1
# The rule, its threshold, the sd of the degrees, and the family and sd of the gaps.
CASES = [
    ("relative_threshold", 0.15, 2, "weibull", 0.1),
    ("relative_threshold", 0.15, 2, "weibull", 1),
    ("relative_threshold", 0.15, 2, "weibull", 10),
    ("absolute_threshold", 2.0, 1, "gamma", 2),
]


def cases(setting: Setting) -> Iterator[Case]:
    for case in CASES:
        yield _case(setting, *case)


def _case(
    setting: Setting, rule: str, threshold: float, degree_sd: float, family: str, gap_sd: float
) -> Case:
    (nodes,) = setting.sized(NODES)
    degrees = {"kind": "lognormal", "mean": MEAN_DEGREE, "sd": degree_sd}
    scenario = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": {"kind": "configuration", "nodes": nodes, "degrees": degrees},
            "gaps": {"kind": family, "mean": 1, "sd": gap_sd},
        },
        contagion={
            "kind": rule,
            "threshold": threshold,
            "noise": NOISE,
            "memory": {"kind": "fixed", "mean": MEMORY},
        },
        start={"count": 0},
        stop={"share": SHARE},
        runs=setting.runs(RUNS),
    )
    spread = []

    def ours(workers):
        result, seconds = run_less_building(scenario, workers)
        times = result.runs["duration"]
        spread[:] = [times.std()]
        infections = SHARE * nodes
        return Trial(
            seconds / len(times), [times.mean()], standard_error(times), infections, result
        )

    def heap():
        random = np.random.default_rng(1)
        rest = cascade.gap_parameters(family, gap_sd), MEMORY, cascade.RULES[rule], threshold
        graph = cascade.skeleton(nodes, MEAN_DEGREE, degree_sd, random)
        cascade.simulate(
            cascade.skeleton(100, MEAN_DEGREE, degree_sd, random), *rest, 1.0, SHARE, 0
        )
        times, seconds = timed(
            lambda: [
                cascade.simulate(graph, *rest, NOISE, SHARE, run)[0] for run in range(PEER_RUNS)
            ]
        )
        # Too few runs to tell their own spread, which is the same as ours if all is well.
        return Trial(seconds / PEER_RUNS, [np.mean(times)], spread[0] / np.sqrt(PEER_RUNS))

    name = f"{rule.replace('_', ' ').capitalize()}, {family} gaps of sd {gap_sd}"
    return Case(name.replace("weibull", "Weibull"), "a run", ours, [Peer("Plain heap", heap, 10)])
