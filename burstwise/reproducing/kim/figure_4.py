"""Networks with one γ_k share a threshold, but not the size of the outbreaks above it."""

import functools

import pandas as pd

from burstwise.reproducing.frame import Claim, Drawing, Request, panels
from burstwise.reproducing.kim import _model as model

FITTED = 0.1, 0.7
"""The range of α̃ − α̃_c for the exponent. Nearer the threshold, the finite size rounds R off."""


def draw(request: Request) -> Drawing:
    figure, axes = panels(2, 2)
    tables, claims = [], []
    for row, (exponent, pairs) in enumerate(model.SAME_DEGREES.items()):
        plain, logarithmic = axes[2 * row : 2 * row + 2]
        tables.append(model.draw_sizes(plain, request, pairs))
        plain.set_title(rf"$\gamma_k$ = {exponent}")
        for pair in pairs:
            sizes, threshold = model.outbreak_sizes(request, *pair), model.threshold(request, *pair)
            rates = sizes.columns.to_numpy(float)
            above = sizes.mean().set_axis(rates - threshold[0])
            logarithmic.loglog(above[above.index > 0.02], ".-", linewidth=1)
            name = f"γ_k = {exponent}, {model.label(*pair)}"
            claims.append(Claim(f"Threshold, {name}", "the same for one γ_k", *threshold))
            if exponent > 3:
                fitted = (above.index >= FITTED[0]) & (above.index <= FITTED[1])
                size = model.critical_size(request, *pair)
                measure = functools.partial(_exponent, size=size, rates=pd.Index(rates[fitted]))
                published = f"1 / (γ_k − 3) = {1 / (exponent - 3):g}"
                claims.append(Claim(f"β_SIR, {name}", published, *model.jackknife(measure, sizes)))
        if exponent > 3:
            guide = [0.4 * excess ** (1 / (exponent - 3)) for excess in FITTED]
            logarithmic.plot(FITTED, guide, "k--", label=r"slope $1 / (\gamma_k - 3)$")
            logarithmic.legend()
        logarithmic.set(xlabel=r"$\tilde\alpha - \tilde\alpha_c$", ylabel="$R$")
    return Drawing(figure, pd.concat(tables), claims, model.effort(request))


def _exponent(sizes: pd.DataFrame, size: float, rates: "pd.Index[float]") -> float:
    return model.slope(sizes.mean()[rates].set_axis(rates - model.crossing(sizes, size)))
