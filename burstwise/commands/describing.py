"""The commands that describe a contact file, the examples, or the scenario format."""

from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

from burstwise.commands.options import (
    AsJson,
    Columns,
    ContactFile,
    Plugins,
    load_plugins,
)
from burstwise.networks.core.errors import InputError, suggest


def inspect(
    file: ContactFile,
    columns: Columns = None,
    member: Annotated[str | None, Option(help="The file within an archive.")] = None,
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, Option(help="Such as utf-8 or cp1252.")] = None,
    delimiter: Annotated[str | None, Option(help="One character, tab or space.")] = None,
    header_line: Annotated[int | None, Option(help="The header's line; 0 for none.")] = None,
    decimal: Annotated[str | None, Option(help="The decimal mark of the times.")] = None,
    date_format: Annotated[str | None, Option(help="dmy, mdy, ymd, number or a pattern.")] = None,
    time_zone: Annotated[str | None, Option(help="Of dates that state none.")] = None,
    step: Annotated[str | None, Option(help="At which to expand intervals.")] = None,
    bad_rows: Annotated[str, Option(help="error or skip.")] = "error",
    as_json: AsJson = False,
) -> None:
    """Say how a contact file is read, and what is in it."""
    given = dict(locals())

    from burstwise.commands import terminal
    from burstwise.networks.core.validation import explaining
    from burstwise.networks.reading import inspection
    from burstwise.networks.reading.options import ReadingOptions

    with explaining():
        options = ReadingOptions(**{name: given[name] for name in ReadingOptions.model_fields})
    facts = asdict(inspection.inspect(file, options))
    if as_json:
        terminal.print_json(facts)
        return
    terminal.say("\n".join([str(file), *(f"  {note}" for note in facts.pop("notes")), ""]))
    for name, value in facts.items():
        if name == "burstiness":
            value = "unknown" if value is None else f"{value:.3f} (-1 regular, 0 Poisson, 1 bursty)"
        elif name not in ("first", "last"):
            value = f"{value:,}"
        terminal.say(f"  {name:<12}{value}")


def examples(
    name: Annotated[str | None, Argument(help="The example to print.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the shipped scenarios, or print one to start from."""
    from burstwise.commands import terminal
    from burstwise.scenarios.documents import read_document
    from burstwise.scenarios.examples import example_files

    files = example_files()
    if name is None:
        rows = [
            {"name": key, "title": read_document(path)[0]["title"]} for key, path in files.items()
        ]
        if as_json:
            terminal.print_json(rows)
        else:
            terminal.say("\n".join(f"{row['name']:<18}{row['title']}" for row in rows))
    elif name not in files:
        raise InputError(f"there is no example '{name}'. {suggest(name, files)}")
    elif as_json:
        terminal.print_json(read_document(files[name])[0])
    else:
        terminal.say(files[name].read_text(encoding="utf-8").rstrip())


def schema(plugins: Plugins = None, as_json: AsJson = False) -> None:
    """Print the JSON Schema of scenario files, for editors."""
    from burstwise.commands import terminal
    from burstwise.scenarios.scenario import Scenario

    load_plugins(plugins)
    terminal.print_json(Scenario.model_json_schema())
