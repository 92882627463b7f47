"""The plots of a comparison. A model has the same colour in all of them."""

from collections.abc import Callable, Iterator
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from burstwise.comparing import wording
from burstwise.comparing.ensemble import share_edges
from burstwise.comparing.relays import RELAYS
from burstwise.comparing.tables import Tables
from burstwise.networks.core.errors import InputError, suggest
from burstwise.results.plots import STYLE

COLOURS = {
    "original": "#000000",
    "equal_weight_shuffle": "#D55E00",
    "link_shuffle": "#E69F00",
    "time_shuffle": "#0072B2",
    "uniform_times": "#56B4E9",
    "configuration": "#009E73",
    "random_network": "#CC79A7",
}
_VERDICT_COLOURS = {"slows": "#D55E00", "speeds": "#0072B2"}
_WIDTH = 7.2

CAPTIONS = {
    "effects": "The factor by which each kind of structure stretches a time, with its 95% "
    "interval. Right of the line it slows the spread, and left of it speeds it. Grey is no clear "
    "effect.",
    "curves": "The mean share of the nodes infected. The band holds the middle half of the runs "
    "on the original.",
    "density": "Where the single runs go: darker cells hold more of them. The solid line is the "
    "median, and the dotted ones are the 5% and 95% quantiles.",
    "times": "How the runs vary: the share of them that had reached 20% of the nodes, and all of "
    "them, by each time.",
    "relay_times": "How long an infection waits to cross a link, over what uniformly random times "
    "would give (the dotted line). The wait starts at a random instant, at a contact with a third "
    "node (triggered), or when the spread really arrives (actualised). The other models are in "
    "relay_times.parquet.",
    "infectivity": "The chance that a contact passes the infection on in a run, against the time "
    "since its link's previous contact. Contacts within a burst have little left to do.",
    "groups": "Each group's largest component as a network of its own, against its size.",
}


def available(tables: Tables) -> dict[str, str]:
    return {
        kind: text
        for kind, text in CAPTIONS.items()
        if kind != "groups" or tables.groups is not None
    }


def draw(tables: Tables, kind: str, new_figure: Callable[..., Figure] = Figure) -> Figure:
    if kind not in available(tables):
        raise InputError(
            f"this comparison has no plot '{kind}'. {suggest(kind, available(tables))}"
        )
    with matplotlib.rc_context(STYLE):
        figure = new_figure(layout="constrained")
        _PLOTS[kind](figure, tables)
    return figure


def _effects(figure: Figure, tables: Tables) -> None:
    names = [structure.name for structure, _ in wording.findings(tables)]
    rows = {key: names.index(structure.name) for key, structure in wording.STRUCTURES.items()}
    effects = tables.effects[tables.effects["effect"].isin(rows)]
    known = effects[effects["verdict"] != "unknown"]
    sizes = np.abs(np.log(known[["factor", "low", "high"]].to_numpy()))
    # Room for every factor, and for every interval but one so wide that it would squash the rest.
    reach = 1.1 * np.exp(np.minimum(sizes, sizes[:, :1] + 1).max(initial=0.1))
    panels = _panels(figure, 1, 3, height=2.3, sharex=True, sharey=True)
    for axes, measure in zip(panels, ("t20", "distance", "t100"), strict=True):
        axes.axvline(1, color="0.6", linewidth=0.8)
        for effect in known[known["measure"] == measure].to_dict("records"):
            row, colour = rows[effect["effect"]], _VERDICT_COLOURS.get(effect["verdict"], "0.55")
            axes.plot([effect["low"], effect["high"]], [row, row], color=colour)
            axes.plot(effect["factor"], row, "o", color=colour, markersize=4)
        axes.set(title=wording.MEANINGS[measure], xlabel="← faster      slower →")
        axes.set(xscale="log", xlim=(1 / reach, reach), ylim=(len(rows) - 0.5, -0.5))
        # Round numbers near the geometric middle of each side.
        tick = float(f"{reach**0.7:.{2 if reach < 4 else 1}g}")
        axes.set_xticks([1 / tick, 1, tick], [f"÷{tick:g}", "1", f"×{tick:g}"])
        axes.set_yticks(range(len(rows)), names)
        axes.minorticks_off()


