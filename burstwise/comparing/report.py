"""The report of a comparison: one page that opens with the answer."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from burstwise.comparing import plots, wording
from burstwise.comparing.effects import CONTRASTS
from burstwise.comparing.study import TIMES
from burstwise.comparing.tables import Tables
from burstwise.results.report import save_plot
from burstwise.results.wording import estimate

_BUSIEST_LINKS = 10
_MOST_GROUPS = 30


def write_report(tables: Tables, path: Path) -> None:
    scale = wording.time_scale(tables)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["prose"] = _prose
    environment.filters["number"] = lambda value: "–" if pd.isna(value) else estimate(value, 0)
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    groups = [] if tables.groups is None else _largest_groups(tables.groups)
    page = environment.from_string(template).render(
        facts=tables.facts,
        headline=wording.headline(tables),
        findings={measure: wording.findings(tables, measure) for measure in TIMES},
        cautions=wording.cautions(tables),
        setting=wording.setting(tables),
        contrasts={each.name: CONTRASTS[key] for key, each in wording.STRUCTURES.items()},
        models=wording.MODELS,
        meanings=wording.MEANINGS,
        times=wording.mean_times(tables),
        scale=scale,
        links=tables.links.nlargest(_BUSIEST_LINKS, "use").to_dict("records"),
        groups=groups,
        figures={
            kind: (
                caption,
                save_plot(partial(plots.draw, tables, kind), path.with_name(f"{kind}.png")),
            )
            for kind, caption in plots.available(tables).items()
        },
    )
    path.write_text(page, encoding="utf-8")


def _largest_groups(groups: pd.DataFrame) -> list[Any]:
    originals = groups[groups["reference"] == "original"]
    return originals.nlargest(_MOST_GROUPS, "nodes").to_dict("records")


def _prose(text: str) -> Markup:
    """Escaped text, with the keys that it quotes set as code."""
    return Markup(re.sub(r"`(\w+)`", r"<code>\1</code>", str(escape(text))))
