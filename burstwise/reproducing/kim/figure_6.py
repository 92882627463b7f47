"""The threshold, and the outbreak at 1.5 times it, over the plane of γ and β."""

import functools
import math

import numpy as np
import pandas as pd

from burstwise.reproducing.frame import Claim, Drawing, Request, panels
from burstwise.reproducing.kim import _model as model

TITLES = {"threshold": r"threshold, $\tilde\alpha_c$", "size": r"$R$ at $1.5\,\tilde\alpha_c$"}


def draw(request: Request) -> Drawing:
    rows = []
    for pair in model.plane(request):
        beyond = functools.partial(_beyond, critical=model.critical_size(request, *pair))
        size = model.jackknife(beyond, model.outbreak_sizes(request, *pair))
        rows.append((*pair, *model.threshold(request, *pair), *size))
    columns = ["gamma", "beta", "threshold", "threshold_error", "size", "size_error"]
    table = pd.DataFrame(rows, columns=columns)

    figure, axes = panels(2)
    for panel, (name, title) in zip(axes, TITLES.items(), strict=True):
        grid = table.pivot(index="beta", columns="gamma", values=name)
        figure.colorbar(panel.pcolormesh(grid.columns, grid.index, grid))
        limits = {"xlim": panel.get_xlim(), "ylim": panel.get_ylim()}
        betas = np.array(limits["ylim"])
        for exponent in (2.6, 3, 4, 6):
            panel.plot(exponent * (1 - betas) + betas, betas, "w--", linewidth=0.8)
        panel.set(title=title, xlabel="γ", ylabel="β", **limits)

    cells = table.set_index(["gamma", "beta"])
    claims = [
        Claim(
            f"{quantity}, {model.label(*pair)}",
            published,
            *cells.loc[pair, [name, f"{name}_error"]],
        )
        for quantity, name, pair, published in (
            ("Threshold", "threshold", (2.5, 0), "the lowest"),
            ("Threshold", "threshold", (4.5, 0.6), "the highest"),
            ("R at 1.5 times the threshold", "size", (2.5, 0), "small"),
            ("R at 1.5 times the threshold", "size", (4.5, 0), "the largest"),
            ("R at 1.5 times the threshold", "size", (4.5, 0.6), "smaller than without memory"),
        )
    ]
    return Drawing(figure, table, claims, model.effort(request))


def _beyond(sizes: pd.DataFrame, critical: float) -> float:
    """R at 1.5 times the threshold. NaN where that takes a probability above 1."""
    rate = 1.5 * model.crossing(sizes, critical)
    return math.exp(np.interp(rate, sizes.columns, np.log(sizes.mean()), right=math.nan))
