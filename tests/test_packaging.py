"""The packaging says what the code has."""

import os
import tomllib
from pathlib import Path

import burstwise as bw

ROOT = Path(__file__).parents[1]


def test_every_public_name_can_be_imported():
    assert all(getattr(bw, name) is not None for name in bw.__all__)


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = os.walk(ROOT / "burstwise", followlinks=True)
    found = [
        Path(folder).relative_to(ROOT) for folder, _, files in folders if "__init__.py" in files
    ]
    assert sorted(listed) == sorted(".".join(folder.parts) for folder in found)
