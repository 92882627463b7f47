"""The plots of a result, sized and styled for a paper."""

import math
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.core.units import NAMES, parse_duration
from burstwise.results import wording
from burstwise.results.result import Result

STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_WIDTH = 7.2
_MOST_LINES = len(_COLOURS)
_PROBABILITY, _CRITICAL = "contagion.probability", "critical_probability_theory"


def available(result: Result) -> dict[str, str]:
    """The plots that this result has, with their captions."""
    some = len(result.summary) > _MOST_LINES
    among = f" {_MOST_LINES} of the {len(result.summary)} points are drawn." if some else ""
    wider = "; the paler band holds the middle 90%" if len(result.summary) == 1 else ""
    captions = {
        "curves": "The share of nodes in each state. A line is the mean over all runs, and its "
        f"band holds the middle half of them{wider}. A run that has ended keeps its last value."
        f"{among}",
        "sizes": f"How far the runs spread.{among}",
        "times": "How fast the runs spread: the share of all runs that had infected so many nodes "
        f"by each time.{among}",
        "sweep": "Means over the runs, with one standard error. An open marker is a mean over "
        "only the runs that got there.",
    }
    if _predicted_curves(result):
        captions["curves"] += " A dashed line is the master equation."
    if any(f"{measure}_theory" in result.summary for measure in _swept_measures(result)):
        captions["sweep"] += " Crosses on dashed lines are predictions."
    if _CRITICAL in result.summary and _sweep_lines(result)[0] == _PROBABILITY:
        captions["sweep"] += " A dotted line is the predicted critical probability."
    if not _reached_milestones(result):
        del captions["times"]
    if len(result.summary) == 1:
        del captions["sweep"]
    return captions


def draw(result: Result, kind: str, new_figure: Callable[..., Figure] = Figure) -> Figure:
    kinds = available(result)
    if kind not in kinds:
        raise InputError(f"this result has no plot '{kind}'. {suggest(kind, kinds)}")
    with matplotlib.rc_context(STYLE):
        figure = new_figure(layout="constrained")
        {"curves": _curves, "sizes": _sizes, "times": _times, "sweep": _sweep}[kind](figure, result)
    return figure


def _curves(figure: Figure, result: Result) -> None:
    scale, lines = wording.time_scale(result), _point_lines(result)
    curves = result.curves[result.curves["point"].isin(lines)]
    states = list(dict.fromkeys(curves["state"]))
    # Of two states, each is one less the other.
    states = states[1:] if len(states) == 2 else states
    end = max(_settling_time(curve) for _, curve in curves.groupby("point")) * scale.factor
    predicted = _predicted_curves(result)
    end = max([end, *(when[-1] * scale.factor for when, _ in predicted.values())])
    # Where most outbreaks die out, the middle half of the runs has no width.
    bands = [("q25", "q75")] if len(lines) > 1 else [("q05", "q95"), ("q25", "q75")]
    for axes, state in zip(_panels(figure, len(states)), states, strict=True):
        for point, (colour, _) in lines.items():
            curve = curves[(curves["point"] == point) & (curves["state"] == state)]
            if len(curve):
                times = np.append(curve["time"] * scale.factor, end).clip(max=end)
                shown = slice(int(np.searchsorted(times, end)) + 1)
                for low, high in bands:
                    edges = _held(curve[low])[shown], _held(curve[high])[shown]
                    axes.fill_between(times[shown], *edges, color=colour, alpha=0.14, lw=0)
                axes.plot(times[shown], _held(curve["mean"])[shown], color=colour, clip_on=False)
            if point in predicted:
                when, infected = predicted[point]
                axes.plot(when * scale.factor, infected, "--", color=colour, linewidth=1)
        axes.set(xlabel=scale.label("time since the start"), ylabel=f"share in {_literal(state)}")
        axes.set(xlim=(0, end or 1), ylim=(0, None))
    _legend(figure, result.manifest["swept"], list(lines.values()))


