"""The report: one page that needs no network, with its plots also as files."""

import base64
import warnings
from pathlib import Path

import jinja2
import matplotlib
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
        endings=result.runs["ended"].value_counts().to_dict(),
        figures=[
            (kind, caption, _save_plot(result, kind, path.parent))
            for kind, caption in plots.available(result).items()
        ],
        scenario=scenario_text,
    )
    path.write_text(page, encoding="utf-8")


def _save_plot(result: Result, kind: str, folder: Path) -> str:
    """Write a plot as an image and as a drawing, and return the image as text for the page."""
    with matplotlib.rc_context(plots.STYLE), warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, and the tables still have it.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = plots.draw(result, kind)
        # Laid out once. Left on, the engine would draw the figure twice for each file.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(folder / f"{kind}.png")
        figure.savefig(folder / f"{kind}.svg")
    return base64.b64encode((folder / f"{kind}.png").read_bytes()).decode()
