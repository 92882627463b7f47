"""The result folder: writing it without harming anything, and opening it again."""

import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from burstwise.networks.core.errors import InputError
from burstwise.networks.core.text import spreadsheet_text
from burstwise.results.manifest import FORMAT
from burstwise.results.result import Result
from burstwise.scenarios.saving import INPUTS, save_scenario

_MANIFEST, _SCENARIO, _REPORT = "manifest.json", "scenario.yaml", "report.html"
_TABLES = ("summary", "runs", "curves", "transitions")
_NODE_COLUMNS = ("source", "node", "infector")


def check_destination(folder: Path, *, overwrite: bool) -> None:
    """Refuse a folder that is in use or cannot be written, before there is a result to lose."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: this is not a folder that can be written to. Choose another")
    if nearest != folder or not any(folder.iterdir()):
        return
    if _read_manifest(folder) is None:
        raise InputError(f"{folder}: it is not empty, and holds no result. Choose a new folder")
    if not overwrite:
        raise InputError(
            f"{folder}: it already holds a result. Choose a new folder, or replace that result "
            "with --overwrite (`overwrite=True` in Python)"
        )


def save(result: Result, folder: Path, *, overwrite: bool) -> Path:
    check_destination(folder, overwrite=overwrite)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Written aside first, so that a failure leaves any earlier result as it was.
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder) as aside:
            names = _write(result, Path(aside).resolve())
            earlier = _read_manifest(folder) or {}
            for name in {*map(str, earlier.get("files", ()))} - {*names}:
                stale = folder / name
                # Its inputs stay: the new scenario may be the old one, and read them.
                if stale.resolve().is_relative_to(folder.resolve()) and not name.startswith(INPUTS):
                    stale.unlink(missing_ok=True)
            for name in [*names, _MANIFEST]:
                (folder / name).parent.mkdir(exist_ok=True)
                shutil.move(Path(aside, name), folder / name)
    except OSError as error:
        raise InputError(f"{folder}: the result could not be saved ({error})") from error
    return folder / _REPORT


def _write(result: Result, folder: Path) -> list[str]:
    """Write everything, and return the names of the files other than the manifest."""
    from burstwise.results.report import write_report

    for name in _TABLES:
        if (table := getattr(result, name)) is not None:
            _storable(table).to_parquet(folder / f"{name}.parquet", index=False)
    safe = result.summary.map(
        lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell
    )
    safe.to_csv(folder / "summary.csv", index=False)
    save_scenario(result.scenario, folder / _SCENARIO)
    write_report(result, folder / _REPORT, (folder / _SCENARIO).read_text(encoding="utf-8"))
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.*"))
    manifest = json.dumps(result.manifest | {"files": names}, indent=2)
    (folder / _MANIFEST).write_text(manifest + "\n", encoding="utf-8")
    return names


def _storable(table: pd.DataFrame) -> pd.DataFrame:
    """Ids that are neither integers nor text, or are a mixture, are stored as their text."""
    mixed = [name for name in _NODE_COLUMNS if name in table and table[name].dtype == object]
    return table.assign(**{name: table[name].map(str, na_action="ignore") for name in mixed})


def open_result(folder: str | Path) -> Result:
    """Open a result that `run` or `Result.save` has written."""
    folder = Path(folder).expanduser()
    manifest = _read_manifest(folder)
    if manifest is None:
        raise InputError(
            f"{folder}: this is not a result folder, with its {_MANIFEST}. Check the path"
        )
    if manifest["format"] > FORMAT:
        raise InputError(f"{folder}: a later version of burstwise wrote this. Upgrade to open it")
    files = manifest.pop("files")

    def read(name: str) -> pd.DataFrame:
        try:
            return pd.read_parquet(folder / f"{name}.parquet")
        except (OSError, ValueError):
            raise InputError(
                f"{folder / name}.parquet: it is missing or damaged. Copy the folder again, or "
                f"run its {_SCENARIO}"
            ) from None

    transitions = read("transitions") if "transitions.parquet" in files else None
    scenario = (folder / _SCENARIO).resolve()
    return Result(read("summary"), read("runs"), read("curves"), transitions, manifest, scenario)


def _read_manifest(folder: Path) -> dict[str, Any] | None:
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
    except (OSError, ValueError):
        return None
    ours = isinstance(manifest, dict) and {"format", "files", "versions"} <= manifest.keys()
    return manifest if ours else None