def _predicted_curves(result: Result) -> dict[int, tuple[Floats, Floats]]:
    """The times and the infected shares of the points that have a line and a prediction."""
    curves = result.manifest.get("theory_curves", {})
    points, times, shares = (
        np.array(curves.get(name, ())) for name in ("point", "time", "infected")
    )
    drawn = (point for point in _point_lines(result) if point in points)
    return {point: (times[points == point], shares[points == point]) for point in drawn}


def _held(values: Any) -> Floats:
    return np.append(values, values.iloc[-1])


def _settling_time(curves: Any) -> float:
    """When the means have made nearly all of their change. Stragglers would squash the rest."""
    means = curves.pivot(index="time", columns="state", values="mean")
    change = means.diff().abs().sum(axis=1).cumsum()
    settled = change.index[change >= 0.995 * change.iloc[-1]][0]
    return float(min(1.1 * settled, change.index[-1]))


def _sizes(figure: Figure, result: Result) -> None:
    (axes,), lines = _panels(figure, 1), _point_lines(result)
    nodes = min(point["nodes"] for point in result.manifest["points"])
    # Whole numbers of nodes to a bin, or some bins would hold one size more than others.
    largest = math.ceil(result.runs["attack_rate"].max() * nodes)
    width = math.ceil((largest + 1) / 60)
    edges = (np.arange(0, largest + 1 + width, width) - 0.5) / nodes
    for point, (colour, _) in lines.items():
        sizes = result.runs.loc[result.runs["point"] == point, "attack_rate"]
        shares = np.histogram(sizes, edges)[0] / len(sizes)
        axes.stairs(shares, edges, color=colour, fill=True, alpha=0.16)
        axes.stairs(shares, edges, color=colour, linewidth=1.2)
    axes.set(xlabel="share of nodes ever infected", ylabel="share of runs")
    _legend(figure, result.manifest["swept"], list(lines.values()))


