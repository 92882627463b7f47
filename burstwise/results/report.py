"""The report: one page that needs no network, with its plots also as files."""

import base64
import math
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import jinja2
import matplotlib
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from burstwise.results import plots, wording
from burstwise.results.result import Result


def write_report(result: Result, path: Path, scenario_text: str) -> None:
    scale, names = wording.time_scale(result), wording.measures(result)
    columns = [*wording.swept_values(result).values()]
    columns += [wording.cells(result, measure, scale) for measure in names]
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, undefined=jinja2.StrictUndefined).render(
        manifest=result.manifest,
        runs=len(result.runs),
        nodes=sorted({point["nodes"] for point in result.manifest["points"]}),
        measures={name: wording.meaning(name, scale) for name in names},
        rows=list(zip(*columns, strict=True)),
        differences=differences(result),
        endings=result.runs["ended"].value_counts().to_dict(),
        figures=[
            (kind, caption, _save_plot(result, kind, path.parent))
            for kind, caption in plots.available(result).items()
        ],
        scenario=scenario_text,
    )
    path.write_text(page, encoding="utf-8")


def differences(result: Result) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of a table of each measure beside its prediction, if it has one."""
    scale, swept, summary = wording.time_scale(result), wording.swept_values(result), result.summary
    rows = []
    for name in wording.measures(result):
        factor = scale.factor if wording.is_time(name) else 1
        label = wording.heading(name, scale)
        cells = wording.cells(result, name, scale)
        for point, predicted in enumerate(summary.get(f"{name}_theory", ())):
            if not math.isnan(predicted):
                mean, error = (summary[f"{name}_{part}"].iloc[point] for part in ("mean", "sem"))
                at = [", ".join(column[point] for column in swept.values())] if swept else []
                rounded = wording.estimate(predicted * factor, 0)
                rows.append([label, *at, cells[point], rounded, _excess(predicted, mean, error)])
    # The swept values share a column, so that the table fits a terminal.
    return [
        "measure",
        *(["point"] if len(swept) > 1 else swept),
        "simulated",
        "predicted",
        "difference",
    ], rows


def _excess(predicted: float, mean: float, error: float) -> str:
    """The prediction's excess over the simulated mean, in percent of that mean."""
    if not mean > 0:
        return "none"
    spread = f" ± {predicted * error / mean**2:.1%}" if error > 1e-12 * mean else ""
    return f"{predicted / mean - 1:+z.1%}{spread}"


def save_plot(draw: Callable[[], Figure], image: Path, *also: Path) -> str:
    """Write a plot as an image and any further files, and return the image as text for a page."""
    with matplotlib.rc_context(plots.STYLE), warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, and the tables still have it.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = draw()
        # Laid out once. Left on, the engine would draw the figure twice for each file.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        for file in (image, *also):
            figure.savefig(file)
    return base64.b64encode(image.read_bytes()).decode()


def _save_plot(result: Result, kind: str, folder: Path) -> str:
    files = folder / f"{kind}.png", folder / f"{kind}.svg"
    return save_plot(partial(plots.draw, result, kind), *files)
