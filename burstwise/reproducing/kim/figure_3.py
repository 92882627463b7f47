"""Memory shrinks outbreaks; uneven activity starts them sooner, and ends them smaller."""

import functools

import numpy as np
import pandas as pd

import burstwise as bw
from burstwise.reproducing.frame import Claim, Drawing, Request, panels
from burstwise.reproducing.kim import _model as model

GAMMAS, BETA = (2.25, 2.5, 2.75, 3.25), 0.2
SCALINGS = {"unscaled": (0, 0), "as in figure 3": (1, 1), "as in equation 4": (1, -1)}
"""The powers of k_M that multiply τ and R. The paper's figure and its equation differ."""


def draw(request: Request) -> Drawing:
    figure, axes = panels(3, 2)
    by_memory = [(2.5, beta) for beta in (0, 0.2, 0.4, 0.6)]
    by_activity = [(gamma, BETA) for gamma in GAMMAS]
    tables = [model.draw_sizes(axes[0], request, by_memory)]
    tables += [model.draw_sizes(axes[1], request, by_activity)]
    axes[2].set_axis_off()

    curves = {gamma: _recovered(request, gamma) for gamma in GAMMAS}
    recovered = pd.concat(curves, axis=1)
    for panel, (name, powers) in zip(axes[3:], SCALINGS.items(), strict=True):
        for gamma in GAMMAS:
            panel.loglog(_scaled(curves[gamma].mean(), gamma, model.nodes(request), powers))
        across, up = (["", "$k_M$", "/ $k_M$"][power] for power in powers)
        panel.set(title=name, xlabel=rf"$\tau$ {across}", ylabel=f"$R$ {up}")
    in_time = pd.DataFrame({"size": recovered.mean(), "error": recovered.sem()})
    tables.append(in_time.rename_axis(["gamma", "tau"]).reset_index().assign(beta=BETA, rate=2))

    ends = {
        (2.5, 0): "largest without memory",
        (2.5, 0.6): "smallest with most memory",
        (2.25, BETA): "smaller with uneven activity",
        (3.25, BETA): "larger with even activity",
    }
    claims = []
    for pair, published in ends.items():
        sizes = model.outbreak_sizes(request, *pair)[2]
        claims.append(
            Claim(f"R at α̃ = 2, {model.label(*pair)}", published, *sizes.agg(["mean", "sem"]))
        )
    claims += [
        Claim(
            f"τ at which R reaches 0.01, {model.label(gamma, BETA)}",
            published,
            *model.jackknife(lambda rows: model.crossing(rows, 0.01), curves[gamma]),
        )
        for gamma, published in ((2.25, "sooner"), (3.25, "later"))
    ]
    for name, powers in SCALINGS.items():
        spread = functools.partial(_spread, nodes=model.nodes(request), powers=powers)
        published = "not stated" if name == "unscaled" else "1, a collapse"
        quantity = f"Highest curve over lowest up to τ = 1, {name}"
        claims.append(Claim(quantity, published, *model.jackknife(spread, recovered)))
    return Drawing(figure, pd.concat(tables), claims, model.effort(request))


def _recovered(request: Request, gamma: float) -> pd.DataFrame:
    """R at α̃ = 2, by network and τ = t / N, which counts mean infectious periods."""
    period, (networks, _, runs) = model.nodes(request) / model.SNAPSHOT, model.counts(request)
    parts = []
    # Short runs are cheap, and their curves have a finer step.
    for taus, repeats in ((np.geomspace(0.05, 2, 17), 10), (np.geomspace(2.25, 25, 22), 1)):
        keys = {"stop.time": taus[-1] * period, "runs": repeats * runs}
        keys |= {"sweep": {"seed": list(range(networks))}}
        result = bw.run(model.sir(request, gamma, BETA).changed(keys), workers=request.workers)
        curves = result.curves[result.curves.state == "R"].groupby("point")
        rows = [np.interp(taus * period, curve.time, curve["mean"]) for _, curve in curves]
        parts.append(pd.DataFrame(rows, columns=taus))
    return pd.concat(parts, axis=1)


def _scaled(
    curve: "pd.Series[float]", gamma: float, nodes: int, powers: tuple[int, int]
) -> "pd.Series[float]":
    taus = curve.index.to_numpy()
    largest_degree = (taus * nodes) ** (1 / (model.degree_exponent(gamma, BETA) - 1))
    across, up = (largest_degree**power for power in powers)
    return pd.Series(curve.to_numpy(float) * up, taus * across, dtype=float)


def _spread(recovered: pd.DataFrame, nodes: int, powers: tuple[int, int]) -> float:
    """The highest early curve over the lowest: a geometric mean over where they overlap."""
    curves = [_scaled(recovered[each].mean().loc[:1], each, nodes, powers) for each in GAMMAS]
    curves = [curve[curve > 0] for curve in curves]
    first, last = max(each.index[0] for each in curves), min(each.index[-1] for each in curves)
    places = np.log(np.geomspace(first, last, 20))
    heights = [np.interp(places, np.log(each.index), np.log(each)) for each in curves]
    return float(np.exp(np.ptp(heights, axis=0).mean()))
