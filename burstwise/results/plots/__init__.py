"""The plots of a result, sized and styled for a paper."""

from collections.abc import Callable
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

from burstwise.networks.core.errors import InputError, suggest
from burstwise.results.plots import cases, curves, runs, sweeps
from burstwise.results.plots.style import STYLE
from burstwise.results.result import Result

__all__ = ["STYLE", "available", "draw"]


class _Plot(NamedTuple):
    caption: Callable[[Result], str | None]
    """None if the result has no such plot."""
    draw: Callable[[Figure, Result], None]
    needs: str = ""


_PLOTS = {
    "effects": _Plot(sweeps.effects_caption, sweeps.effects, "a `sweep` and a `baseline`"),
    "curves": _Plot(curves.states_caption, curves.states),
    "groups": _Plot(curves.groups_caption, curves.groups, "`population.groups`"),
    "sizes": _Plot(runs.sizes_caption, runs.sizes),
    "times": _Plot(runs.times_caption, runs.times, "a run that reaches a milestone"),
    "sweep": _Plot(sweeps.means_caption, sweeps.means, "a `sweep`"),
    "outbreaks": _Plot(
        sweeps.outbreaks_caption, sweeps.outbreaks, "a `sweep` with a point whose sizes are bimodal"
    ),
    "transmission": _Plot(
        cases.caption, cases.draw, "`record: [transitions]` and a per-contact contagion"
    ),
}


def available(result: Result) -> dict[str, str]:
    """The plots that this result has, with their captions."""
    return {kind: caption for kind, plot in _PLOTS.items() if (caption := plot.caption(result))}


def draw(result: Result, kind: str, new_figure: Callable[..., Figure] = Figure) -> Figure:
    if kind not in _PLOTS:
        raise InputError(f"there is no plot '{kind}'. {suggest(kind, available(result))}")
    if _PLOTS[kind].caption(result) is None:
        raise InputError(f"this result has no plot '{kind}', which needs {_PLOTS[kind].needs}")
    with matplotlib.rc_context(STYLE):
        figure = new_figure(layout="constrained")
        _PLOTS[kind].draw(figure, result)
    return figure