def _times(figure: Figure, result: Result) -> None:
    scale, lines = wording.time_scale(result), _point_lines(result)
    milestones = _reached_milestones(result)
    for axes, milestone in zip(_panels(figure, len(milestones)), milestones, strict=True):
        end = result.runs[milestone].max() * scale.factor
        for point, (colour, _) in lines.items():
            times = result.runs.loc[result.runs["point"] == point, milestone] * scale.factor
            reached = np.sort(times.dropna())
            # A few hundred corners look the same as a million.
            corners = np.concatenate(
                [[0], reached[:: len(reached) // 500 + 1], reached[-1:], [end]]
            )
            shares = np.searchsorted(reached, corners, "right") / len(times)
            axes.step(corners, shares, where="post", color=colour, clip_on=False)
        axes.set(xlabel=wording.meaning(milestone, scale), ylabel="share of runs")
        axes.set(xlim=(0, end or 1), ylim=(0, 1))
    _legend(figure, result.manifest["swept"], list(lines.values()))


def _sweep(figure: Figure, result: Result) -> None:
    scale, summary = wording.time_scale(result), result.summary
    key, others, groups = _sweep_lines(result)
    places, label, ticks = _sweep_axis(result, key, scale)
    chosen, colours = _swept_measures(result), _colours(len(groups))
    for axes, measure in zip(_panels(figure, len(chosen)), chosen, strict=True):
        factor = scale.factor if wording.is_time(measure) else 1
        means, errors = (
            summary[f"{measure}_{part}"].to_numpy() * factor for part in ("mean", "sem")
        )
        whole = (summary[f"{measure}_count"] == summary["runs"]).to_numpy()
        for colour, rows in zip(colours, groups.values(), strict=True):
            rows = sorted(rows, key=places.__getitem__)
            joined = "none" if ticks else "-"
            axes.errorbar(
                places[rows], means[rows], errors[rows], color=colour, ls=joined, capsize=2
            )
            faces = [colour if whole[row] else "white" for row in rows]
            axes.scatter(
                places[rows], means[rows], 16, facecolors=faces, edgecolors=colour, zorder=3
            )
            if f"{measure}_theory" in summary:
                predicted = summary[f"{measure}_theory"].to_numpy()[rows] * factor
                axes.plot(
                    places[rows], predicted, "x" if ticks else "x--", color=colour, lw=1, ms=4
                )
            if key == _PROBABILITY and _CRITICAL in summary:
                axes.axvline(summary[_CRITICAL].iloc[rows[0]], color=colour, ls=":", lw=1)
        if ticks:
            axes.set_xticks(range(len(ticks)), ticks, rotation=30, ha="right")
            axes.margins(x=0.15)
        elif places.min() > 0 and places.max() >= 30 * places.min():
            axes.set_xscale("log")
        axes.set(xlabel=label, ylabel=wording.meaning(measure, scale))
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    _legend(figure, others, list(zip(colours, groups, strict=True)))


def _swept_measures(result: Result) -> list[str]:
    if "noise_share_mean" in result.summary:
        return ["attack_rate", "duration", "noise_share"]
    return ["attack_rate", "peak", *_reached_milestones(result)[:1]]


def _sweep_lines(result: Result) -> tuple[str, list[str], dict[str, list[int]]]:
    """The key with most values runs along the axis, and the others tell the lines apart."""
    values = wording.swept_values(result) or {"point": list(map(str, result.summary["point"]))}
    key = max(values, key=lambda key: len(set(values[key])))
    # A key that moves in step with that one tells nothing apart.
    along = len(set(values[key]))
    others = [
        other for other in values if len(set(zip(values[key], values[other], strict=True))) > along
    ]
    groups: dict[str, list[int]] = {}
    for row in range(len(result.summary)):
        groups.setdefault(", ".join(values[other][row] for other in others), []).append(row)
    return key, others, groups


def _sweep_axis(
    result: Result, key: str, scale: wording.TimeScale
) -> tuple[Floats, str, list[str]]:
    """Each point's place on the axis, the axis's label, and its ticks if it has no numbers."""
    texts = wording.swept_values(result).get(key) or list(map(str, result.summary["point"]))
    try:
        return np.array([float(text) for text in texts]), _literal(key), []
    except ValueError:
        unit = scale.unit or "s"
    try:
        places = [parse_duration(text, unit) for text in texts]
        return np.array(places), f"{_literal(key)} ({NAMES[unit]})", []
    except ValueError:
        ticks = list(dict.fromkeys(texts))
    return np.array([ticks.index(text) for text in texts]), _literal(key), [*map(_literal, ticks)]


def _reached_milestones(result: Result) -> list[str]:
    milestones = filter(wording.is_milestone, wording.measures(result))
    return [name for name in milestones if result.summary[f"{name}_count"].any()]


def _point_lines(result: Result) -> dict[int, tuple[Any, str]]:
    """The colour and the label of the points that get a line, evenly spread if there are many."""
    count, values = len(result.summary), wording.swept_values(result).values()
    points = np.linspace(0, count - 1, min(count, _MOST_LINES)).round().astype(int).tolist()
    labels = [", ".join(column[point] for column in values) for point in points]
    return dict(zip(points, zip(_COLOURS, labels, strict=False), strict=True))


def _colours(count: int) -> list[Any]:
    if count <= len(_COLOURS):
        return list(_COLOURS[:count])
    return [tuple(colour) for colour in matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count))]


def _panels(figure: Figure, count: int) -> list[Axes]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure.set_size_inches(_WIDTH, 3.2 if count == 1 else 0.4 + 2.2 * rows)
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for axes in panels:
        axes.locator_params(nbins=5)
    return panels


def _legend(figure: Figure, keys: list[str], entries: list[tuple[Any, str]]) -> None:
    if 1 < len(entries) <= 24:
        labels = [_literal(label) for _, label in entries]
        figure.legend(
            [Line2D([], [], color=colour) for colour, _ in entries],
            labels,
            title=_literal(", ".join(keys)),
            loc="outside upper center",
            ncols=max(1, 100 // (8 + max(map(len, labels)))),
        )


def _literal(text: str) -> str:
    """Users' text, cut to fit, with no dollar sign left to start a formula."""
    return (text if len(text) <= 70 else f"{text[:69]}…").replace("$", r"\$")
