"""The command line. Each command imports what it needs when it runs, so that help is instant."""

import sys

import typer

from burstwise.commands import (
    comparing,
    describing,
    predicting,
    ranking,
    reproducing,
    simulating,
    stepping,
)
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.text import printable

app = typer.Typer(
    help="Contagion on temporal networks. Try: burstwise run demo",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    simulating.run,
    describing.inspect,
    comparing.compare,
    ranking.reach,
    ranking.influence,
    predicting.theory,
    stepping.step,
    stepping.view,
    simulating.crosscheck,
    simulating.generate,
    reproducing.reproduce,
    describing.examples,
    describing.schema,
):
    # Left to itself, the list of commands cuts each description off in mid-sentence.
    app.command(short_help=command.__doc__)(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        import importlib.metadata

        print(f"burstwise {importlib.metadata.version('burstwise')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, help="Print the version."
    ),
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="burstwise")
    except InputError as error:
        message = str(error)
    except MemoryError:
        message = "this does not fit in memory. Use a smaller network, or record fewer transitions"
    print(
        f"Error: {printable(message)}{'' if message.endswith(('.', '?')) else '.'}", file=sys.stderr
    )
    sys.exit(2)
