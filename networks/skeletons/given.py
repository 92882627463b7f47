"""Skeletons that the user brings: an edge list, or a networkx graph."""

from abc import abstractmethod
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from burstwise.networks.core.component import InputFile, problem
from burstwise.networks.core.in_memory import InMemory, MayHoldData
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.skeletons.base import Pairs, Skeleton


class Given(Skeleton):
    """A skeleton that is the same in every draw."""

    @abstractmethod
    def _load(self) -> tuple[Nodes, Pairs]: ...

    @cached_property
    def _loaded(self) -> tuple[Nodes, Pairs]:
        return self._load()

    @property
    def is_random(self) -> bool:
        return False

    def node_ids(self) -> Nodes:
        return self._loaded[0]

    def pairs(self, random: np.random.Generator) -> Pairs:
        return self._loaded[1]


class FromFile(Given):
    """An edge list: a table with the two ends of a link in each row."""

    kind: Literal["file"] = "file"
    file: InputFile
    """In any format that a contact file can have."""
    columns: str | None = None
    """Which columns are the ends: `u v`, `_ u v`, or `u=From v=To`."""

    def _load(self) -> tuple[Nodes, Pairs]:
        from burstwise.networks.reading.edges import read_edges

        return read_edges(self.file, self.columns)


class FromGraph(Given, MayHoldData):
    """In Python, an undirected networkx graph. The bare graph can stand for this."""

    kind: Literal["graph"] = "graph"
    graph: InMemory

    @staticmethod
    def from_shorthand(given: Any) -> Any:
        return {"kind": "graph", "graph": given} if hasattr(given, "is_directed") else given

    def check(self) -> None:
        graph = self.graph and self.graph.value
        if not hasattr(graph, "is_directed") or graph.number_of_edges() == 0:
            raise problem("graph", "expected a networkx graph with at least one link")
        if graph.is_directed():
            raise problem("graph", "a skeleton has no directions. Pass `graph.to_undirected()`")

    def _load(self) -> tuple[Nodes, Pairs]:
        graph = self.graph.value
        whole = all(isinstance(node, int | np.integer) and abs(int(node)) < 2**63 for node in graph)
        nodes, indices = Nodes.ordering(np.fromiter(graph, np.int64 if whole else object))
        index_of = dict(zip(graph, indices.tolist(), strict=True))
        ends = np.array([(index_of[tail], index_of[head]) for tail, head in graph.edges()])
        return nodes, (ends[:, 0], ends[:, 1])

    def save_data(self, path: Path) -> dict[str, Any]:
        import pyarrow as pa
        import pyarrow.parquet

        nodes, (tails, heads) = self._loaded
        # A self-loop is erased but its node stays, which is how an edge list keeps a lone node.
        alone = np.setdiff1d(np.arange(len(nodes)), [tails, heads])
        ids = nodes.storable_ids()
        table = pa.table({"u": ids[np.append(tails, alone)], "v": ids[np.append(heads, alone)]})
        pyarrow.parquet.write_table(table, path)
        return {"kind": "file", "file": path}
