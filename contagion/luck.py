"""Which random number decides what. Both engines draw through here, so they make the same run."""

from typing import NamedTuple

from burstwise.networks.core.compiled import inlined
from burstwise.networks.core.streams import Purpose, branch, exponential, pair, stream, uniform


class Luck(NamedTuple):
    """The streams of one run."""

    budgets: int
    durations: int
    branches: int
    infectors: int
    gaps: int
    memory: int
    resistances: int
    detections: int


@inlined
def luck_of(seed: int, run: int) -> Luck:
    return Luck(
        stream(seed, run, Purpose.BUDGETS),
        stream(seed, run, Purpose.DURATIONS),
        stream(seed, run, Purpose.BRANCHES),
        stream(seed, run, Purpose.INFECTORS),
        stream(seed, run, Purpose.GAPS),
        stream(seed, run, Purpose.MEMORY),
        stream(seed, run, Purpose.RESISTANCES),
        stream(seed, run, Purpose.DETECTIONS),
    )


@inlined
def budgets_key(luck: Luck, node: int, episodes: int, successes: int) -> int:
    """Branched by a neighbour, this is the key of the node's budget towards that neighbour.

    `episodes` counts the infectious states that the node has entered, and `successes` the
    budgets that this link has used up in the present one.
    """
    return branch(branch(branch(luck.budgets, node), episodes), successes)


@inlined
def budget(luck: Luck, node: int, episodes: int, successes: int, neighbour: int) -> float:
    """The hazard that contacts must spend before one of them succeeds."""
    return exponential(branch(budgets_key(luck, node, episodes, successes), neighbour))


@inlined
def duration_key(luck: Luck, node: int, moves: int) -> int:
    """Decides how long a node stays in the state that it is in after so many transitions."""
    return branch(branch(luck.durations, node), moves)


@inlined
def fork(luck: Luck, node: int, moves: int) -> float:
    """A uniform number, which decides the state that follows that one."""
    return uniform(branch(branch(luck.branches, node), moves))


@inlined
def claim(luck: Luck, node: int, moves: int, infector: int) -> int:
    """Of several nodes that infect this one at one time, the lowest claim is the infector."""
    return branch(branch(branch(luck.infectors, node), moves), infector)


@inlined
def gaps_key(luck: Luck, tail: int, head: int) -> int:
    """Decides all the contacts of a renewal link."""
    return branch(luck.gaps, pair(tail, head))


@inlined
def memory_key(luck: Luck, tail: int, head: int, contact: int) -> int:
    """Decides how long a link's contact with this number is remembered."""
    return branch(branch(branch(luck.memory, tail), head), contact)


@inlined
def resistance(luck: Luck, node: int) -> float:
    """The integrated rate at which a node falls."""
    return exponential(branch(luck.resistances, node))


@inlined
def detection(luck: Luck, node: int, moves: int) -> tuple[float, int]:
    """For a case that turns infectious: a uniform number that decides whether it is found, and
    the key of how long that takes. All isolations share them, so a keener one finds more."""
    key = branch(branch(luck.detections, node), moves)
    return uniform(branch(key, 0)), branch(key, 1)
