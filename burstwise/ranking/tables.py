"""A table with a row for each node: as a file, and its top in words."""

from pathlib import Path

import pandas as pd

from burstwise.networks.contacts.writing import delimiter_for
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.text import spreadsheet_text
from burstwise.results.wording import estimate

Account = list[str | dict[str, list[str]]]
"""Paragraphs, and tables by column."""


def storable(table: pd.DataFrame) -> pd.DataFrame:
    """With ids as text, unless they are all integers."""
    return table if table["node"].dtype.kind in "iu" else table.assign(node=table["node"].map(str))


def write(table: pd.DataFrame, path: Path) -> None:
    table, delimiter = storable(table), delimiter_for(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if delimiter is None:
            table.to_parquet(path, index=False)
            return
        if table["node"].dtype.kind not in "iu":
            table = table.assign(node=table["node"].map(spreadsheet_text))
        table.to_csv(path, sep=delimiter, index=False)
    except OSError as error:
        raise InputError(f"{path}: it could not be written ({error})") from None


def account_of_reach(table: pd.DataFrame, top: int) -> Account:
    reach, first = table["reach"], table.nlargest(top, "reach")
    return [
        f"A node reaches {reach.mean():,.1f} of the {len(table):,} nodes on average, itself "
        f"included. The greatest reach is {reach.max():,}, and {(reach == reach.max()).sum():,} "
        "of the nodes have it.",
        {
            "node": [*map(str, first["node"])],
            "reach": [f"{count:,}" for count in first["reach"]],
            "share": [f"{count / len(table):.1%}" for count in first["reach"]],
        },
    ]


def account_of_influence(table: pd.DataFrame, top: int) -> Account:
    spreading = table.dropna(subset="size_mean").nlargest(top, "size_mean")
    exposed = table.nlargest(top, "risk")
    sizes: Account = [
        f"The largest outbreaks, in nodes infected of {len(table):,}, ± one standard error:",
        {
            "source": [*map(str, spreading["node"])],
            "size": [*map(estimate, spreading["size_mean"], spreading["size_sem"])],
        },
    ]
    risks: Account = [
        "The greatest risks of infection, in the scenario's own runs:",
        {
            "node": [*map(str, exposed["node"])],
            "risk": [*map(estimate, exposed["risk"], exposed["risk_sem"])],
            "95% interval": [
                *map("{:.3g} to {:.3g}".format, exposed["risk_low"], exposed["risk_high"])
            ],
        },
    ]
    return sizes + risks if len(spreading) else risks
