"""The command that explains the speed of spreading on a contact file."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from burstwise.commands.options import (
    AsJson,
    Columns,
    ContactFile,
    Directed,
    Folder,
    NetworkChanges,
    Overwrite,
    Reciprocated,
    Since,
    Unit,
    Until,
    Workers,
    default_folder,
    network_keys,
)

if TYPE_CHECKING:
    from burstwise.comparing.comparison import Comparison

_WIDTH = 88


def compare(
    file: ContactFile,
    columns: Columns = None,
    unit: Unit = None,
    directed: Directed = False,
    since: Since = None,
    until: Until = None,
    reciprocated: Reciprocated = False,
    periodic: Annotated[bool, Option(help="Repeat the list when it ends.")] = True,
    largest_component: Annotated[bool, Option(help="Keep only the largest component.")] = True,
    changes: NetworkChanges = None,
    groups: Annotated[
        Path | None, Option(metavar="FILE", help="Two columns: a node and its group.")
    ] = None,
    runs: Annotated[
        int | None, Option(help="On each model. [default: 1000; fewer if large]")
    ] = None,
    shuffles: Annotated[int, Option(help="Draws of each model that share the runs.")] = 20,
    seed: Annotated[int, Option(help="Decides the shuffles, sources and starts.")] = 0,
    workers: Workers = None,
    out: Folder = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
) -> None:
    """Spread on a contact file and on six shuffled copies, and explain the difference."""
    from burstwise.commands import terminal
    from burstwise.comparing import comparison

    flags: dict[str, Any] = {"columns": columns, "unit": unit, "since": since, "until": until}
    flags |= {"directed": directed, "reciprocated": reciprocated}
    keys = network_keys(changes, periodic=periodic, largest_component=largest_component, **flags)
    out = out or default_folder(f"{file.name.partition('.')[0]}-compared", overwrite=overwrite)
    settings: dict[str, Any] = {"runs": runs, "shuffles": shuffles, "seed": seed, "groups": groups}
    settings |= {"workers": workers, "out": out, "overwrite": overwrite}
    with terminal.progress_bar() as progress:
        outcome = comparison.compare(file, progress=progress, **settings | keys)
    terminal.say(f"Read {file}. {' '.join(outcome.facts['reading'])}\n", aside=True)
    if as_json:
        for note in outcome.facts["left_out"]:
            terminal.say(note, aside=True)
        terminal.print_json(outcome.summary.to_dict("records"))
    else:
        terminal.say(_account(outcome))
    terminal.say(f"Report: {out / 'report.html'}", aside=as_json)


def _account(outcome: "Comparison") -> str:
    from burstwise.commands.terminal import aligned
    from burstwise.comparing import wording

    scale, times = wording.time_scale(outcome), wording.mean_times(outcome)
    findings = [(structure.name, verdict) for structure, verdict in wording.findings(outcome)]
    headings = "model", *(scale.label(wording.MEANINGS[name]) for name in ("t20", "t100"))
    paragraphs = [
        textwrap.fill(wording.headline(outcome), _WIDTH),
        aligned(findings),
        *(textwrap.fill(caution, _WIDTH) for caution in wording.cautions(outcome)),
        aligned([headings, *zip(wording.MODELS, times["t20"], times["t100"], strict=True)]),
        textwrap.fill(f"{wording.setting(outcome)} ± is one standard error.", _WIDTH),
    ]
    return "\n\n".join(paragraphs)
