"""The scenario keys that say where the attributes of nodes come from."""

import math
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from burstwise.networks.attributes.values import UNKNOWN, Attribute, Attributes, Value
from burstwise.networks.core.component import InputFile, NotTruthValue, Probability, problem
from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.core.in_memory import InMemory, MayHoldData
from burstwise.networks.core.nodes import Nodes, natural_key
from burstwise.networks.core.streams import Purpose, generator
from burstwise.networks.core.validation import explaining
from burstwise.networks.reading.options import ReadingOptions

_READING_KEYS = {"columns", "member", "sheet", "encoding", "delimiter", "header_line"}


class AttributeSource(MayHoldData):
    """A table of the nodes' attributes, and attributes that are dealt out at random."""

    file: InputFile | None = None
    """A table with a row for each node. Its ids are in the column `id` or `node`, or the first."""
    data: InMemory = None
    """In Python, in place of a file: a data frame, a networkx graph, or a dict of dicts."""
    columns: str | None = None
    """The names of the columns in order, if no line has them: `id role`. A contact file that
    has the role of each end is `_ id id role role`."""
    member: str | None = None
    """The file to read from an archive that holds several."""
    sheet: str | None = None
    """The name of the sheet to read from a workbook that has several."""
    encoding: str | None = None
    """The encoding of the text, such as `utf-8`."""
    delimiter: str | None = None
    """What separates the columns: one character, `tab` or `space`."""
    header_line: Annotated[int, Field(ge=0), NotTruthValue] | None = None
    """The line that names the columns, counted from 1, or 0 if no line does."""
    decimal: Literal[".", ","] = "."
    """The decimal mark of attributes that are numbers."""
    defaults: dict[str, Value] | None = None
    """For an attribute, the value of the nodes for which the table has none."""
    shares: dict[str, dict[Value, Probability]] | None = None
    """Attributes to deal out at random, once for the seed: `{role: {staff: 0.3, patient: 0.7}}`."""

    def check(self) -> None:
        if self.file is not None and self.data is not None:
            raise problem("data", "give the attributes as `file` or as `data`, not both")
        for name, shares in (self.shares or {}).items():
            if abs((total := math.fsum(shares.values())) - 1) > 1e-9:
                raise problem(("shares", name), f"the shares add up to {total:g}. Make that 1")

    def read_inputs(self) -> None:
        for name in self.defaults or {}:
            if name not in self._texts:
                cure = suggest(name, self._texts) if self._texts else "Give a `file` that has it."
                raise InputError(f"`defaults` names '{name}', which is not in the table. {cure}")
        for name in self._texts.keys() & (self.shares or {}):
            raise InputError(f"'{name}' is both in the table and in `shares`. Rename one")

    @property
    def _source(self) -> str:
        return str(self.file or "the data")

    @cached_property
    def _texts(self) -> dict[str, dict[str, str]]:
        if self.file is None and self.data is None:
            return {}
        from burstwise.networks.attributes.reading import read_attributes

        with explaining():
            options = ReadingOptions(**self.model_dump(include=_READING_KEYS))
        try:
            return read_attributes(self.file or self.data.value, options)
        except InputError as error:
            raise InputError(f"{self._source}: {error}") from None

    def attributes(self, nodes: Nodes, seed: int) -> Attributes:
        """The attributes of these nodes. Rows about other nodes are not needed, and do no harm."""
        known = {name: self._listed(name, nodes) for name in self._texts}
        for name, shares in (self.shares or {}).items():
            known[name] = _dealt(name, shares, len(nodes), seed)
        return Attributes(nodes, known, self._source)

    def _listed(self, name: str, nodes: Nodes) -> Attribute:
        texts, default = self._texts[name], str((self.defaults or {}).get(name, ""))
        values = [texts.get(str(node), default) for node in nodes.ids.tolist()]
        labels = sorted(set(values) - {""}, key=natural_key)
        places = {label: place for place, label in enumerate(labels)}
        codes = np.array([places.get(value, UNKNOWN) for value in values], np.int64)
        return Attribute(name, labels, codes, self.decimal)

    def save_data(self, path: Path) -> dict[str, Any]:
        import pyarrow as pa
        import pyarrow.parquet

        ids = sorted({node for texts in self._texts.values() for node in texts})
        columns = [ids, *([texts.get(node) for node in ids] for texts in self._texts.values())]
        pyarrow.parquet.write_table(pa.table(columns, names=["id", *self._texts]), path)
        return self.model_dump(exclude={"data", *_READING_KEYS}) | {"file": path}


def _dealt(name: str, shares: dict[Value, float], count: int, seed: int) -> Attribute:
    """Each value goes to its share of the nodes, to the nearest node."""
    labels, sizes = [], []
    ordered = sorted(shares, key=lambda value: natural_key(str(value)))
    bounds = np.rint(np.cumsum([0, *(shares[value] for value in ordered)]) * count).astype(int)
    for value, size in zip(ordered, np.diff(bounds), strict=True):
        if size:
            labels.append(str(value))
            sizes.append(size)
    # By its name, so that adding an attribute does not deal the others again.
    random = generator(seed, int.from_bytes(name.encode()), Purpose.ATTRIBUTES)
    return Attribute(name, labels, random.permutation(np.repeat(np.arange(len(labels)), sizes)))
