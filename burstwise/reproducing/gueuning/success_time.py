"""The less likely a contact is to infect, the less burstiness delays the first success."""

import numpy as np

import burstwise as bw
from burstwise.reproducing.frame import Claim, Drawing, Request, panels

SHAPES = (0.25, 0.5, 1, 2)
"""Of gamma gaps with mean 1. Below 1 they are bursty, and at 1 they are Poisson."""


def draw(request: Request) -> Drawing:
    runs = request.pick(tiny=200, quick=20_000, paper=200_000)
    fine = [step / 20 for step in range(1, 21)]
    chances = request.pick(tiny=[0.05, 1], quick=[0.05, 0.2, 0.4, 0.6, 0.8, 1], paper=fine)
    one_link = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": {"kind": "tree", "nodes": 2, "branching": 1},
            "gaps": bw.Gamma(mean=1, sd=1),
        },
        contagion={"kind": "si"},
        runs=runs,
        sweep={"network.gaps.sd": [k**-0.5 for k in SHAPES], "contagion.probability": chances},
    )
    summary = bw.run(one_link, workers=request.workers).summary
    table = summary[["network.gaps.sd", "contagion.probability"]].set_axis(["sd", "p"], axis=1)
    table["shape"] = np.repeat(SHAPES, len(chances))
    # With Poisson contacts the wait would be 1 / p.
    table["delay"] = summary.t100_mean * table.p
    table["error"] = summary.t100_sem * table.p
    table["theory"] = [
        bw.predicting.success_time(bw.Gamma(mean=1, sd=sd), p) * p
        for sd, p in zip(table.sd, table.p, strict=True)
    ]

    figure, (axes,) = panels()
    for index, (shape, line) in enumerate(table.groupby("shape")):
        colour = f"C{index}"
        axes.plot(line.p, line.theory, color=colour)
        axes.errorbar(line.p, line.delay, line.error, fmt="o", color=colour, label=f"{shape:g}")
    axes.set(xlabel="probability of success, $p$", ylabel="time to a success / Poisson's")
    axes.legend(title="gamma shape")

    bursty = table[table["shape"] == SHAPES[0]].set_index("p")
    claims = [
        Claim(
            f"Time to a success over Poisson's, shape {SHAPES[0]}, p = {p}",
            f"the formula gives {bursty.theory[p]:.4g}",
            bursty.delay[p],
            bursty.error[p],
        )
        for p in (1, 0.05)
    ]
    return Drawing(figure, table, claims, f"one link, {runs:,} runs a point")
