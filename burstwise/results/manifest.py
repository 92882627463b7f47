"""What a result was made with, and from."""

import functools
import hashlib
import importlib.metadata
import inspect
import platform
from pathlib import Path
from typing import Any

from burstwise.networks.contacts.source import ContactSource
from burstwise.scenarios import plugins
from burstwise.scenarios.plan import Plan
from burstwise.scenarios.saving import input_files

FORMAT = 1
_LIBRARIES = ("burstwise", "mesa", "numba", "numpy", "pandas", "pyarrow", "pydantic", "scipy")
DECISIVE_LIBRARIES = ("burstwise", "numba", "numpy", "scipy")
"""Those whose arithmetic or random numbers go into a run."""


def describe(plan: Plan, engine: str, methods: list[str]) -> dict[str, Any]:
    scenarios = [point.scenario for point in plan.points]
    files = dict.fromkeys(file for scenario in scenarios for file in input_files(scenario))
    classes = dict.fromkeys(type(part) for each in scenarios for _, part in each.parts())
    networks = (plan.experiment(point, 0).network for point in plan.points)
    return {
        "format": FORMAT,
        "title": plan.scenario.title,
        "engine": engine,
        "swept": plan.swept,
        "points": [
            {"method": method, "nodes": len(network.nodes), "unit": network.clock.unit}
            for method, network in zip(methods, networks, strict=True)
        ],
        "reading": reading_notes(plan),
        "inputs": {str(file): digest(file) for file in [*files, *plugins.loaded_files]},
        "plugins": list(map(str, plugins.loaded_files)),
        "classes": {
            each.__qualname__: _source_digest(each)
            for each in classes
            if not each.__module__.startswith("burstwise.")
        },
        "versions": versions(),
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


def _source_digest(component: type) -> str | None:
    """Of a class of the user's own. None if its source is not to be had, as at a prompt."""
    try:
        return f"sha256:{hashlib.sha256(inspect.getsource(component).encode()).hexdigest()}"
    except (OSError, TypeError, SyntaxError):
        return None


@functools.cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {
        name: importlib.metadata.version(name) for name in _LIBRARIES
    }


def changed_versions(one: dict[str, str], other: dict[str, str]) -> list[tuple[str, str, str]]:
    return [
        (name, version, other.get(name, "none"))
        for name, version in one.items()
        if other.get(name) != version
    ]
