"""The threshold follows γ_k, beside the mean field that leaves memory out."""

from typing import Any

import numpy as np
import pandas as pd

import burstwise as bw
from burstwise.reproducing.frame import Claim, Drawing, Request, panels
from burstwise.reproducing.kim import _model as model


def draw(request: Request) -> Drawing:
    table = pd.DataFrame(
        [
            (*pair, model.degree_exponent(*pair), *model.threshold(request, *pair))
            for pair in model.plane(request)
        ],
        columns=["gamma", "beta", "gamma_k", "threshold", "error"],
    )

    figure, (by_degree, by_activity, by_memory) = panels(3)
    for beta, line in table.groupby("beta"):
        by_degree.errorbar(line.gamma_k, line.threshold, line.error, fmt="o")
        by_activity.errorbar(line.gamma, line.threshold, line.error, fmt="o-", label=f"β = {beta}")
    for gamma, line in table.groupby("gamma"):
        shade = str(0.75 * (gamma - table.gamma.min()) / np.ptp(table.gamma))
        by_memory.errorbar(
            line.beta, line.threshold, line.error, fmt="o-", color=shade, label=f"γ = {gamma}"
        )
    gammas = np.geomspace(2.1, table.gamma_k.max(), request.pick(tiny=4, quick=60, paper=60))
    # Among N nodes, the activities span a factor N^(1 / (γ − 1)).
    finite = [_mean_field(request, at, model.nodes(request) ** (1 / (1 - at))) for at in gammas]
    endless = [_mean_field(request, at, 1e-100) for at in gammas]
    for panel in (by_degree, by_activity):
        panel.plot(gammas, finite, "k--", linewidth=1, label="mean field, $N$ nodes")
        panel.plot(gammas, endless, "k", linewidth=1, label=r"mean field, $N \to \infty$")
    by_degree.set(xlabel=r"$\gamma_k$", ylabel=r"threshold, $\tilde\alpha_c$")
    by_degree.legend()
    by_activity.set(xlabel="γ", xlim=(2.3, 4.7))
    by_activity.legend(handles=by_activity.containers, ncols=2)
    by_memory.set(xlabel="β")
    by_memory.legend(ncols=2)

    found = table.set_index(["gamma", "beta"])
    claims = [
        Claim("Threshold, γ = 3.25, β = 0.2", "0.80", *model.threshold(request, 3.25, 0.2)),
        *(
            Claim(
                f"Threshold, {model.label(gamma, 0)}",
                f"mean field {np.interp(gamma, gammas, finite):.2f}",
                *found.loc[(gamma, 0), ["threshold", "error"]],
            )
            for gamma in (2.5, 4.5)
        ),
        Claim(
            "Scatter of the thresholds about a curve in γ_k", "small", _scatter(table, "gamma_k")
        ),
        Claim("Scatter of the thresholds about a curve in γ", "large", _scatter(table, "gamma")),
    ]
    # The paper's R_c itself rises with memory, so this claim is put to one fixed size.
    without, loyal = (model.outbreak_sizes(request, 2.5, beta) for beta in (0, 0.6))

    def rise(kept: pd.DataFrame) -> float:
        return model.crossing(loyal.loc[kept.index], 0.01) - model.crossing(kept, 0.01)

    quantity = "Rise of the rate at which R = 0.01, from β = 0 to 0.6, γ = 2.5"
    claims.append(Claim(quantity, "memory raises the threshold", *model.jackknife(rise, without)))
    return Drawing(figure, table, claims, model.effort(request))


def _mean_field(request: Request, gamma: float, least: float) -> float:
    network: Any = model.sir(request, gamma, 0).changed({"network.activity.min": least}).network
    return bw.predicting.mean_field_threshold(network)


def _scatter(table: pd.DataFrame, exponent: str) -> float:
    """The root mean square distance from the best parabola in 1 / (exponent − 1)."""
    known = table.dropna(subset="threshold")
    powers = np.vander(1 / (known[exponent] - 1), 3)
    fitted = powers @ np.linalg.lstsq(powers, known.threshold)[0]
    return float(np.sqrt(np.mean((known.threshold - fitted) ** 2)))