def _curves(figure: Figure, tables: Tables) -> None:
    (axes,), factor = _panels(figure, 1, 1, height=3.4), wording.time_scale(tables).factor
    for reference, curve in _by_model(figure, tables.curves):
        times = curve["time"] * factor
        axes.plot(times, curve["mean"], **_line(reference))
        if reference == "original":
            axes.fill_between(times, curve["q25"], curve["q75"], color="0.9", linewidth=0)
    _prevalence_axes(axes, tables)
    _plain_ticks(axes.xaxis)


def _density(figure: Figure, tables: Tables) -> None:
    *panels, spare = _panels(figure, 2, 4, height=3.8)
    factor, shares = wording.time_scale(tables).factor, share_edges(tables.facts["nodes"])
    shading = LogNorm(1e-3, 1, clip=True)
    for axes, reference in zip(panels, COLOURS, strict=True):
        curve = tables.curves[tables.curves["reference"] == reference]
        cells = tables.density[tables.density["reference"] == reference]
        times, grid = (
            curve["time"].to_numpy() * factor,
            np.full((len(shares) - 1, len(curve)), np.nan),
        )
        rows = np.searchsorted(shares, cells["share"]) - 1
        grid[rows, np.searchsorted(curve["time"], cells["time"])] = cells["density"]
        edges = np.append(times, times[-1] * times[1] / times[0]), shares
        mesh = axes.pcolormesh(*edges, grid, cmap="Blues", norm=shading, rasterized=True)
        for quantile, style in (("q05", ":"), ("q50", "-"), ("q95", ":")):
            axes.plot(times, curve[quantile], style, color="black", linewidth=0.9)
        _prevalence_axes(axes, tables)
        axes.set(title=reference, xlabel="", ylabel="")
        axes.minorticks_off()
    spare.set_axis_off()
    figure.colorbar(mesh, cax=spare.inset_axes((0.1, 0, 0.08, 1)), label="share of runs")
    size = STYLE["font.size"]
    figure.supxlabel(wording.time_scale(tables).label("time since the start"), size=size)
    figure.supylabel("share infected", size=size)


def _prevalence_axes(axes: Axes, tables: Tables) -> None:
    """From when the fastest model sets off until the slowest has all but finished."""
    scale = wording.time_scale(tables)
    means = tables.curves.pivot(index="time", columns="reference", values="mean")
    progress = ((means - means.min()) / (means.max() - means.min())).fillna(1)
    times = means.index.to_numpy() * scale.factor
    first = times[np.argmax(progress.max(axis=1) > 0.01)]
    last = times[np.argmax(progress.min(axis=1) > 0.998)]
    axes.set(xscale="log", xlim=(first, 1.5 * last))
    axes.set(ylim=(0, 1.01), xlabel=scale.label("time since the start"), ylabel="share infected")
    axes.xaxis.set_minor_formatter(NullFormatter())


def _times(figure: Figure, tables: Tables) -> None:
    scale, models = wording.time_scale(tables), list(_by_model(figure, tables.runs))
    for axes, measure in zip(_panels(figure, 1, 2, height=2.9), ("t20", "t100"), strict=True):
        end = tables.runs[measure].max() * scale.factor
        for reference, runs in models:
            reached = np.sort(runs[measure].dropna()) * scale.factor
            corners = np.linspace(0, end, 500)
            shares = np.searchsorted(reached, corners, "right") / len(runs)
            axes.plot(corners, shares, **_line(reference))
        axes.set(xlabel=scale.label(wording.MEANINGS[measure]), ylabel="share of runs")
        axes.set(xlim=(0, end if end > 0 else 1), ylim=(0, 1.01))
        axes.locator_params(axis="x", nbins=4)


