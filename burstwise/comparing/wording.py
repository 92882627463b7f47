"""A comparison in words and round numbers, the same in the terminal, the plots and the report."""

import math
from typing import Any, NamedTuple

from burstwise.comparing.study import TIMES
from burstwise.comparing.tables import Tables
from burstwise.networks.core.units import NAMES, convert
from burstwise.results.wording import TimeScale, estimate


class Structure(NamedTuple):
    name: str
    meaning: str


STRUCTURES = {
    "bursts": Structure("Bursts", "a link's contacts bunch together, between long silences"),
    "rhythm": Structure(
        "Daily rhythm", "everyone is busy or quiet at once: nights, weekends and slower trends"
    ),
    "correlations": Structure(
        "Correlations between links",
        "a node's links are active at the same times, as with shifts or replies",
    ),
    "weights": Structure("Weights", "where in the network the busy links lie"),
    "topology": Structure("Topology", "communities and triangles, beyond what the degrees imply"),
    "degrees": Structure("Uneven degrees", "some nodes have far more partners than others"),
}
MODELS = {
    "original": "the contacts as they are",
    "equal_weight_shuffle": "links of equal weight trade their sequences of contacts",
    "link_shuffle": "all links trade their sequences of contacts",
    "time_shuffle": "contacts trade their times",
    "uniform_times": "contacts get uniformly random times",
    "configuration": "links are rewired, and each node keeps its degree",
    "random_network": "links are placed at random",
}
MEANINGS = {
    "t20": "time to reach 20%",
    "t50": "time to reach 50%",
    "t100": "time to reach everyone",
    "distance": "mean temporal distance",
}
HEADLINE = "t20"


def time_scale(tables: Tables) -> TimeScale:
    """The largest unit of which it takes at least one to reach a typical node."""
    unit, typical = tables.facts["unit"], tables.summary["distance_mean"].median()
    if unit is None:
        return TimeScale(1, None)
    fitting = (each for each in reversed(NAMES) if typical * convert(1, unit, each) >= 1)
    shown = next((each for each in fitting if each not in ("w", "y")), unit)
    return TimeScale(convert(1, unit, shown), shown)


def answer(tables: Tables) -> list[str]:
    lines = [f"  {each.name}: {verdict}" for each, verdict in findings(tables)]
    return [headline(tables), *lines, *cautions(tables)]


def headline(tables: Tables) -> str:
    scale, facts = time_scale(tables), tables.facts
    original = tables.summary.iloc[0]
    if not original[f"{HEADLINE}_count"]:
        return (
            f"No run reached 20% of the {facts['nodes']:,} nodes. On average a run reached "
            f"{original['attack_rate_mean']:.1%}."
        )
    time = _rounded(*(original[f"{HEADLINE}_{part}"] * scale.factor for part in ("mean", "sem")))
    count = original[f"{HEADLINE}_count"]
    partly = "" if count == facts["runs"] else f", in the {count:,} runs that get that far"
    sentences = [
        f"If every contact infects, it takes {time} {_unit_name(scale)} to reach 20% of the "
        f"{facts['nodes']:,} nodes{partly}."
    ]
    timing = _effect(tables, "timing")
    if timing["verdict"] in ("slows", "speeds"):
        sentences.append(f"That is {_verdict(timing)} than if the contacts came at random times.")
    for verdict in ("slows", "speeds"):
        if names := _leaders(tables, verdict):
            level = ", too close to rank" if len(names) > 1 else ""
            sentences.append(f"What {verdict} it most: {' and '.join(names).lower()}{level}.")
    return " ".join(sentences)


def _leaders(tables: Tables, verdict: str) -> list[str]:
    """The largest effect of one sign, and any whose interval overlaps with its own."""
    effects = {name: _effect(tables, name) for name in _ranked(tables)}
    clear = {name: each for name, each in effects.items() if each["verdict"] == verdict}
    top: dict[str, float] = next(iter(clear.values()), {})
    return [
        STRUCTURES[name].name
        for name, each in clear.items()
        if each["high"] >= top["low"] and each["low"] <= top["high"]
    ]


