"""The files of a redrawn figure. Figures of any paper can share a folder."""

import io
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from PIL import Image

from burstwise.networks.core.errors import InputError
from burstwise.reproducing.catalogue import Script
from burstwise.reproducing.frame import Drawing
from burstwise.results.destination import among_others, check_writable
from burstwise.results.plots import STYLE


def files(script: Script, folder: Path) -> list[Path]:
    stem = f"{script.paper}-{script.name}"
    return [folder / f"{stem}{ending}" for ending in (".png", ".pdf", ".csv", "-claims.csv")]


def check_destination(script: Script, folder: Path, *, overwrite: bool) -> None:
    """Refuse what cannot be written, before there is anything to lose."""
    check_writable(folder)
    for file in files(script, folder):
        if file.exists() and not overwrite:
            raise InputError(f"{file}: it exists. Choose another folder, or add --overwrite")


def claim_rows(script: Script, drawing: Drawing) -> list[dict[str, Any]]:
    return [
        {"figure": script.name, **asdict(claim), "size": drawing.size} for claim in drawing.claims
    ]


def save(script: Script, drawing: Drawing, folder: Path) -> Path:
    """Write the figure, its table and its claims, and return the path of the picture."""
    with among_others(folder, "figure") as aside:
        picture, vectors, table, claims = files(script, aside)
        drawing.table.to_csv(table, index=False)
        pd.DataFrame(claim_rows(script, drawing)).to_csv(claims, index=False)
        with matplotlib.rc_context(STYLE):
            drawing.figure.savefig(vectors)
            drawing.figure.savefig(pixels := io.BytesIO(), format="png", dpi=120)
        # The PDF is for print. A palette makes the picture small enough for a page of the docs.
        colours = Image.open(pixels).convert("RGB")
        colours.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1).save(picture, optimize=True)
    return folder / picture.name
