"""The docs and the packaging say what the code does."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import burstwise as bw
from burstwise.scenarios.documents import parse_yaml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\S+\.(?:yaml|py))\n")


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def is_runnable(language, text):
    return language == "python" or (language == "bash" and text.startswith("burstwise "))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(is_runnable(*block) for block in blocks(page))],
    ids=lambda page: page.name,
)
def test_the_examples_in_the_docs_run(page, tmp_path):
    """A block that opens with a file's name is that file. The others are run, in order."""
    program = ["import shlex", "from burstwise.commands import app"]
    for language, text in blocks(page):
        if named := FILE_NAME.match(text):
            (tmp_path / named[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            program.append(text)
        elif is_runnable(language, text):
            for line in text.replace("\\\n", " ").splitlines():
                words = f"shlex.split({line!r}, comments=True)[1:]"
                program.append(f"assert not app({words}, standalone_mode=False)")
    (tmp_path / "page.py").write_text("\n".join(program), encoding="utf-8")
    # In a process of its own, since a plug-in cannot be unloaded.
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    process = subprocess.run(
        [sys.executable, "page.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert process.returncode == 0, process.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_yaml_parses_and_links_lead_somewhere(page):
    for language, text in blocks(page):
        assert language != "yaml" or isinstance(parse_yaml(text)[0], dict)
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()


def test_the_docs_name_every_key_every_kind_and_every_public_name():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    definitions = bw.Scenario.model_json_schema()
    names = {*bw.__all__, *definitions["properties"]}
    for definition in definitions["$defs"].values():
        keys = definition.get("properties", {})
        names |= {*keys, keys.get("kind", {}).get("const", "kind")}
    assert [name for name in sorted(names) if not re.search(rf"[`.]{name}\b", text)] == []


def test_every_public_name_can_be_imported():
    assert all(getattr(bw, name) is not None for name in bw.__all__)


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = os.walk(ROOT / "burstwise", followlinks=True)
    found = [
        Path(folder).relative_to(ROOT) for folder, _, files in folders if "__init__.py" in files
    ]
    assert sorted(listed) == sorted(".".join(folder.parts) for folder in found)
