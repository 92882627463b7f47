"""Working through a stream of tasks on threads, with only a few in memory at a time.

A sweep cuts its batches by the clock and takes them in any order. These tasks are cut beforehand
and come back in order, since their outcomes are floats, whose sum depends on both.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_TASKS_A_WORKER = 4


def in_order(
    work: Callable[[Task], Outcome],
    tasks: Iterable[Task],
    workers: int,
    cancel: Callable[[Task], None] = lambda _: None,
) -> Iterator[Outcome]:
    """Like an executor's `map`, which would take all the tasks before it gave an outcome.

    The calling thread only waits, so that Ctrl-C reaches it, and it cancels what is under way.
    """
    pool = ThreadPoolExecutor(workers)
    waiting: deque[tuple[Task, Future[Outcome]]] = deque()

    def next_outcome() -> Outcome:
        outcome = waiting[0][1].result()
        waiting.popleft()
        return outcome

    try:
        for task in tasks:
            waiting.append((task, pool.submit(work, task)))
            if len(waiting) == _TASKS_A_WORKER * workers:
                yield next_outcome()
        while waiting:
            yield next_outcome()
    finally:
        for task, _ in waiting:
            cancel(task)
        pool.shutdown(cancel_futures=True)
