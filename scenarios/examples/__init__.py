"""The scenarios that ship with burstwise. They generate their own contacts."""

from pathlib import Path


def example_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"))}
