"""A scenario as a file that means the same from any folder."""

from datetime import date
from pathlib import Path
from typing import Any

from burstwise.networks.core.in_memory import Held, MayHoldData
from burstwise.scenarios.documents import to_yaml
from burstwise.scenarios.scenario import Scenario
from burstwise.scenarios.sweep import expand, look_up, with_changes

INPUTS = "inputs"


def save_scenario(scenario: Scenario, path: Path) -> None:
    """Write it with its defaults filled in. Data held in memory goes into files beside it."""
    saver = _Saver(path.parent)
    document = saver.document(scenario)
    base = scenario.changed({"sweep": None})
    points = [(base.changed(keys), keys) for keys in expand(scenario.sweep)]
    if any(_names_data(point, key) for point, keys in points for key in keys):
        document["sweep"] = [_swept(saver.document(point), keys) for point, keys in points]
    elif scenario.sweep is not None:
        document["sweep"] = saver.plain(scenario.sweep, keep_none=True)
    path.write_text(to_yaml(document), encoding="utf-8")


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
        self._saved: dict[str, dict[str, Any]] = {}

    def document(self, scenario: Scenario) -> dict[str, Any]:
        document = scenario.model_dump(exclude={"sweep"})
        for place, part in scenario.parts():
            if isinstance(part, MayHoldData) and any(isinstance(value, Held) for _, value in part):
                if repr(part) not in self._saved:
                    (self._folder / INPUTS).mkdir(exist_ok=True)
                    path = self._folder / INPUTS / f"{len(self._saved)}.parquet"
                    self._saved[repr(part)] = part.save_data(path)
                document = with_changes(document, {".".join(place): self._saved[repr(part)]})
        plain: dict[str, Any] = self.plain(document)
        return plain

    def plain(self, value: Any, *, keep_none: bool = False) -> Any:
        if isinstance(value, dict):
            kept = {key: inner for key, inner in value.items() if keep_none or inner is not None}
            return {key: self.plain(inner, keep_none=keep_none) for key, inner in kept.items()}
        if isinstance(value, list | tuple):
            return [self.plain(inner, keep_none=keep_none) for inner in value]
        if isinstance(value, Path):
            ours = value.is_relative_to(self._folder)
            return value.relative_to(self._folder).as_posix() if ours else str(value)
        if isinstance(value, date):
            return value.isoformat()
        return value.item() if hasattr(value, "item") else value
