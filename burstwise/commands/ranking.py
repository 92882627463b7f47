"""The commands that say which nodes matter."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from burstwise.commands.options import (
    AsJson,
    Changes,
    Overwrite,
    Plugins,
    Seed,
    Source,
    scenario_from,
)
from burstwise.networks.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from burstwise.ranking.tables import Account

Table = Annotated[
    Path | None,
    Option(metavar="FILE", help="Write every node's row: .csv, .tsv, .gz or .parquet."),
]
Top = Annotated[int, Option(min=1, help="How many nodes to print.")]
Workers = Annotated[int | None, Option(help="How many cores to use. [default: all]")]


def reach(
    file: Annotated[Path, Argument(help="A file of contacts.")],
    columns: Annotated[str | None, Option(help="Which is which, as in 't u v'.")] = None,
    directed: Annotated[bool, Option("--directed", help="Go only from u to v.")] = False,
    unit: Annotated[str | None, Option(help="What the times count: s, min, h, d, ...")] = None,
    since: Annotated[str | None, Option(metavar="TIME", help="Start at this time.")] = None,
    until: Annotated[str | None, Option(metavar="TIME", help="Stop before this time.")] = None,
    reciprocated: Annotated[
        bool, Option("--reciprocated", help="Keep only pairs with contacts both ways.")
    ] = False,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Any other key, as in date_format=dmy."),
    ] = None,
    workers: Workers = None,
    top: Top = 10,
    out: Table = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
) -> None:
    """Count, for every node, the nodes that it can reach by paths that respect time."""
    from burstwise.commands import terminal
    from burstwise.ranking import reaching, tables, threads
    from burstwise.results.manifest import reading_notes
    from burstwise.scenarios.loading import parse_change

    keys: dict[str, Any] = {"columns": columns, "directed": directed, "unit": unit}
    keys |= {"since": since, "until": until, "reciprocated": reciprocated}
    keys |= {key.removeprefix("network."): value for key, value in map(parse_change, changes or ())}
    threads.check_workers(workers)
    tables.check_destination(out, overwrite=overwrite)
    with terminal.progress_bar() as progress:
        plan = reaching.plan_reach(file, keys)
        table = reaching.count_reach(plan, workers, progress)
    for notes in reading_notes(plan).values():
        terminal.say(f"Read {file}. {' '.join(notes)}", aside=True)
    _deliver(table, tables.account_of_reach(table, top), out, as_json)


def influence(
    source: Source,
    point: Annotated[int, Option(help="The point of the sweep.")] = 0,
    runs: Annotated[int | None, Option(help="Replace the scenario's number of runs.")] = None,
    runs_each: Annotated[
        int | None, Option(help="Runs from each node as the source. [default: runs]")
    ] = None,
    sources: Annotated[
        list[str] | None,
        Option("--source", metavar="NODE", help="Start only from this node; may be repeated."),
    ] = None,
    risk_only: Annotated[
        bool, Option("--risk-only", help="Leave out the sizes, which cost runs for each node.")
    ] = False,
    engine: Annotated[Literal["fast", "agents"], Option(help="Both give the same runs.")] = "fast",
    seed: Seed = None,
    changes: Changes = None,
    workers: Workers = None,
    top: Top = 10,
    out: Table = None,
    overwrite: Overwrite = False,
    plugins: Plugins = None,
    as_json: AsJson = False,
) -> None:
    """Estimate each node's outbreak size as the source, and its risk of infection."""
    if risk_only and sources:
        raise InputError("--risk-only starts from no node in particular. Leave out --source")
    scenario = scenario_from(source, changes, plugins, runs=runs, seed=seed)

    from burstwise.commands import terminal
    from burstwise.ranking import sampling, tables
    from burstwise.scenarios.sweep import expand

    tables.check_destination(out, overwrite=overwrite)
    with terminal.progress_bar() as progress:
        table = sampling.influence(
            scenario,
            point=point,
            sources=[] if risk_only else sources or None,
            runs_each=runs_each,
            engine=engine,
            workers=workers,
            progress=progress,
        )
    if len(points := expand(scenario.sweep)) > 1:
        swept = ", ".join(f"{key} = {value}" for key, value in points[point].items())
        terminal.say(
            f"This is point {point} ({swept}). --point chooses from 0 to {len(points) - 1}.",
            aside=True,
        )
    _deliver(table, tables.account_of_influence(table, top), out, as_json)


def _deliver(table: "pd.DataFrame", account: "Account", out: Path | None, as_json: bool) -> None:
    from rich.console import Console

    from burstwise.commands import terminal
    from burstwise.ranking import tables

    if out is not None:
        tables.write(table, out)
    if as_json:
        terminal.print_json(tables.storable(table).to_dict("records"))
    else:
        for part in account:
            if not isinstance(part, str):
                with (console := Console()).capture() as captured:
                    console.print(terminal.plain_table(part, zip(*part.values(), strict=True)))
                part = captured.get().rstrip()
            terminal.say(f"{part}\n")
    ending = f"Wrote {len(table):,} rows to {out}" if out else "--out or --json gives every node."
    if out or not as_json:
        terminal.say(ending, aside=as_json)
