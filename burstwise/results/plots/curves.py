"""The share of nodes in each state over time, for all nodes or by group."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from burstwise.networks.core.arrays import Floats
from burstwise.results import wording
from burstwise.results.plots import style
from burstwise.results.result import Result

_MOST_COLUMNS = 5


def states_caption(result: Result) -> str:
    wider = "; the paler band holds the middle 90%" if len(result.summary) == 1 else ""
    return (
        "The share of nodes in each state. A line is the mean over all runs, and its band holds "
        f"the middle half of them{wider}. A run that has ended keeps its last value."
        + style.which_points(result)
        + (" A dashed line is the master equation." if _predicted_curves(result) else "")
    )


def states(figure: Figure, result: Result) -> None:
    scale, lines = wording.time_scale(result), style.point_lines(result)
    curves = result.curves[result.curves["point"].isin(lines)]
    shown, predicted = _states_to_show(curves), _predicted_curves(result)
    end = max(_settling_time(curve) for _, curve in curves.groupby("point"))
    end = max([end, *(when[-1] for when, _ in predicted.values())])
    # Where most outbreaks die out, the middle half of the runs has no width.
    bands = [("q25", "q75")] if len(lines) > 1 else [("q05", "q95"), ("q25", "q75")]
    for axes, state in zip(style.panels(figure, len(shown)), shown, strict=True):
        for point, (colour, _) in lines.items():
            curve = curves[(curves["point"] == point) & (curves["state"] == state)]
            _draw_curve(axes, curve, end, scale, colour, bands)
            if point in predicted:
                when, infected = predicted[point]
                axes.plot(when * scale.factor, infected, "--", color=colour, linewidth=1)
        axes.set(xlabel=scale.label("time since the start"), ylabel=_share_in(state))
        axes.set(xlim=(0, end * scale.factor or 1), ylim=(0, None))
    style.point_legend(figure, result)


def groups_caption(result: Result) -> str | None:
    if (curves := result.group_curves) is None:
        return None
    count, most = curves["group"].nunique(), style.MOST_LINES
    return (
        "The share of each group's nodes in each state. A line is the mean over all runs, and its "
        "band holds the middle half of them."
        + (f" The first {most} of {count:,} groups are drawn." if count > most else "")
        + style.which_points(result)
    )


def groups(figure: Figure, result: Result) -> None:
    curves, lines = result.group_curves, style.point_lines(result)
    assert curves is not None
    names = {point: name for point, (_, name) in lines.items()}
    draw_groups(figure, curves, wording.time_scale(result), names)


def draw_groups(
    figure: Figure, curves: pd.DataFrame, scale: wording.TimeScale, points: dict[int, str]
) -> None:
    """A line for each group, a column for each state, and a row for each of these named points."""
    names = list(dict.fromkeys(curves["group"]))[: style.MOST_LINES]
    curves = curves[curves["point"].isin(points) & curves["group"].isin(names)]
    colours = dict(zip(names, style.colours(len(names)), strict=True))
    shown, drawn = _states_to_show(curves), list(dict.fromkeys(curves["point"]))
    end = max(_settling_time(curve) for _, curve in curves.groupby(["point", "group"]))
    columns = min(len(shown), _MOST_COLUMNS)
    rows = -(-len(shown) // columns)
    figure.set_size_inches(style.WIDTH, 0.4 + (2.6 if len(drawn) == 1 else 1.5) * rows * len(drawn))
    strips = figure.subfigures(len(drawn), squeeze=False).ravel()
    by_state: dict[str, Axes] = {}
    for strip, point in zip(strips, drawn, strict=True):
        if len(points) > 1:
            strip.suptitle(style.literal(points[point], 100, 2), fontsize="medium")
        for index, state in enumerate(shown):
            axes = strip.add_subplot(rows, columns, index + 1, sharey=by_state.get(state))
            by_state[state] = axes
            within = curves[(curves["point"] == point) & (curves["state"] == state)]
            for name, colour in colours.items():
                curve = within[within["group"] == name]
                _draw_curve(axes, curve, end, scale, colour, [("q25", "q75")])
            axes.set(ylabel=_share_in(state), xlim=(0, end * scale.factor or 1))
            axes.locator_params(nbins=4)
    figure.supxlabel(scale.label("time since the start"), fontsize="medium")
    for axes in by_state.values():
        axes.set_ylim(0, None)
    style.legend(figure, [], [(colour, str(name)) for name, colour in colours.items()])


def _states_to_show(curves: pd.DataFrame) -> list[str]:
    names = list(dict.fromkeys(curves["state"]))
    # Of two states, each is one less the other.
    return names[1:] if len(names) == 2 else names


def _share_in(state: str) -> str:
    return f"share in {style.literal(state)}"


def _draw_curve(
    axes: Axes,
    curve: pd.DataFrame,
    end: float,
    scale: wording.TimeScale,
    colour: str,
    bands: Sequence[tuple[str, str]],
) -> None:
    if curve.empty:
        return
    times = np.append(curve["time"], end).clip(max=end)
    times = times[: int(np.searchsorted(times, end)) + 1] * scale.factor

    def held(column: str) -> Floats:
        return np.append(curve[column], curve[column].iloc[-1])[: len(times)]

    for low, high in bands:
        axes.fill_between(times, held(low), held(high), color=colour, alpha=0.14, lw=0)
    axes.plot(times, held("mean"), color=colour, clip_on=False)


def _predicted_curves(result: Result) -> dict[int, tuple[Floats, Floats]]:
    """The times and the infected shares of the points that have a line and a prediction."""
    curves = result.manifest.get("theory_curves", {})
    points, times, shares = (
        np.array(curves.get(name, ())) for name in ("point", "time", "infected")
    )
    drawn = (point for point in style.point_lines(result) if point in points)
    return {point: (times[points == point], shares[points == point]) for point in drawn}


def _settling_time(curves: pd.DataFrame) -> float:
    """When the means have made nearly all of their change. Stragglers would squash the rest."""
    means = curves.pivot(index="time", columns="state", values="mean")
    change = means.diff().abs().sum(axis=1).cumsum()
    settled = change.index[change >= 0.995 * change.iloc[-1]][0]
    return float(min(1.1 * settled, change.index[-1]))
