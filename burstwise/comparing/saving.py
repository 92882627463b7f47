"""The folder of a comparison."""

from dataclasses import fields
from pathlib import Path

import pandas as pd

from burstwise.comparing.tables import Tables
from burstwise.networks.core.text import spreadsheet_text
from burstwise.results.destination import Destination

_FACTS, _REPORT = "comparison.json", "report.html"
_FOR_SPREADSHEETS = ("summary", "effects", "links", "groups")
_ID_COLUMNS = ("source", "u", "v", "group")


def check_destination(folder: Path, *, overwrite: bool) -> None:
    _destination(folder, overwrite).check()


def save(tables: Tables, folder: Path, *, overwrite: bool) -> Path:
    destination = _destination(folder, overwrite)
    with destination.claimed():
        _write(tables, destination.aside)
        destination.commit(tables.facts)
    return folder / _REPORT


def _destination(folder: Path, overwrite: bool) -> Destination:
    return Destination(folder, "comparison", _FACTS, ["files"], overwrite)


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
