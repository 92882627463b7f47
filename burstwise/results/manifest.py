"""What a result was made with, and from."""

import functools
import hashlib
import importlib.metadata
import platform
from pathlib import Path
from typing import Any

from burstwise.networks.contacts.source import ContactSource
from burstwise.scenarios import plugins
from burstwise.scenarios.plan import Plan
from burstwise.scenarios.saving import input_files

FORMAT = 1
_LIBRARIES = ("burstwise", "mesa", "numba", "numpy", "pandas", "pyarrow", "pydantic", "scipy")


def describe(
    plan: Plan, engine: str, swept: list[str], points: list[dict[str, Any]]
) -> dict[str, Any]:
    scenarios = [point.scenario for point in plan.points]
    files = dict.fromkeys(file for scenario in scenarios for file in input_files(scenario))
    return {
        "format": FORMAT,
        "title": plan.scenario.title,
        "engine": engine,
        "swept": swept,
        "points": points,
        "reading": reading_notes(plan),
        "inputs": {str(file): digest(file) for file in [*files, *plugins.loaded_files]},
        "versions": _versions(),
    }


def reading_notes(plan: Plan) -> dict[str, list[str]]:
    """How each table of contacts was read."""
    parts = (part for point in plan.points for _, part in point.scenario.parts())
    return {part.name: list(part.notes()) for part in parts if isinstance(part, ContactSource)}


def digest(file: Path) -> str | None:
    """None for a file that has gone since it was read, which is no reason to lose the runs."""
    try:
        with file.open("rb") as stream:
            return f"sha256:{hashlib.file_digest(stream, 'sha256').hexdigest()}"
    except OSError:
        return None


@functools.cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {
        name: importlib.metadata.version(name) for name in _LIBRARIES
    }
