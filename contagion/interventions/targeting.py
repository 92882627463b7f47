"""Choosing nodes in one run. Both engines choose through here."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from burstwise.contagion.interventions.choice import Choice
from burstwise.networks.activity import Network
from burstwise.networks.attributes.values import Attributes
from burstwise.networks.core.arrays import Floats, Indices
from burstwise.networks.core.compiled import kernel
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.streams import Purpose, branch, stream, uniform
from burstwise.networks.standing import Measure, standing_at, standing_in_hindsight

NO_NODES: Indices = np.empty(0, np.uint32)
_MEASURES: dict[str, Measure] = {"degree": "degree", "strength": "strength"}


class Targeting:
    """A choice of nodes on one network.

    A run puts all nodes in one random order, which settles every tie. A larger choice therefore
    includes a smaller one, and the points of a sweep stay paired.
    """

    def __init__(
        self,
        choice: Choice,
        network: Network,
        attributes: Attributes,
        *,
        hindsight: bool,
        seed: int,
        purpose: Purpose,
    ) -> None:
        if choice.by in _MEASURES and choice.by in attributes.known:
            raise InputError(
                f"`by: {choice.by}` could also mean the attribute of that name. Rename its column"
            )
        self.candidates = choice.candidates(attributes)
        self._network, self._seed, self._purpose = network, seed, purpose
        self._measure = _MEASURES.get(choice.by)
        self.looks_back = self._measure is not None and not hindsight
        """Whether the order depends on when the choice is made."""
        by_attribute = choice.by != "random" and self._measure is None
        self._attribute = attributes[choice.by].numbers() if by_attribute else None

    def choose(
        self, count: int, run: int, start: float, time: float, taken: Iterable[Indices]
    ) -> Indices:
        """The first so many that are not `taken`, knowing the contacts up to a time."""
        pool = self.candidates
        for nodes in taken:
            pool = pool[~np.isin(pool, nodes, kind="table")] if len(nodes) else pool
        if not 0 < count < len(pool):
            return pool[:count]
        sure, scores = NO_NODES, self._lasting_scores
        if self.looks_back and self._measure is not None:
            scores = standing_at(self._network, self._measure, time, start, self._seed, run)
        if scores is not None:
            scores = scores[pool]
            least = np.partition(scores, -count)[-count]
            sure, pool = pool[scores > least], pool[scores == least]
        wanted = count - len(sure)
        drawn = np.argpartition(lots(self._seed, run, self._purpose, pool), wanted - 1)[:wanted]
        return np.sort(np.append(sure, pool[drawn]))

    @cached_property
    def _lasting_scores(self) -> Floats | None:
        if self._measure is None or self.looks_back:
            return self._attribute
        return standing_in_hindsight(self._network, self._measure)


def lots(seed: int, run: int, purpose: Purpose, nodes: Indices) -> Floats:
    """The uniform number that each of these nodes has for a purpose."""
    drawn = np.empty(len(nodes))
    _draw_lots(seed, run, int(purpose), nodes, drawn)
    return drawn


@kernel
def _draw_lots(seed: int, run: int, purpose: int, nodes: Indices, drawn: Floats) -> None:
    key = stream(seed, run, purpose)
    for place, node in enumerate(nodes):
        drawn[place] = uniform(branch(key, node))
