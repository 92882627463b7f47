"""The master equation against simulation: `python -m benchmarks.master_equation`.

Prints the tables of docs/theory.md. Both sides run until 40% of the nodes are infected.
"""

import argparse
import time
from collections.abc import Iterator
from typing import Any

import burstwise as bw
from burstwise.predicting import predict

RULES: dict[str, tuple[dict[str, Any], float]] = {
    "relative 0.15": ({"kind": "relative_threshold", "threshold": 0.15}, 2),
    "absolute 2": ({"kind": "absolute_threshold", "threshold": 2}, 1),
    "linear 0.02": ({"kind": "linear", "rate": 0.02}, 1),
}
"""Each rule, with the sd of the degrees that the paper pairs it with."""

Setting = tuple[str, dict[str, Any], dict[str, Any]]


def settings(group: str) -> Iterator[Setting]:
    """A rule, the gaps and the memory."""
    for rule in RULES:
        if group == "exact":
            yield rule, {"kind": "exponential", "mean": 1}, {"kind": "exponential", "mean": 1}
        elif group == "long":
            yield rule, {"kind": "weibull", "mean": 1, "sd": 1}, {"kind": "fixed", "mean": 10}
        else:
            for sd in (0.1, 1, 10, 100) if group == "weibull" else (2, 10):
                yield rule, {"kind": group, "mean": 1, "sd": sd}, {"kind": "fixed", "mean": 1}


def compare(setting: Setting, nodes: int, runs: int, workers: int) -> str:
    rule, gaps, memory = setting
    keys, degree_sd = RULES[rule]
    degrees = {"kind": "lognormal", "mean": 7, "sd": degree_sd}
    skeleton = {"kind": "configuration", "nodes": nodes, "degrees": degrees}
    scenario = bw.Scenario(
        network={"kind": "renewal", "skeleton": skeleton, "gaps": gaps},
        contagion=keys | {"noise": 2e-4, "memory": memory},
        start={"count": 0},
        stop={"share": 0.4},
        runs=runs,
        seed=1,
    )
    began = time.perf_counter()
    (predicted,) = predict(scenario).rows
    seconds = time.perf_counter() - began
    simulated = bw.run(scenario, workers=workers).summary.iloc[0]
    mean, error = simulated["duration_mean"], simulated["duration_sem"]
    cells = (
        rule,
        f"{gaps['kind']} {gaps.get('sd', '')}".strip(),
        f"{memory['kind']} {memory['mean']}",
        f"{mean:.4g} ± {error:.2g}",
        f"{predicted['duration']:.4g}",
        f"{predicted['duration'] / mean - 1:+.1%}",
        f"{predicted['sampling_error']:.1%}",
        f"{predicted['truncation_error']:.1%}",
        f"{seconds:.0f}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=["exact", "weibull", "gamma", "long"])
    parser.add_argument("--nodes", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=12)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    print(
        "| Rule | Gaps, sd | Memory | Simulated | Predicted | Error | Sampling | Truncation | s |"
    )
    print("| --- " * 9 + "|")
    for group in options.groups:
        for setting in settings(group):
            print(compare(setting, options.nodes, options.runs, options.workers), flush=True)


if __name__ == "__main__":
    main()
