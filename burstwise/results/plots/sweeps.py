"""What changes along a sweep: the means, the effects against a baseline, and major outbreaks."""

import numpy as np
from matplotlib.figure import Figure

from burstwise.networks.core.arrays import Floats
from burstwise.results import wording
from burstwise.results.outbreaks import default_split
from burstwise.results.plots.along import Estimates, SweepAxis
from burstwise.results.result import Result

_PROBABILITY, _CRITICAL = "contagion.probability", "critical_probability_theory"


def means_caption(result: Result) -> str | None:
    if len(result.summary) == 1:
        return None
    caption = (
        "Means over the runs, with one standard error. An open marker is a mean over only the "
        "runs that got there."
    )
    if any(f"{measure}_theory" in result.summary for measure in _swept_measures(result)):
        caption += " Crosses are predictions."
    if _has_critical_lines(result, SweepAxis(result)):
        caption += " A dotted line is the predicted critical probability."
    return caption


def means(figure: Figure, result: Result) -> None:
    scale, summary, axis = wording.time_scale(result), result.summary, SweepAxis(result)
    panels = []
    for name in _swept_measures(result):
        mean, error = (_shown(result, name, part, scale) for part in ("mean", "sem"))
        whole = (summary[f"{name}_count"] == summary["runs"]).to_numpy()
        predicted = _shown(result, name, "theory", scale) if f"{name}_theory" in summary else None
        panels.append(Estimates(wording.meaning(name, scale), mean, error, error, whole, predicted))
    for axes in axis.draw(figure, panels, signed=False):
        if _has_critical_lines(result, axis):
            for colour, rows in axis.lines:
                axes.axvline(summary[_CRITICAL].iloc[rows[0]], color=colour, ls=":", lw=1)


def effects_caption(result: Result) -> str | None:
    if not wording.has_effects(result):
        return None
    return (
        "Each point less its baseline, run by run, with the 95% interval. An open marker is a "
        "mean over only the pairs in which both runs got there."
    )


def effects(figure: Figure, result: Result) -> None:
    scale, summary, panels = wording.time_scale(result), result.summary, []
    for name in _swept_measures(result):
        effect, low, high = (
            _shown(result, name, part, scale) for part in ("effect", "effect_low", "effect_high")
        )
        whole = (summary[f"{name}_effect_count"] == summary["runs"]).to_numpy()
        label = f"change in {wording.meaning(name, scale)}"
        panels.append(Estimates(label, effect, effect - low, high - effect, whole))
    SweepAxis(result).draw(figure, panels, signed=True)


def outbreaks_caption(result: Result) -> str | None:
    if len(result.summary) == 1 or not default_split(result)["bimodal"].any():
        return None
    return (
        "How likely a major outbreak is, with the 95% interval, and how large, with one standard "
        "error. At an open marker the sizes are not bimodal, so the split says little."
        + wording.sample(result)
    )


def outbreaks(figure: Figure, result: Result) -> None:
    split = default_split(result)
    names = "probability", "probability_low", "probability_high", "major_mean", "major_sem"
    chance, low, high, size, error = (split[name].to_numpy() for name in names)
    bimodal = split["bimodal"].to_numpy()
    panels = [
        Estimates("probability of a major outbreak", chance, chance - low, high - chance, bimodal),
        Estimates("share that it infects", size, error, error, bimodal),
    ]
    SweepAxis(result).draw(figure, panels, signed=False)


def _shown(result: Result, measure: str, part: str, scale: wording.TimeScale) -> Floats:
    return np.asarray(result.summary[f"{measure}_{part}"] * scale.of(measure), float)


def _has_critical_lines(result: Result, axis: SweepAxis) -> bool:
    return _CRITICAL in result.summary and axis.key == _PROBABILITY and axis.is_numeric


def _swept_measures(result: Result) -> list[str]:
    if "noise_share_mean" in result.summary:
        return ["attack_rate", "duration", "noise_share"]
    return ["attack_rate", "peak", *wording.reached_milestones(result)[:1]]
