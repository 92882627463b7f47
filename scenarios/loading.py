"""From a file, or the name of a shipped example, to a scenario."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from burstwise.networks.core.errors import InputError, suggest
from burstwise.scenarios.baseline import narrowed
from burstwise.scenarios.documents import parse_yaml, read_document
from burstwise.scenarios.examples import example_files
from burstwise.scenarios.origin import Origin
from burstwise.scenarios.scenario import Scenario
from burstwise.scenarios.sweep import with_changes, without


def load(source: str | Path, changes: Mapping[str, Any] | None = None) -> Scenario:
    """Read a scenario from a YAML, TOML or JSON file, or take the shipped example of that name.

    `changes` sets dotted keys, as `--set` does. A key that is set is no longer swept.
    """
    path, examples = Path(source).expanduser(), example_files()
    origin = Origin(str(source), path.parent.resolve())
    if not path.is_file() and str(source) in examples:
        path = examples[str(source)]
    elif not path.exists():
        hint = "Check the path." if path.suffix else suggest(str(source), examples)
        raise InputError(f"{source}: there is no such file, and no such example. {hint}")
    with origin.blaming():
        document, lines = read_document(path)
        if not isinstance(document, dict):
            raise InputError(
                "this is not a scenario, which has the keys `network` and `contagion`. "
                "`burstwise examples demo` prints one"
            )
    return validate(document, replace(origin, lines=lines), changes or {})


def as_scenario(given: Scenario | str | Path) -> Scenario:
    return given if isinstance(given, Scenario) else load(given)


def validate(document: Mapping[str, Any], origin: Origin, changes: Mapping[str, Any]) -> Scenario:
    origin = replace(origin, overridden=(*origin.overridden, *changes))
    with origin.blaming():
        if changes:
            unswept = without(document.get("sweep"), changes)
            kept = {"sweep": unswept}
            if "sweep" in changes or _keys(unswept) != _keys(document.get("sweep")):
                kept["baseline"] = narrowed(document.get("baseline"), changes)
            document = with_changes({**document, **kept}, changes)
        return Scenario.model_validate(
            document, context={"origin": origin, "folder": origin.folder}
        )


def _keys(sweep: Any) -> set[str]:
    points = sweep if isinstance(sweep, list) else [sweep]
    return {key for point in points if isinstance(point, Mapping) for key in point}


def parse_change(text: str) -> tuple[str, Any]:
    """The key and the value in `key=value`. The value is YAML."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f"--set {text}: write key=value, as in contagion.probability=0.1")
    # A shell completes names from where the user is, not from where the scenario is.
    if key.endswith(".file") and Path(value).is_file():
        return key, Path(value).resolve()
    with Origin(f"--set {text}").blaming():
        return key, parse_yaml(value)[0]
