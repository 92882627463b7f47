"""The commands that say which nodes matter."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from burstwise.commands.options import (
    AsJson,
    Changes,
    Columns,
    ContactFile,
    Directed,
    Engine,
    NetworkChanges,
    Overwrite,
    Plugins,
    Reciprocated,
    Seed,
    Since,
    Source,
    Unit,
    Until,
    Workers,
    network_keys,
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


def reach(
    file: ContactFile,
    columns: Columns = None,
    directed: Directed = False,
    unit: Unit = None,
    since: Since = None,
    until: Until = None,
    reciprocated: Reciprocated = False,
    changes: NetworkChanges = None,
    workers: Workers = None,
    top: Top = 10,
    out: Table = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
) -> None:
    """Count, for every node, the nodes that it can reach by paths that respect time."""
    from burstwise.commands import terminal
    from burstwise.ranking import reaching, tables
    from burstwise.results.destination import check_table
    from burstwise.results.manifest import reading_notes
    from burstwise.running import check_workers
    from burstwise.scenarios.plan import plan_certain_spread

    flags: dict[str, Any] = {"columns": columns, "unit": unit, "since": since, "until": until}
    keys = network_keys(changes, directed=directed, reciprocated=reciprocated, **flags)
    check_workers(workers)
    if out is not None:
        check_table(out, overwrite=overwrite)
    with terminal.progress_bar() as progress:
        plan = plan_certain_spread(file, keys)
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
    engine: Engine = "fast",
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
    from burstwise.results.destination import check_table
    from burstwise.scenarios.sweep import expand

    if out is not None:
        check_table(out, overwrite=overwrite)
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
    from burstwise.commands import terminal
    from burstwise.ranking import tables

    if out is not None:
        tables.write(table, out)
    if as_json:
        terminal.print_json(tables.storable(table).to_dict("records"))
    else:
        for part in account:
            if isinstance(part, str):
                terminal.say(part)
            else:
                terminal.print_columns(part)
            terminal.say()
    ending = f"Wrote {len(table):,} rows to {out}" if out else "--out or --json gives every node."
    if out or not as_json:
        terminal.say(ending, aside=as_json)
