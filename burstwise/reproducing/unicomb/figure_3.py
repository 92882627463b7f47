"""Gaps of one mean and sd spread at very different speeds, which their sparsity explains."""

import math

import numpy as np
import pandas as pd

import burstwise as bw
from burstwise.reproducing.frame import Claim, Drawing, Request, panels
from burstwise.reproducing.unicomb import _cascades as cascades
from burstwise.reproducing.unicomb._cascades import ABSOLUTE, FAMILIES, LINEAR, SD, decades, ratio

Lines = dict[str, pd.DataFrame]

MODELS = {
    "absolute": (ABSOLUTE, "contagion.threshold", (1, 3), "threshold, $M_\\phi$"),
    "linear": (LINEAR, "contagion.rate", (0.005, 0.08), "rate, $\\lambda$"),
}
"""Each with a key to vary, that key's values on either side of the paper's, and its label."""
GREATEST_SD = {"gamma": 400, "weibull": 1e5, "lognormal": 1e6}
"""A burst of gamma gaps holds about sd² contacts, all of which have to be played."""


def draw(request: Request) -> Drawing:
    nodes = request.pick(tiny=100, quick=10_000, paper=1_000_000)
    runs = request.pick(tiny=2, quick=4, paper=10_000)
    grid: list[float] = request.pick(
        tiny=[1, 10], quick=decades(-1, 3, 2) + decades(4, 6, 1), paper=decades(-1, 6, 4)
    )
    sds = {name: [sd for sd in grid if sd <= most] for name, most in GREATEST_SD.items()}
    fewer_sds: list[float] = request.pick(tiny=[1], quick=decades(-1, 3, 1), paper=sds["weibull"])

    figure, axes = panels(3, 2)
    tables: dict[tuple[str, float, str], pd.DataFrame] = {}
    families = {}
    for row, (model, (rule, key, others, label)) in enumerate(MODELS.items()):
        scenario = cascades.cascade(rule, nodes=nodes, runs=runs, degree_sd=1)
        lines = families[model] = {
            family: _line(scenario.changed({"network.gaps.kind": family}), sds[family], request)
            for family in FAMILIES
        }
        usual = getattr(rule, key.removeprefix("contagion."))
        varied = {usual: lines["weibull"]} | {
            value: _line(scenario.changed({key: value}), fewer_sds, request) for value in others
        }
        tables |= {(model, usual, family): line for family, line in lines.items()}
        tables |= {(model, value, "weibull"): line for value, line in varied.items()}

        first, second, third = axes[3 * row : 3 * row + 3]
        cascades.plot(first, {f"{value:g}": varied[value] for value in sorted(varied)}, label)
        cascades.plot(second, lines, "gaps")
        cascades.plot(third, lines, "gaps", along="sparsity")
        first.set(xlabel=cascades.SD_LABEL)
        second.set(xlabel=cascades.SD_LABEL)
        third.set(xlabel=r"sparsity, $\xi_E$", xscale="logit", xticks=[0.1, 0.5, 0.9, 0.99, 0.999])
        third.xaxis.set_major_formatter("{x:g}")
        second.legend(title="gaps", loc="lower right")
    for letter, panel in zip("abcdef", axes, strict=True):
        panel.set(title=letter, ylabel=panel.get_ylabel() if letter in "ad" else "")
        panel.minorticks_off()
    table = cascades.stacked(tables, "model", "parameter", "gaps").rename(columns={"value": "sd"})

    claims = _factors(families["absolute"])
    for model, lines in families.items():
        for most in (0.9, 0.99):
            quantity = f"Greatest factor between families at one ξ_E up to {most}, {model}"
            claims.append(Claim(quantity, "near 1", _spread(lines, most)))
        rows = pd.concat(lines)
        quantity = f"Greatest ρ_f of the master equation over the simulated, {model}"
        claims.append(Claim(quantity, "near 1", (rows.theory / rows.noise_share).max()))
    return Drawing(figure, table, claims, f"{nodes:,} nodes, {runs:,} runs a point")


def _line(scenario: bw.Scenario, sds: list[float], request: Request) -> pd.DataFrame:
    edges = bw.predicting.predict(scenario.changed({"sweep": {SD: sds}}), only="sparsity").summary
    return cascades.with_theory(scenario, SD, sds, request).join(edges[["sparsity", "mixing"]])


def _factors(lines: Lines) -> list[Claim]:
    """How far lognormal gaps outpace the others, in simulation and by the master equation."""
    claims, lognormal = [], lines["lognormal"]
    for family, paper in (("gamma", "83"), ("weibull", "14")):
        pairs = [(row, cascades.at(lognormal, row.value)) for _, row in lines[family].iterrows()]
        solved = pd.Series([row.theory / other.theory for row, other in pairs])
        quantity = f"Greatest ρ_f of {family} over lognormal gaps"
        claims.append(Claim(quantity, paper, *max(ratio(*pair) for pair in pairs)))
        claims.append(Claim("The same by the master equation", paper, solved.max()))
    for column, quantity in (
        ("noise_share", "σ_τ at which ρ_f = 0.1, lognormal over gamma"),
        ("theory", "The same by the master equation"),
    ):
        factor = _sd_at(lognormal, column, 0.1) / _sd_at(lines["gamma"], column, 0.1)
        claims.append(Claim(quantity, "over 1000", factor))
    return claims


def _sd_at(line: pd.DataFrame, column: str, noise_share: float) -> float:
    """The sd at which bursty gaps reach a ρ_f."""
    shares, sds = np.log(line.loc[line.value >= 1, [column, "value"]].dropna().to_numpy(float)).T
    if len(sds) == 0:
        return math.nan
    return math.exp(np.interp(math.log(noise_share), shares, sds, math.nan, math.nan))


def _spread(lines: Lines, most: float) -> float:
    """How far the families are from a collapse, over the sparsities that all of them reach."""
    odds = {name: np.log(line.sparsity / (1 - line.sparsity)) for name, line in lines.items()}
    last = min(math.log(most / (1 - most)), *map(max, odds.values()))
    places = np.linspace(max(map(min, odds.values())), last)
    curves = [np.interp(places, odds[name], np.log(lines[name].noise_share)) for name in lines]
    return math.exp(np.ptp(curves, axis=0).max())
