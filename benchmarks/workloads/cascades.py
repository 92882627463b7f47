"""D: threshold cascades on 100,000 nodes, until 40% are infected."""

import numpy as np

import burstwise as bw
from benchmarks.baselines import cascade
from benchmarks.comparison import Comparison, Trial, mean_with_error, timed

NODES, MEAN_DEGREE, NOISE, MEMORY, SHARE = 100_000, 7, 2e-4, 1.0, 0.4
RUNS, PEER_RUNS = 20, 2
# The rule, its threshold, the sd of the degrees, and the family and sd of the gaps.
CASES = [
    ("relative_threshold", 0.15, 2, "weibull", 0.1),
    ("relative_threshold", 0.15, 2, "weibull", 1),
    ("relative_threshold", 0.15, 2, "weibull", 10),
    ("absolute_threshold", 2.0, 1, "gamma", 2),
]


def comparisons(options):
    for case in CASES:
        yield _comparison(*case)


def _comparison(rule, threshold, degree_sd, family, gap_sd):
    degrees = {"kind": "lognormal", "mean": MEAN_DEGREE, "sd": degree_sd}
    scenario = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": {"kind": "configuration", "nodes": NODES, "degrees": degrees},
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
        runs=RUNS,
    )
    spread = []

    def ours():
        result, seconds = timed(lambda: bw.run(scenario, workers=1))
        spread[:] = [result.runs["duration"].std()]
        return Trial(seconds / RUNS, *mean_with_error(result.runs["duration"]))

    random = np.random.default_rng(1)
    rest = cascade.gap_parameters(family, gap_sd), MEMORY, cascade.RULES[rule], threshold
    graph = cascade.skeleton(NODES, MEAN_DEGREE, degree_sd, random)
    cascade.simulate(cascade.skeleton(100, MEAN_DEGREE, degree_sd, random), *rest, 1.0, SHARE, 0)

    def peer():
        times, seconds = timed(
            lambda: [
                cascade.simulate(graph, *rest, NOISE, SHARE, run)[0] for run in range(PEER_RUNS)
            ]
        )
        # Too few runs to tell their own spread, which is the same as ours if all is well.
        return Trial(seconds / PEER_RUNS, np.mean(times), spread[0] / np.sqrt(PEER_RUNS))

    name = f"{rule.partition('_')[0]}, {family} sd {gap_sd}"
    return Comparison(name, "a run", "plain heap", 10, ours, peer)
