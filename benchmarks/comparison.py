"""Timing burstwise beside a peer."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Trial(NamedTuple):
    """One timing, and what the program found, so that we know both did the same job."""

    seconds: float
    """For each unit of work."""
    answer: float | None = None
    error: float = 0.0


@dataclass(frozen=True)
class Comparison:
    name: str
    unit: str
    peer_name: str
    target: float
    ours: Callable[[], Trial]
    peer: Callable[[], Trial]

    def report(self, repeats: int) -> tuple[str, bool]:
        """A line of the table, and whether the answers agree within four standard errors."""
        # Compiling and indexing happen here, apart from the timings.
        self.ours()
        # The machine's speed drifts, so the two take turns and each keeps its best.
        turns = [(self.peer(), self.ours()) for _ in range(repeats)]
        peer, ours = (
            min(side, key=lambda trial: trial.seconds) for side in zip(*turns, strict=True)
        )
        line = (
            f"{self.name:<30} {_duration(ours.seconds):>9} {self.unit:<13} {self.peer_name:<11}"
            f"{_duration(peer.seconds):>9} {peer.seconds / ours.seconds:>6.2f}x"
            f" (target {self.target:g})"
        )
        if ours.answer is None or peer.answer is None:
            return line, True
        agree = abs(ours.answer - peer.answer) <= 4 * math.hypot(ours.error, peer.error) + 1e-12
        verdict = "agree" if agree else "DISAGREE"
        return f"{line}  answers {verdict}: {ours.answer:.4g}, {peer.answer:.4g}", agree


def timed(work):
    """What `work` returns, and how many seconds it took."""
    began = time.perf_counter()
    outcome = work()
    return outcome, time.perf_counter() - began


def mean_with_error(values) -> tuple[float, float]:
    return float(np.mean(values)), float(np.std(values, ddof=1) / math.sqrt(len(values)))


def random_contacts(nodes: int, links: int, contacts: int, span: int = 1_000_000):
    """Contacts on random links at uniform whole times, sorted by time."""
    random = np.random.default_rng(1)
    tails = random.integers(nodes, size=links, dtype=np.int32)
    heads = (tails + random.integers(1, nodes, size=links, dtype=np.int32)) % nodes
    link = random.integers(links, size=contacts)
    return tails[link], heads[link], np.sort(random.integers(1, span, size=contacts))


def _duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"
