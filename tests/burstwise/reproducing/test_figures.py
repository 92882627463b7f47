"""Every figure of every paper, at the tiny size."""

import ast
import inspect
import math

import pytest

from burstwise.reproducing import catalogue
from burstwise.reproducing.frame import Request

SCRIPTS = [script for paper in catalogue.papers() for script in catalogue.scripts(paper)]
TINY = Request("tiny", workers=1)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: f"{script.paper}-{script.name}")
def test_a_figure_is_drawn_with_its_table_and_claims(script):
    drawing = script.draw(TINY)
    assert script.title
    assert drawing.size
    assert len(drawing.table) > 1
    assert any(math.isfinite(claim.ours) for claim in drawing.claims)
    assert all(axes.has_data() for axes in drawing.figure.axes if axes.axison)
    # Laying it out parses every label, and finds a logarithmic axis with nothing on it.
    drawing.figure.get_layout_engine().execute(drawing.figure)


def test_the_scripts_use_only_public_names():
    imported = set()
    for script in SCRIPTS:
        for node in ast.walk(ast.parse(inspect.getsource(script.module))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    inner = {name.split(".")[1] for name in imported if name.startswith("burstwise.")}
    assert inner <= {"reproducing", "predicting"}
