"""Data that a scenario holds in place of a file name."""

from abc import abstractmethod
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator
from pydantic.json_schema import SkipJsonSchema

from burstwise.networks.core.component import Settings


class Held:
    """Keeps pydantic from copying, comparing or printing a frame, a graph or a million rows."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Held) and other.value is self.value

    def __hash__(self) -> int:
        return id(self.value)

    def __repr__(self) -> str:
        return f"<{type(self.value).__name__} at {id(self.value):#x}>"


def _hold(value: Any) -> Held | None:
    return value if value is None or isinstance(value, Held) else Held(value)


InMemory = SkipJsonSchema[Annotated[Any, PlainValidator(_hold)]]


class MayHoldData(Settings):
    """Keys that may hold data, which a result folder then has to keep as a file."""

    @abstractmethod
    def save_data(self, path: Path) -> dict[str, Any]:
        """Write the held data as Parquet, and return all keys as they read with that file."""
