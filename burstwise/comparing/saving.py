"""The folder of a comparison."""

import json
import tempfile
from dataclasses import fields
from pathlib import Path

import pandas as pd

from burstwise.comparing.tables import Tables
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.text import spreadsheet_text
from burstwise.results import folder as result_folder

_FACTS, _REPORT = "comparison.json", "report.html"
_FOR_SPREADSHEETS = ("summary", "effects", "links", "groups")
_ID_COLUMNS = ("source", "u", "v", "group")


def check_destination(folder: Path, *, overwrite: bool) -> None:
    """Refuse a folder that is in use or cannot be written, before there is anything to lose."""
    if not folder.is_dir() or not any(folder.iterdir()):
        result_folder.check_destination(folder, overwrite=overwrite)
    elif not (folder / _FACTS).is_file():
        raise InputError(f"{folder}: it is not empty, and holds no comparison. Choose a new folder")
    elif not overwrite:
        raise InputError(
            f"{folder}: it holds a comparison. Choose a new folder, or add --overwrite "
            "(`overwrite=True` in Python)"
        )


def save(tables: Tables, folder: Path, *, overwrite: bool) -> Path:
    check_destination(folder, overwrite=overwrite)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Written aside first, so that a failure leaves an earlier comparison as it was.
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder) as aside:
            _write(tables, Path(aside))
            for name in _earlier_files(folder):
                name.unlink()
            for file in Path(aside).iterdir():
                file.replace(folder / file.name)
    except OSError as error:
        raise InputError(f"{folder}: the comparison could not be saved ({error})") from error
    return folder / _REPORT


def _earlier_files(folder: Path) -> list[Path]:
    """Those that an earlier comparison wrote here, and none of the user's own."""
    try:
        names = json.loads((folder / _FACTS).read_bytes())["files"]
        return [file for file in folder.iterdir() if file.name in names]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return []


def _write(tables: Tables, folder: Path) -> None:
    from burstwise.comparing.report import write_report

    for field in fields(tables):
        table = getattr(tables, field.name)
        if not isinstance(table, pd.DataFrame):
            continue
        texts = [name for name in _ID_COLUMNS if name in table and table[name].dtype.kind == "O"]
        table = table.astype(dict.fromkeys(texts, str))
        if field.name in _FOR_SPREADSHEETS:
            safe = table.assign(**{name: table[name].map(spreadsheet_text) for name in texts})
            safe.to_csv(folder / f"{field.name}.csv", index=False)
        else:
            table.to_parquet(folder / f"{field.name}.parquet", index=False)
    write_report(tables, folder / _REPORT)
    facts = tables.facts | {"files": sorted(file.name for file in folder.iterdir())}
    (folder / _FACTS).write_text(json.dumps(facts, indent=2) + "\n", encoding="utf-8")
