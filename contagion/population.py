"""How nodes differ from each other."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from burstwise.contagion.base import Contagion
from burstwise.contagion.interventions.choice import Targets
from burstwise.contagion.memory import MemoryRule
from burstwise.networks.attributes.source import AttributeSource
from burstwise.networks.attributes.values import Attribute, Attributes, Value
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.component import Number, Settings
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.core.validation import explaining

MOST_GROUPS = 30


class ByValue(Settings):
    """A number for each value of an attribute."""

    by: str
    """The attribute."""
    values: dict[Value, Number]
    """A node with any other value keeps the usual number."""


@dataclass(frozen=True, eq=False)
class Traits:
    """What sets the nodes of one network apart. An array is None if they are all alike in it."""

    attributes: Attributes
    susceptibility: Floats | None = None
    infectiousness: Floats | None = None
    thresholds: Floats | None = None
    groups: Attribute | None = None
    immune: Targets | None = None

    @property
    def are_alike(self) -> bool:
        return all(value is None for value in vars(self).values() if value is not self.attributes)


class Population(AttributeSource):
    """The attributes of the nodes, and what follows from them."""

    susceptibility: str | ByValue | None = None
    """What multiplies the hazard to a node: an attribute that is a number, or a number for each
    value of one, as in `{by: role, values: {patient: 2}}`."""
    infectiousness: str | ByValue | None = None
    """What multiplies the hazard from a node, given in the same way."""
    threshold: str | ByValue | None = None
    """Each node's own threshold, in place of the contagion's, given in the same way."""
    groups: str | None = None
    """An attribute. Each of its values gets curves and an attack rate of its own."""
    immune: Targets | None = None
    """The nodes that are immune before the sources are drawn."""

    def traits(self, nodes: Nodes, contagion: Contagion, seed: int) -> Traits:
        attributes = self.attributes(nodes, seed)
        with _about("susceptibility"):
            susceptibility = _factors(self.susceptibility, attributes)
        with _about("infectiousness"):
            infectiousness = _factors(self.infectiousness, attributes)
        with _about("threshold"):
            thresholds = _thresholds(self.threshold, attributes, contagion)
        with _about("groups"):
            groups = _groups(self.groups, attributes)
        return Traits(attributes, susceptibility, infectiousness, thresholds, groups, self.immune)


@contextmanager
def _about(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _numbers(given: str | ByValue, attributes: Attributes, usual: float) -> Floats:
    if isinstance(given, str):
        return attributes[given].numbers()
    numbers = np.full(len(attributes.nodes), float(usual))
    for value, number in given.values.items():
        numbers[attributes[given.by].among([value])] = number
    return numbers


def _factors(given: str | ByValue | None, attributes: Attributes) -> Floats | None:
    if given is None:
        return None
    factors = _numbers(given, attributes, 1)
    if factors.min() < 0:
        node = attributes.nodes.ids.tolist()[factors.argmin()]
        raise InputError(f"node {node!r} has {factors.min():g}. Make it at least 0")
    return factors


def _thresholds(
    given: str | ByValue | None, attributes: Attributes, contagion: Contagion
) -> Floats | None:
    if given is None:
        return None
    keys = dict(contagion)
    if not (isinstance(contagion, MemoryRule) and "threshold" in keys):
        raise InputError(f"the contagion '{contagion.kind}' has none. Remove this key")
    thresholds = _numbers(given, attributes, keys["threshold"])
    for place in (thresholds.argmin(), thresholds.argmax()):
        with _about(f"node {attributes.nodes.ids.tolist()[place]!r}"), explaining():
            contagion.model_validate(keys | {"threshold": float(thresholds[place])})
    return thresholds


def _groups(name: str | None, attributes: Attributes) -> Attribute | None:
    groups = None if name is None else attributes[name]
    if groups is not None and len(groups.labels) > MOST_GROUPS:
        raise InputError(
            f"{name} has {len(groups.labels):,} values, and the limit is {MOST_GROUPS}. "
            "Gather them into fewer, in a column of their own"
        )
    return groups
