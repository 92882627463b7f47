"""The commands that simulate a scenario."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from burstwise.commands import predicting
from burstwise.commands.options import (
    AsJson,
    Changes,
    Engine,
    Folder,
    Overwrite,
    Plugins,
    Seed,
    Source,
    default_folder,
    scenario_from,
)
from burstwise.networks.core.errors import InputError

_INTERRUPTED = 130


def run(
    source: Source,
    engine: Engine = "fast",
    runs: Annotated[int | None, Option(help="Replace the scenario's number of runs.")] = None,
    seed: Seed = None,
    changes: Changes = None,
    workers: Annotated[
        int | None, Option(help="How many cores to use. [default: all; 1 for the agents]")
    ] = None,
    cluster: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="A Dask scheduler to join, or `local` to start one."),
    ] = None,
    out: Folder = None,
    overwrite: Overwrite = False,
    resume: Annotated[
        bool, Option("--resume", help="Keep the runs at --out, and make those that are missing.")
    ] = False,
    theory: Annotated[
        bool, Option("--theory", help="Also predict, draw both, and print the difference.")
    ] = False,
    plugins: Plugins = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a scenario, and write its tables, plots and report."""
    scenario = scenario_from(source, changes, plugins, runs=runs, seed=seed)

    from burstwise.commands import terminal
    from burstwise.results.sampling import sample_of
    from burstwise.running.sweep import run_and_amend

    out = out or default_folder(Path(source).stem, overwrite=overwrite, resume=resume)
    prediction = predicting.predict_with_progress(scenario) if theory else None
    amend = prediction.beside if prediction else None
    began = time.perf_counter()
    with _saying_what_is_kept(), terminal.progress_bar() as progress:
        result = run_and_amend(
            scenario, engine, workers, cluster, out, overwrite, resume, progress, amend
        )
    seconds = time.perf_counter() - began
    result = sample_of(result)
    for name, notes in result.manifest["reading"].items():
        terminal.say(f"Read {name}. {' '.join(notes)}", aside=True)
    if as_json:
        terminal.print_json(result.summary.to_dict("records"))
    else:
        terminal.say(f"{scenario.title or source}\n")
        terminal.print_summary(result)
        if prediction:
            predicting.print_beside(prediction, result)
    methods = ", ".join(dict.fromkeys(point["method"] for point in result.manifest["points"]))
    terminal.say(
        f"\n{result.summary['runs'].sum():,} runs ({methods}) in {seconds:.1f} s. "
        f"Means are given with one standard error.\nReport: {out / 'report.html'}",
        aside=as_json,
    )


@contextmanager
def _saying_what_is_kept() -> Iterator[None]:
    """A run that stops early notes on its exception how to resume."""
    from burstwise.commands import terminal
    from burstwise.running.threads import any_still_stopping

    try:
        yield
    except InputError as error:
        raise InputError(". ".join([str(error).rstrip("."), *_notes(error)])) from None
    except KeyboardInterrupt as interruption:
        terminal.say(" ".join(["Stopped.", *_notes(interruption)]), aside=True)
        if any_still_stopping():
            # An orderly exit would pull the compiler's memory from under it, and crash.
            sys.stderr.flush()
            os._exit(_INTERRUPTED)
        raise typer.Exit(_INTERRUPTED) from None


def _notes(error: BaseException) -> list[str]:
    return getattr(error, "__notes__", [])


def crosscheck(
    source: Source,
    runs: Annotated[int | None, Option(help="Runs to compare a point. [default: up to 10]")] = None,
    seed: Seed = None,
    changes: Changes = None,
    plugins: Plugins = None,
    as_json: AsJson = False,
) -> None:
    """Run both engines. Exit with 1, and show the first difference, if there is one."""
    scenario = scenario_from(source, changes, plugins, seed=seed)

    from burstwise import crosschecking
    from burstwise.commands import terminal

    with terminal.progress_bar() as progress:
        outcome = crosschecking.crosscheck(scenario, runs=runs, progress=progress)
    if as_json:
        terminal.print_json(asdict(outcome))
    else:
        agreement = (
            f"The engines agree on {outcome.transitions:,} transitions in {outcome.runs:,} runs."
        )
        terminal.say(outcome.difference or agreement)
    if outcome.difference:
        raise typer.Exit(1)


def generate(
    source: Source,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Ends in .csv, .tsv, .gz or .parquet. [default: NAME.csv]"),
    ] = None,
    duration: Annotated[
        str | None, Option(metavar="TIME", help="How long, from the start. [default: stop.time]")
    ] = None,
    run: Annotated[int, Option(help="The run whose contacts to write.")] = 0,
    point: Annotated[int, Option(help="The point of the sweep.")] = 0,
    seed: Seed = None,
    changes: Changes = None,
    overwrite: Overwrite = False,
    plugins: Plugins = None,
) -> None:
    """Write a scenario's contacts as a file with the columns u, v and t."""
    scenario = scenario_from(source, changes, plugins, seed=seed)

    from burstwise import generating
    from burstwise.commands import terminal
    from burstwise.networks.contacts.writing import write_contacts
    from burstwise.results.destination import check_table

    out = out or Path(f"{Path(source).stem}.csv")
    check_table(out, overwrite=overwrite)
    contacts = generating.generate(scenario, duration, run=run, point=point)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_contacts(contacts, out, keep_nodes=False)
    except OSError as error:
        raise InputError(f"{out}: it could not be written ({error})") from None
    terminal.say(f"Wrote {len(contacts):,} contacts to {out}")