def findings(tables: Tables, measure: str = HEADLINE) -> list[tuple[Structure, str]]:
    """What each kind of structure does to a measure, with the largest clear effect first."""
    return [
        (STRUCTURES[name], _verdict(_effect(tables, name, measure))) for name in _ranked(tables)
    ]


def cautions(tables: Tables) -> list[str]:
    """What a reader must know before trusting the answer."""
    facts, summary = tables.facts, tables.summary
    notes = list(facts["left_out"])
    first, last = facts["bulk"]
    if last - first < facts["period"] / 2 and facts["contacts"] > 100:
        notes.append(
            f"98% of the contacts fall in {(last - first) / facts['period']:.0%} of the time, from "
            f"{first:.15g} to {last:.15g}. Most runs start in the quiet rest, which counts as "
            "rhythm and hides the other effects. Cut it off with `since` and `until`."
        )
    if (fewest := summary[f"{HEADLINE}_count"].min()) < facts["runs"]:
        notes.append(
            f"On some models only {fewest:,} of {facts['runs']:,} runs reached 20%. A factor "
            "compares the runs that got there on both of its models, so it misses the failures."
        )
    if facts["periodic"] and summary[f"{HEADLINE}_mean"].iloc[0] > facts["period"] / 2:
        notes.append(
            "Reaching 20% takes more than half the length of the list, so the times depend on "
            "playing it again from its start."
        )
    return notes


def setting(tables: Tables) -> str:
    facts, scale = tables.facts, time_scale(tables)
    period = f"{estimate(facts['period'] * scale.factor, 0)} {_unit_name(scale)}"
    return (
        f"{facts['contacts']:,} {'directed' if facts['directed'] else 'undirected'} contacts on "
        f"{facts['links']:,} links among {facts['nodes']:,} nodes, "
        f"{'repeated every' if facts['periodic'] else 'played once over'} {period}. "
        f"Each model has {facts['runs']:,} runs from a random node at a random time, over "
        f"{facts['shuffles']:,} shuffles."
        + (
            ""
            if scale.unit
            else " Say what the times count with `unit` (--unit s) to see hours or days."
        )
    )


def mean_times(tables: Tables) -> dict[str, list[str]]:
    """For each measure's heading, each model's mean with its error."""
    scale, columns = time_scale(tables), {}
    for measure in TIMES:
        parts = tables.summary[[f"{measure}_{part}" for part in ("mean", "sem", "count")]]
        columns[measure] = [
            _rounded(mean * scale.factor, error * scale.factor)
            + ("" if count == tables.facts["runs"] else f" (in {count:,} runs)")
            if count
            else "never"
            for mean, error, count in parts.itertuples(index=False)
        ]
    return columns


def _rounded(mean: float, error: float) -> str:
    """Times in seconds run to millions, of which only the first digits are known."""
    if error > 100:
        digits = 1 - math.floor(math.log10(error))
        mean, error = round(mean, digits), round(error, digits)
    return estimate(mean, error)


def _unit_name(scale: TimeScale) -> str:
    return NAMES[scale.unit] if scale.unit else "time units"


def _effect(tables: Tables, name: str, measure: str = HEADLINE) -> Any:
    return tables.effects.set_index(["effect", "measure"]).to_dict("index")[name, measure]


def _ranked(tables: Tables) -> list[str]:
    def size(name: str) -> float:
        effect = _effect(tables, name)
        return abs(math.log(effect["factor"])) if effect["verdict"] in ("slows", "speeds") else 0

    return sorted(STRUCTURES, key=size, reverse=True)


def _size(effect: Any) -> str:
    """The factor, or its inverse if that is the one above 1."""
    size = max(effect["factor"], 1 / effect["factor"])
    return estimate(size, size * effect["sem"] / effect["factor"])


def _verdict(effect: Any) -> str:
    if math.isnan(effect["factor"]):
        return "immediate" if effect["runs"] else "unknown (no run got there)"
    if effect["verdict"] == "unknown":
        return "unknown (too few runs or shuffles)"
    if effect["verdict"] == "no clear effect":
        return f"no clear effect ({estimate(effect['factor'], effect['sem'])})"
    return f"{_size(effect)} times {'slower' if effect['verdict'] == 'slows' else 'faster'}"
