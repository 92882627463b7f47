"""Running an experiment as Mesa models, and reporting it as the fast path does."""

import numpy as np

from burstwise.agents.behaviours import ActivityBehaviour, ContagionBehaviour
from burstwise.agents.model import ContagionModel
from burstwise.contagion.experiment import CancelledError, Experiment
from burstwise.contagion.records.batch import Batch
from burstwise.contagion.records.observer import finish, observe, replay
from burstwise.contagion.records.vocabulary import NOBODY, TRANSITION
from burstwise.networks.core.arrays import Array


class AgentSimulator:
    """An experiment in the agent engine."""

    method = "Mesa agents"
    stride = 1

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._activity = ActivityBehaviour.implementing(experiment.network)
        self._contagion = ContagionBehaviour.implementing(experiment.contagion)
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True

    def __call__(self, runs: range) -> Batch:
        experiment = self._experiment
        launches = experiment.launches(runs)
        observer = observe(experiment, launches)
        logs = []
        for row, run in enumerate(runs):
            model = ContagionModel(
                experiment, run, activity=self._activity, contagion=self._contagion
            )
            while model.running:
                if self._cancelled:
                    raise CancelledError
                model.play_event()
            assert model.ending is not None
            logs.append(_as_array(model, run))
            replay(observer, row, logs[-1], np.full(observer.nodes, -1))
            finish(observer, row, int(model.ending), experiment.network.clock.end)
        return Batch.collect(experiment, launches, observer, np.concatenate(logs))


def _as_array(model: ContagionModel, run: int) -> Array:
    states = model.experiment.state_names
    return np.array(
        [
            (
                time,
                run,
                node.index,
                infector.index if infector else NOBODY,
                states.index(state),
                cause,
            )
            for time, node, state, cause, infector in model.transitions
        ],
        TRANSITION,
    )
