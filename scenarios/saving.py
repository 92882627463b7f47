"""A scenario as a file that means the same from any folder."""

import hashlib
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from burstwise.networks.core.in_memory import Held, MayHoldData
from burstwise.scenarios.documents import to_yaml
from burstwise.scenarios.scenario import Scenario
from burstwise.scenarios.sweep import expand, look_up, with_changes

INPUTS = "inputs"


def save_scenario(scenario: Scenario, path: Path, home: Path) -> dict[str, Any]:
    """Write it with its defaults filled in, and return what was written.

    Data held in memory goes into files beside it. `home` is the folder that all this is bound for.
    """
    folder = path.parent.resolve()
    saver = _Saver(folder)
    # A copy, since data in memory may have changed since this scenario last read it.
    document = saver.whole(scenario.changed({}))
    if saver.saved:
        # The files that now stand for the data have defaults of their own.
        document = saver.whole(Scenario.model_validate(document))
    name = partial(name_from, home.resolve(), also=folder)
    written: dict[str, Any] = _plain(document, name, keep_none=True)
    path.write_text(to_yaml(written), encoding="utf-8")
    return written


def name_from(home: Path, file: Path, also: Path | None = None) -> str:
    """A folder's own inputs are named from it, so that it can be moved."""
    for folder in (home, also or home):
        if file.is_relative_to(folder / INPUTS):
            return file.relative_to(folder).as_posix()
    return str(file)


def input_files(scenario: Scenario) -> list[Path]:
    return [value for _, part in scenario.parts() for _, value in part if isinstance(value, Path)]


def _names_data(point: Scenario, key: str) -> bool:
    """Whether a swept key sets a file or held data, which cannot be saved as it was written."""
    return any(
        f"{'.'.join((*place, name))}.".startswith(f"{key}.")
        for place, part in point.parts()
        for name, value in part
        if isinstance(value, Path | Held)
    )


def _swept(document: dict[str, Any], keys: dict[str, Any]) -> dict[str, Any]:
    # Held data becomes other keys of its group, so the whole group stands in for it.
    groups = [key.rpartition(".")[0] if key.endswith((".data", ".graph")) else key for key in keys]
    return {key: look_up(document, key) for key in groups}


class _Saver:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.saved: dict[str, dict[str, Any]] = {}

    def whole(self, scenario: Scenario) -> dict[str, Any]:
        document = self.document(scenario)
        base = scenario.changed({"sweep": None})
        points = [(base.changed(keys), keys) for keys in expand(scenario.sweep)]
        if any(_names_data(point, key) for point, keys in points for key in keys):
            document["sweep"] = [_swept(self.document(point), keys) for point, keys in points]
        elif scenario.sweep is not None:
            document["sweep"] = _plain(scenario.sweep, keep_none=True)
        return document

    def document(self, scenario: Scenario) -> dict[str, Any]:
        document = scenario.model_dump(exclude={"sweep"})
        for place, part in scenario.parts():
            if isinstance(part, MayHoldData) and any(isinstance(value, Held) for _, value in part):
                if repr(part) not in self.saved:
                    self.saved[repr(part)] = self._save_data(part)
                document = with_changes(document, {".".join(place): self.saved[repr(part)]})
        plain: dict[str, Any] = _plain(document)
        return plain

    def _save_data(self, part: MayHoldData) -> dict[str, Any]:
        """Named by its content, so that it never takes the place of other data."""
        draft = self._folder / INPUTS / "draft.parquet"
        draft.parent.mkdir(exist_ok=True)
        keys = part.save_data(draft)
        with draft.open("rb") as stream:
            name = hashlib.file_digest(stream, "sha256").hexdigest()[:16]
        path = draft.replace(draft.with_stem(name))
        return {key: path if value == draft else value for key, value in keys.items()}


def _plain(value: Any, name: Callable[[Path], Any] = Path, *, keep_none: bool = False) -> Any:
    """As YAML can hold it, with each path as `name` gives it."""
    if isinstance(value, dict):
        kept = {key: inner for key, inner in value.items() if keep_none or inner is not None}
        return {key: _plain(inner, name, keep_none=keep_none) for key, inner in kept.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner, name, keep_none=keep_none) for inner in value]
    if isinstance(value, Path):
        return name(value)
    if isinstance(value, date):
        return value.isoformat()
    return value.item() if hasattr(value, "item") else value
