"""The peers on the package index. They run in a Python of their own, without burstwise.

A job's outcome is the first fields of a `Trial`: seconds, answers and perhaps a standard error.
"""

import time
from typing import Self

Outcome = tuple[float, list[float]] | tuple[float, list[float], float]


class Stopwatch:
    def __enter__(self) -> Self:
        self._began = time.perf_counter()
        return self

    def __exit__(self, *error: object) -> None:
        self.seconds = time.perf_counter() - self._began


def time_until_half(arrivals: list[float], nodes: int, start: float) -> float:
    needed = -(-nodes // 2)
    return sorted(arrivals)[needed - 1] - start if len(arrivals) >= needed else float("nan")
