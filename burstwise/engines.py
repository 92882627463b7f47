"""The engines by name. Each is imported only when it is asked for."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from burstwise.contagion.experiment import Engine, Experiment
from burstwise.networks.core.errors import InputError, suggest
from burstwise.scenarios import plugins

if TYPE_CHECKING:
    from burstwise.contagion.records.batch import Batch


def engine_named(name: str, workers: int = 1) -> Engine:
    if name == "fast":
        from burstwise.fastpath.engine import FastSimulator

        return FastSimulator
    if name == "agents":
        from burstwise.agents.engine import AgentSimulator

        if workers == 1:
            return AgentSimulator
        return functools.partial(_InProcesses, AgentSimulator, workers)
    raise InputError(f"there is no engine '{name}'. {suggest(name, ['fast', 'agents'])}")


class _InProcesses:
    """Threads would gain nothing for an engine that holds the interpreter lock."""

    def __init__(self, engine: Engine, workers: int, experiment: Experiment) -> None:
        self._simulator = engine(experiment)
        self._workers = workers
        self.method, self.stride = self._simulator.method, self._simulator.stride

    def __call__(self, runs: range) -> "Batch":
        # Unlike multiprocessing, loky works from notebooks and from scripts with no main guard.
        from loky import get_reusable_executor

        pool = get_reusable_executor(
            self._workers, initializer=_load_plugins, initargs=(tuple(plugins.loaded_files),)
        )
        batch: Batch = pool.submit(self._simulator, runs).result()
        return batch


def _load_plugins(files: Sequence[Path]) -> None:
    plugins.load_installed_plugins()
    for file in files:
        plugins.load_plugin(file)
