"""The commands that follow one run."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from burstwise.commands.options import Changes, Plugins, Seed, load_plugins

if TYPE_CHECKING:
    from burstwise.stepping.opening import OpenRun

Source = Annotated[
    str,
    Argument(
        metavar="SCENARIO",
        help="A scenario file, the name of a shipped example, or a result folder.",
    ),
]
Run = Annotated[int, Option(metavar="K", help="The number of the run.")]
Point = Annotated[int, Option(metavar="K", help="The point of the sweep.")]


def step(
    source: Source,
    run: Run = 0,
    point: Point = 0,
    seed: Seed = None,
    changes: Changes = None,
    plugins: Plugins = None,
) -> None:
    """Step through one run at a prompt, or by commands that are piped in."""
    opened = _open(source, run, point, seed, changes, plugins)

    from burstwise.commands import terminal
    from burstwise.stepping.prompt import Prompt

    terminal.say(f"{opened.title}\n{opened.subtitle}")
    prompt = Prompt(opened.debugger, terminal.say)
    if sys.stdin.isatty():
        terminal.say("`step` plays an event, and `help` lists the commands.")
        prompt.interact()
    else:
        prompt.follow(sys.stdin)


def view(
    source: Source,
    run: Run = 0,
    point: Point = 0,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="The page to write. [default: NAME-run-K.html]")
    ] = None,
    until: Annotated[
        str | None,
        Option(metavar="TIME", help="Stop at this time: 3.5, a date, or +2d from the start."),
    ] = None,
    around: Annotated[
        str | None, Option(metavar="ID", help="Draw only the nodes nearest to this one.")
    ] = None,
    nodes: Annotated[
        int | None, Option(metavar="N", help="How many nodes to draw. [default: all; 100 around]")
    ] = None,
    seed: Seed = None,
    changes: Changes = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace a file at --out that is not such a page.")
    ] = False,
    plugins: Plugins = None,
) -> None:
    """Write one run as an interactive page, which needs no server and no network."""
    opened = _open(source, run, point, seed, changes, plugins)

    from burstwise.commands import terminal
    from burstwise.viewing.page import write_page
    from burstwise.viewing.scope import Scope

    place = f"point-{point}-run-{run}" if point else f"run-{run}"
    out = out or Path(f"{Path(source).resolve().stem}-{place}.html")
    write_page(opened, out, Scope(until, around, nodes), overwrite=overwrite)
    terminal.say(f"Wrote {out}. Open it in a browser.")


def _open(
    source: str,
    run: int,
    point: int,
    seed: int | None,
    changes: list[str] | None,
    plugins: list[Path] | None,
) -> "OpenRun":
    from burstwise.commands import terminal
    from burstwise.scenarios.loading import parse_change
    from burstwise.stepping.opening import open_run

    load_plugins(plugins)
    keys = dict(map(parse_change, changes or ())) | ({} if seed is None else {"seed": seed})
    opened = open_run(source, run, point, keys)
    for doubt in opened.doubts:
        terminal.say(f"Warning: {doubt}", aside=True)
    return opened
