"""The scenario keys that choose some of the nodes."""

import math
from fractions import Fraction
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator

from burstwise.networks.attributes.values import Attributes, Value
from burstwise.networks.core.arrays import Indices
from burstwise.networks.core.component import NotTruthValue, Probability, Settings, problem


def _node_id(given: Any) -> int | str:
    if isinstance(given, float | bool) or given is None:
        raise ValueError(f"put the node id {given} in quotes, so that it is taken as written")
    return given if type(given) is int else str(given)


def _one_or_several(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


NodeId = Annotated[int | str, PlainValidator(_node_id, json_schema_input_type=int | str)]
Values = Annotated[
    tuple[Value, ...], BeforeValidator(_one_or_several, json_schema_input_type=Value | list[Value])
]


class Choice(Settings):
    """Some of the nodes."""

    count: Annotated[int, Field(ge=0), NotTruthValue] | None = None
    """So many nodes."""
    nodes: tuple[NodeId, ...] | None = None
    """These nodes, in every run."""
    where: dict[str, Values] | None = None
    """Only among the nodes with these values of attributes: `{role: [nurse, doctor]}`."""
    by: str = "random"
    """Who comes first: `random`, or the highest in `degree`, `strength` or an attribute that is
    a number. Ties are drawn afresh in each run."""

    def check(self) -> None:
        if self.nodes is None:
            return
        for key in ("count", "share", "where"):
            if getattr(self, key, None) is not None:
                raise problem(key, f"give `{key}` or `nodes`, not both")
        if self.by != "random":
            raise problem("by", "give `by` or `nodes`, not both")
        if len(set(map(str, self.nodes))) < len(self.nodes):
            raise problem("nodes", "a node is listed twice. List each once")

    def candidates(self, attributes: Attributes) -> Indices:
        """The nodes that can be chosen."""
        if self.nodes is not None:
            return attributes.nodes.indices_of(self.nodes)
        eligible = np.ones(len(attributes.nodes), bool)
        for name, values in (self.where or {}).items():
            eligible &= attributes[name].among(values)
        return np.flatnonzero(eligible).astype(np.uint32)


class Targets(Choice):
    """The nodes to make immune. With neither `count` nor `share`, all that `where` leaves."""

    share: Probability | None = None
    """This share of the nodes that `where` leaves, rounded up."""
    hindsight: bool = False
    """Whether degree and strength may count the contacts that are still to come."""

    def check(self) -> None:
        super().check()
        if self.count is not None and self.share is not None:
            raise problem("share", "give `count` or `share`, not both")
        if self.count is None and self.share is None:
            if self.by != "random":
                raise problem("by", "say how many come first, with `count` or `share`")
            if self.nodes is None and not self.where:
                raise ValueError("say which nodes, with `count`, `share`, `where` or `nodes`")

    def size(self, candidates: int) -> int:
        if self.share is not None:
            return math.ceil(Fraction(str(self.share)) * candidates)
        return candidates if self.count is None else self.count
