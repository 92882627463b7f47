"""Comparing the spread on a list of contacts with that on its six reference models."""

import importlib.metadata
import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
import pandas as pd

from burstwise.comparing import relays, saving, wording
from burstwise.comparing.effects import effects, summarise
from burstwise.comparing.ensemble import Ensemble, gather
from burstwise.comparing.groups import Groups, measure_group, split
from burstwise.comparing.study import Study
from burstwise.comparing.tables import Tables
from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.errors import InputError
from burstwise.networks.reference.models import Reference
from burstwise.running import Progress, check_workers, usable_cores
from burstwise.running.ordered import in_order

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Comparison(Tables):
    """The tables of a comparison. Printing it gives the answer in words."""

    def __repr__(self) -> str:
        return f"<Comparison of {self.facts['name']}: {self.facts['runs']:,} runs a model>"

    def __str__(self) -> str:
        return "\n".join(wording.answer(self))

    def plot(self, kind: str = "curves") -> "Figure":
        """Draw one of the report's plots as a pyplot figure.

        The kinds are effects, curves, density, times, relay_times, infectivity and groups.
        """
        from matplotlib import pyplot

        from burstwise.comparing.plots import draw

        return draw(self, kind, pyplot.figure)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the tables, the plots and the report, and return the path of the report."""
        return saving.save(self, Path(folder), overwrite=overwrite)


def compare(
    source: Any,
    *,
    runs: int | None = None,
    shuffles: int = 20,
    seed: int = 0,
    groups: Groups | None = None,
    workers: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
    **keys: Any,
) -> Comparison:
    """Find what slows or speeds spreading on a file, a data frame or arrays of contacts.

    Every contact infects. Each model's `runs` are spread over `shuffles` draws of it:
    by default 1,000, or as few as 200 on a large list.
    `keys` are those of a `contacts` network; `periodic` and `largest_component` default to true.
    `groups` maps nodes to groups, or is a file of two columns that does.
    `progress` is called with the number of steps done and the number in all.
    """
    if "reference" in keys:
        raise InputError("reference: a comparison runs every model. Leave this key out")
    check_workers(workers)
    if out is not None:
        saving.check_destination(Path(out), overwrite=overwrite)
    workers = workers or usable_cores()
    study = Study(source, keys, runs=runs, shuffles=shuffles, seed=seed)
    facts = _facts(study)
    parts: dict[str, ContactList] = {}
    if groups is not None:
        parts, facts["grouping"] = split(study, groups)
    references, done = get_args(Reference), itertools.count(1)

    def tick() -> None:
        if progress is not None:
            progress(next(done), len(references) * study.shuffles + len(parts))

    models = {reference: gather(study, reference, workers, tick) for reference in references}
    grouped = []
    for rows in in_order(lambda part: measure_group(study, *part), parts.items(), workers):
        grouped += rows
        tick()
    comparison = _assemble(study, models, pd.DataFrame(grouped) if parts else None, facts)
    if out is not None:
        comparison.save(out, overwrite=overwrite)
    return comparison


def _assemble(
    study: Study,
    models: dict[Reference, Ensemble],
    groups: pd.DataFrame | None,
    facts: dict[str, Any],
) -> Comparison:
    def stacked(name: str) -> pd.DataFrame:
        tables: dict[Reference, pd.DataFrame] = {
            reference: getattr(model, name) for reference, model in models.items()
        }
        return pd.concat(tables, names=["reference"]).reset_index(0).reset_index(drop=True)

    runs = {reference: model.runs for reference, model in models.items()}
    traffic, uniform = models["original"].traffic, models["uniform_times"].relay_times
    return Comparison(
        summary=pd.DataFrame(map(summarise, runs.values())),
        effects=effects(runs),
        runs=pd.concat(runs.values(), ignore_index=True),
        curves=stacked("curves"),
        density=stacked("density"),
        links=relays.link_table(study, study.original, traffic, uniform),
        contacts=relays.contact_table(study, study.original, traffic),
        relay_times=relays.normalised(stacked("relay_times"), uniform, study.period),
        infectivity=stacked("infectivity"),
        groups=groups,
        facts=facts,
    )


def _facts(study: Study) -> dict[str, Any]:
    network, timeline = study.network, study.original
    omissions = network.omissions()
    bulk = np.quantile(timeline.contacts.times, [0.01, 0.99], method="nearest")
    return {
        "name": network.file.name if network.file else "the contacts",
        "nodes": len(timeline.nodes),
        "links": len(timeline.links),
        "contacts": len(timeline.contacts),
        "unit": timeline.clock.unit,
        "directed": network.directed,
        "periodic": network.periodic,
        "period": study.period,
        "bulk": (bulk + float(timeline.clock.origin)).tolist(),
        "runs": study.runs,
        "shuffles": study.shuffles,
        "seed": study.seed,
        "reading": [note for note in network.notes() if note not in omissions],
        "left_out": omissions,
        "keys": network.model_dump(mode="json", exclude={"data"}, exclude_none=True),
        "version": importlib.metadata.version("burstwise"),
    }
