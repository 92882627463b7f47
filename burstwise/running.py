"""Running a scenario: handing out its runs in batches, and gathering what comes back."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from burstwise.contagion.experiment import Engine, Experiment, Simulator
from burstwise.engines import engine_named
from burstwise.networks.core.errors import InputError
from burstwise.results.folder import check_destination
from burstwise.results.gathering import Gatherer
from burstwise.results.result import Result
from burstwise.scenarios.loading import as_scenario
from burstwise.scenarios.plan import Plan, Point
from burstwise.scenarios.scenario import Scenario

Progress = Callable[[int, int], None]

# Long enough to hide the cost of a batch, and short enough for a lively bar and a quick Ctrl-C.
_SECONDS_A_BATCH = 0.25


def run(
    scenario: Scenario | str | Path,
    *,
    engine: Literal["fast", "agents"] = "fast",
    workers: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario, given as an object, a file or the name of a shipped example.

    Neither the engine nor the number of workers changes the tables. By default the fast path
    uses all cores, and the agents stay in this process, where a debugger can reach them.
    With `out`, the result is saved there; an earlier result is replaced only if `overwrite`.
    `progress` is called with the number of runs done and the number in all.
    """
    if workers is not None and workers < 1:
        raise InputError(f"there must be at least one worker, not {workers}")
    if out is not None:
        check_destination(Path(out), overwrite=overwrite)
    plan = Plan(as_scenario(scenario))
    workers = workers or (1 if engine == "agents" else usable_cores())
    result = _execute(plan, engine_named(engine, workers), workers, progress).result(engine)
    if out is not None:
        result.save(out, overwrite=overwrite)
    return result


def _execute(
    plan: Plan, engine: Engine, workers: int, progress: Progress | None = None
) -> Gatherer:
    for point in plan.points:
        # An engine that cannot run some point says so now, and not after hours on the others.
        with plan.scenario.origin.blaming(swept=point.changes):
            engine(plan.experiment(point, 0))
    dispatcher = _Dispatcher(plan, engine, workers, progress)
    if workers == 1:
        dispatcher.work()
        return dispatcher.gatherer
    with ThreadPoolExecutor(workers) as pool:
        futures = [pool.submit(dispatcher.work) for _ in range(workers)]
        try:
            for future in wait(futures, return_when=FIRST_EXCEPTION).done:
                future.result()
        finally:
            dispatcher.stopped = True
    return dispatcher.gatherer


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass
class _Job:
    """The runs of one point that are on one draw of its network."""

    point: Point
    experiment: Experiment
    simulator: Simulator
    left: range


class _Dispatcher:
    """A worker keeps to its job, so that networks are built side by side, and then helps others."""

    def __init__(self, plan: Plan, engine: Engine, workers: int, progress: Progress | None) -> None:
        self.gatherer = Gatherer(plan)
        self.stopped = False
        self._workers = workers
        self._progress = progress or (lambda done, total: None)
        self._done, self._total = 0, sum(point.scenario.runs for point in plan.points)
        self._unstarted = self._jobs(plan, engine)
        self._started: list[_Job] = []
        self._lock = threading.Lock()

    @staticmethod
    def _jobs(plan: Plan, engine: Engine) -> Iterator[_Job]:
        for point in plan.points:
            for draw in range(point.draws):
                experiment = plan.experiment(point, draw)
                runs = range(draw, point.scenario.runs, point.draws)
                yield _Job(point, experiment, engine(experiment), runs)

    def work(self) -> None:
        while job := self._next_job():
            size = job.simulator.stride
            while runs := self._take(job, size):
                began = time.perf_counter()
                batch = job.simulator(runs)
                seconds = time.perf_counter() - began
                with self._lock:
                    self.gatherer.add(job.point, job.experiment, job.simulator.method, batch)
                    self._done += len(runs)
                    self._progress(self._done, self._total)
                size = int(len(runs) * min(_SECONDS_A_BATCH / max(seconds, 1e-6), 16))

    def _next_job(self) -> _Job | None:
        with self._lock:
            self._started = [job for job in self._started if job.left]
            job = None if self.stopped else next(self._unstarted, None)
            if job is not None:
                self._started.append(job)
            elif self._started and not self.stopped:
                job = max(self._started, key=lambda job: len(job.left))
            return job

    def _take(self, job: _Job, wanted: int) -> range:
        with self._lock:
            stride = job.simulator.stride
            # Near the end, leave the other workers their share.
            fair = -(-(self._total - self._done) // self._workers)
            size = 0 if self.stopped else max(min(wanted, fair) // stride, 1) * stride
            runs, job.left = job.left[:size], job.left[size:]
            return runs
