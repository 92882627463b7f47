"""C: SIR on renewal links among a million nodes."""

import math
import subprocess
import time

import burstwise as bw
from benchmarks.comparison import Comparison, Trial, timed

NODES, MEAN_DEGREE, SOURCES, RUNS = 1_000_000, 7, 10, 4
GAP_SHAPE, GAP_MEAN = 3, 5
PERIOD_SHAPE, PERIOD_MEAN = 4, 7


def comparisons(options):
    if options.nextnet is None:
        print("C  skipped: give the path of nextnet with --nextnet")
        return
    scenario = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": {"kind": "erdos_renyi", "nodes": NODES, "mean_degree": MEAN_DEGREE},
            "gaps": {"kind": "gamma", "mean": GAP_MEAN, "sd": GAP_MEAN / math.sqrt(GAP_SHAPE)},
        },
        contagion={
            "kind": "sir",
            "infectious": {
                "kind": "gamma",
                "mean": PERIOD_MEAN,
                "sd": PERIOD_MEAN / math.sqrt(PERIOD_SHAPE),
            },
        },
        start={"count": SOURCES},
        runs=1 + RUNS,
    )

    def ours():
        # The first run builds the skeleton, so the clock starts when that run is reported.
        reports = []
        result = bw.run(
            scenario,
            workers=1,
            progress=lambda done, _: reports.append((done, time.perf_counter())),
        )
        done, began = reports[0]
        seconds = time.perf_counter() - began
        shares = result.runs["attack_rate"]
        return Trial(seconds / (shares[done:].sum() * NODES), shares.mean(), _error(shares.mean()))

    # NEXT-Net draws a delay and not contacts: a gamma with the residual time's mean and variance.
    scale = GAP_MEAN / GAP_SHAPE
    mean = scale * (GAP_SHAPE + 1) / 2
    variance = scale**2 * (GAP_SHAPE + 1) * (GAP_SHAPE + 2) / 3 - mean**2
    command = [
        options.nextnet,
        *("--network", f"erdos_renyi({NODES},{MEAN_DEGREE})", "--seed", "1"),
        *("--transmission-time", f"gamma({mean},{variance})", "--parameter", "SIR=1"),
        *("--recovery-time", f"gamma({PERIOD_MEAN},{PERIOD_MEAN**2 / PERIOD_SHAPE})"),
        *(word for node in range(1, SOURCES + 1) for word in ("--initial-infection", str(node))),
    ]

    def nextnet(*more):
        return timed(lambda: subprocess.run([*command, *more], capture_output=True, check=True))

    share = nextnet()[0].stdout.count(b"infection\t") / NODES

    def peer():
        # Silent, and less the time that it takes to build the network and stop at once.
        loading = nextnet("--report", "n", "--stopping-time", "0")[1]
        seconds = nextnet("--report", "n")[1]
        return Trial((seconds - loading) / (share * NODES), share, _error(share))

    yield Comparison("SIR on renewal links", "an infection", "NEXT-Net", 5, ours, peer)


def _error(share: float) -> float:
    return math.sqrt(share * (1 - share) / NODES)
