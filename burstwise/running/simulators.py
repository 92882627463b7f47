"""The simulators of a plan, as the threads of one process share them."""

import threading
import time
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from burstwise.contagion.experiment import CancelledError, Engine, Simulator
from burstwise.running.schedule import Order
from burstwise.scenarios.plan import Plan

if TYPE_CHECKING:
    from burstwise.contagion.records.batch import Batch


class Simulators:
    """Each is made when first needed, and kept while a thread is likely to come back to it."""

    def __init__(self, plan: Plan, engine: Engine, threads: int) -> None:
        self._plan, self._engine, self._threads = plan, engine, threads
        self._alive: WeakValueDictionary[tuple[int, int], Simulator] = WeakValueDictionary()
        self._recent: dict[tuple[int, int], Simulator] = {}
        self._lock = threading.Lock()
        self._cancelled = False

    def __call__(self, order: Order) -> tuple["Batch", float]:
        """The batch, and the seconds that it took."""
        key = order.point, order.draw
        with self._lock:
            simulator = self._alive.get(key)
            if simulator is None:
                experiment = self._plan.experiment(self._plan.points[order.point], order.draw)
                simulator = self._alive[key] = self._engine(experiment)
            self._remember(key, simulator)
        if self._cancelled:
            raise CancelledError
        began = time.perf_counter()
        batch = simulator(order.runs)
        seconds = time.perf_counter() - began
        with self._lock:
            self._remember(key, simulator)
        return batch, seconds

    def _remember(self, key: tuple[int, int], simulator: Simulator) -> None:
        self._recent.pop(key, None)
        self._recent[key] = simulator
        if len(self._recent) > self._threads:
            del self._recent[next(iter(self._recent))]

    def cancel(self) -> None:
        # Without the lock, which a thread may hold for as long as a network takes to draw.
        self._cancelled = True
        for reference in self._alive.valuerefs():
            if (simulator := reference()) is not None:
                simulator.cancel()
