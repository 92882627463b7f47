"""The attributes of a network's nodes, and finding nodes by them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from burstwise.networks.core.arrays import Flags, Floats, Integers
from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.core.nodes import Nodes

Value = bool | int | float | str
UNKNOWN = -1
"""The code of a node that has no value."""


@dataclass(frozen=True, eq=False)
class Attribute:
    """One value for each node, kept as the text that the user wrote."""

    name: str
    labels: list[str]
    """The distinct values, in natural order."""
    codes: Integers
    """Each node's place in `labels`."""
    decimal: str = "."

    def among(self, wanted: Iterable[Value]) -> Flags:
        """Which nodes have one of these values. A value that no node has is taken for a slip."""
        chosen = np.zeros(len(self.labels), bool)
        for value in wanted:
            matches = np.array([self._is(label, value) for label in self.labels])
            if not matches.any():
                hint = suggest(str(value), self.labels[:50])
                raise InputError(f"no node has the {self.name} '{value}'. {hint}")
            chosen |= matches
        return chosen[self.codes]

    def numbers(self) -> Floats:
        numbers = np.array([self._number(label) for label in self.labels])
        if not np.isfinite(numbers).all():
            label = self.labels[int(np.isfinite(numbers).argmin())]
            cure = (
                "If that is a decimal comma, set `decimal: ','`"
                if "," in label
                else (
                    f"Correct it, or give a number for each value, as in "
                    f"{{by: {self.name}, values: {{{label}: 2}}}}"
                )
            )
            raise InputError(f"the {self.name} '{label}' is not a number. {cure}")
        return numbers[self.codes]

    def _is(self, label: str, value: Value) -> bool:
        if isinstance(value, bool):
            return label.lower() == str(value).lower()
        return label == value if isinstance(value, str) else self._number(label) == value

    def _number(self, label: str) -> float:
        # Where the decimal mark is a comma, a point parts thousands, so it must not pass.
        text = label.replace(".", " ").replace(",", ".") if self.decimal == "," else label
        try:
            return float(text)
        except ValueError:
            return math.nan


@dataclass(frozen=True, eq=False)
class Attributes:
    """The attributes by name. One with gaps is a fault only if it is used."""

    nodes: Nodes
    known: Mapping[str, Attribute] = field(default_factory=dict)
    source: str = "the table"

    def __getitem__(self, name: str) -> Attribute:
        if not self.known:
            raise InputError(
                f"the nodes have no attribute '{name}', nor any other. Give a table of them as "
                "`population.file`"
            )
        if name not in self.known:
            raise InputError(
                f"the nodes have no attribute '{name}'. {suggest(name, self.known)} If no line of "
                f"{self.source} names its columns, name them with `population.columns`"
            )
        attribute = self.known[name]
        if len(lacking := self.nodes.ids[attribute.codes == UNKNOWN]):
            raise InputError(
                f"{self.source} gives no {name} for {len(lacking):,} of the {len(self.nodes):,} "
                f"nodes, such as {lacking[:1].tolist()[0]!r}. Add them, or give them one with "
                f"`population.defaults: {{{name}: ...}}`"
            )
        return attribute
