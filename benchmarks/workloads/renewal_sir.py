"""C: SIR on renewal links among a million nodes."""

import functools
import math
import subprocess
from collections.abc import Iterator

import burstwise as bw
from benchmarks.cases import Case, Peer, Setting, Trial, program, run_less_building, timed

NODES, MEAN_DEGREE, SOURCES, RUNS = 1_000_000, 7, 10, 4
EON_NODES = 100_000
GAP_SHAPE, GAP_MEAN = 3, 5
PERIOD_SHAPE, PERIOD_MEAN = 4, 7


def cases(setting: Setting) -> Iterator[Case]:
    (nodes,) = setting.sized(NODES)
    scenario = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": {"kind": "erdos_renyi", "nodes": nodes, "mean_degree": MEAN_DEGREE},
            "gaps": _gamma(GAP_SHAPE, GAP_MEAN),
        },
        contagion={"kind": "sir", "infectious": _gamma(PERIOD_SHAPE, PERIOD_MEAN)},
        start={"count": SOURCES},
        runs=setting.runs(RUNS),
    )

    def trial(seconds, share):
        return Trial(seconds / (share * nodes), [share], math.sqrt(share * (1 - share) / nodes))

    def ours(workers):
        result, seconds = run_less_building(scenario, workers)
        shares = result.runs["attack_rate"]
        return trial(seconds / len(shares), shares.mean())._replace(result=result)

    def run_nextnet(*more):
        command = [program(setting.nextnet, "--nextnet"), *_nextnet_arguments(nodes), *more]
        return timed(lambda: subprocess.run(command, capture_output=True, check=True))

    @functools.cache
    def nextnet_share():
        return run_nextnet()[0].stdout.count(b"infection\t") / nodes

    def nextnet():
        # Silent, and less the time that it takes to build the network and stop at once.
        building = run_nextnet("--report", "n", "--stopping-time", "0")[1]
        return trial(run_nextnet("--report", "n")[1] - building, nextnet_share())

    def eon():
        gaps, periods = (
            (GAP_SHAPE, GAP_MEAN / GAP_SHAPE),
            (PERIOD_SHAPE, PERIOD_MEAN / PERIOD_SHAPE),
        )
        fewer = min(nodes, EON_NODES)
        return setting.library("eon.renewal_sir", fewer, MEAN_DEGREE, SOURCES, gaps, periods)

    peers = [Peer("NEXT-Net", nextnet, 5), Peer("EoN", eon)]
    yield Case("SIR on renewal links", "an infection", ours, peers)


def _gamma(shape: float, mean: float) -> dict[str, object]:
    return {"kind": "gamma", "mean": mean, "sd": mean / math.sqrt(shape)}


def _nextnet_arguments(nodes: int) -> list[str]:
    # NEXT-Net draws a delay and not contacts: a gamma with the residual time's mean and variance.
    scale = GAP_MEAN / GAP_SHAPE
    mean = scale * (GAP_SHAPE + 1) / 2
    variance = scale**2 * (GAP_SHAPE + 1) * (GAP_SHAPE + 2) / 3 - mean**2
    return [
        *("--network", f"erdos_renyi({nodes},{MEAN_DEGREE})", "--seed", "1"),
        *("--transmission-time", f"gamma({mean},{variance})", "--parameter", "SIR=1"),
        *("--recovery-time", f"gamma({PERIOD_MEAN},{PERIOD_MEAN**2 / PERIOD_SHAPE})"),
        *(word for node in range(1, SOURCES + 1) for word in ("--initial-infection", str(node))),
    ]