def _relay_times(figure: Figure, tables: Tables) -> None:
    table = tables.relay_times
    shown = table["reference"].isin(["original", "equal_weight_shuffle", "time_shuffle"])
    models = list(_by_model(figure, table[shown]))
    for axes, kind in zip(_panels(figure, 1, 3, height=2.7, sharey=True), RELAYS, strict=True):
        axes.axhline(1, color="0.5", linewidth=0.8, linestyle=":")
        for reference, rows in models:
            means = _in_octaves(rows, f"{kind}_normalised")
            axes.plot(*means, marker="o", markersize=2.5, **_line(reference))
        axes.set(title=kind, xlabel="contacts on the link", xscale="log", yscale="log")
        _plain_ticks(axes.xaxis, axes.yaxis)
    figure.axes[0].set_ylabel("normalised relay time")


def _in_octaves(rows: pd.DataFrame, column: str) -> tuple[Any, Any]:
    """The mean weight and the mean of a column, over links whose weights are within a factor 2."""
    rows = rows.dropna(subset=column)
    weighted = rows[["weight", column]].mul(rows["links"], axis=0).assign(links=rows["links"])
    sums = weighted.groupby(np.floor(np.log2(rows["weight"]))).sum()
    return sums["weight"] / sums["links"], sums[column] / sums["links"]


def _infectivity(figure: Figure, tables: Tables) -> None:
    (axes,), scale = _panels(figure, 1, 1, height=3.0), wording.time_scale(tables)
    table = tables.infectivity
    # Logarithmic axes have no place for zeros, and a bin that is seldom filled is mostly noise.
    shown = (table["gap"] > 0) & (table["infectivity"] > 0) & (table["contacts"] >= 1)
    for reference, rows in _by_model(figure, table[shown]):
        axes.loglog(rows["gap"] * scale.factor, rows["infectivity"], ".-", ms=3, **_line(reference))
    axes.set(xlabel=scale.label("gap before the contact"), ylabel="infectivity")


def _groups(figure: Figure, tables: Tables) -> None:
    assert tables.groups is not None
    figure.set_size_inches(_WIDTH, 4.8)
    scale, statics = wording.time_scale(tables), ["degree", "strength", "clustering", "path_length"]
    layout: Any = [["distance"] * 4, statics]
    panels = figure.subplot_mosaic(layout, height_ratios=[3, 2])
    for reference, rows in _by_model(figure, tables.groups):
        means, errors = (rows[f"distance_{part}"] * scale.factor for part in ("mean", "sem"))
        panels["distance"].errorbar(rows["nodes"], means, errors, fmt="o", ms=3, **_line(reference))
    panels["distance"].set(ylabel=scale.label(wording.MEANINGS["distance"]), ylim=(0, None))
    groups = tables.groups.drop_duplicates("group")
    for name in statics:
        panels[name].plot(groups["nodes"], groups[name], "o", color="black", markersize=3)
        panels[name].set_title(f"mean {name.replace('_', ' ')}")
    for axes in panels.values():
        axes.set_xlabel("nodes in the group")
        if groups["nodes"].max() > 30 * groups["nodes"].min():
            axes.set_xscale("log")


def _panels(
    figure: Figure, rows: int, columns: int, *, height: float, **sharing: Any
) -> list[Axes]:
    figure.set_size_inches(_WIDTH, height)
    return list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)


def _by_model(figure: Figure, table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each model's rows. It gives the figure a legend of those models."""
    models = list(dict.fromkeys(table["reference"]))
    if models:
        handles = [Line2D([], [], color=COLOURS[model]) for model in models]
        figure.legend(handles, models, loc="outside upper center", ncols=4)
    return ((model, table[table["reference"] == model]) for model in models)


def _line(reference: str) -> dict[str, Any]:
    is_original = reference == "original"
    return {
        "color": COLOURS[reference],
        "linewidth": 1.8 if is_original else 1.2,
        "zorder": 2 + is_original,
    }


def _plain_ticks(*axes: Any) -> None:
    """Label a short logarithmic axis at 1, 2 and 5, where matplotlib's own labels would collide."""
    for axis in axes:
        low, high = axis.get_view_interval()
        axis.set_minor_formatter(NullFormatter())
        if high < 50 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")


_PLOTS = {
    "effects": _effects,
    "curves": _curves,
    "density": _density,
    "times": _times,
    "relay_times": _relay_times,
    "infectivity": _infectivity,
    "groups": _groups,
}
