"""Picking the kernel for an experiment, and running it."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from burstwise.contagion.compartments import PerContact
from burstwise.contagion.experiment import CancelledError, Experiment, Launches
from burstwise.contagion.memory import MemoryRule
from burstwise.contagion.records.batch import Batch
from burstwise.contagion.records.observer import Observer, observe
from burstwise.contagion.records.vocabulary import Ending
from burstwise.fastpath.agenda import Agenda, draw_up, timed_beginnings
from burstwise.fastpath.kernels.cascade import Cascades
from burstwise.fastpath.kernels.certain import CertainSpread
from burstwise.fastpath.kernels.lane_tally import LANES
from burstwise.fastpath.kernels.outbreak import Outbreaks
from burstwise.fastpath.links.lowering import Lowerable
from burstwise.networks.contacts.timeline import Timeline
from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.errors import InputError
from burstwise.networks.generated.activity_driven import ActivityDrivenNetwork
from burstwise.networks.generated.renewal import RenewalNetwork

Kernel = Callable[[Launches, Agenda, Observer], bool]
"""Fills in the observer. False means that it ran out of room, has made more, and needs a rerun."""

_FIRST_STEPS_A_NODE = 8
_FIRST_LOG_ROOM = 1 << 24


class FastSimulator:
    """An experiment on the fast path."""

    def __init__(self, experiment: Experiment) -> None:
        network, contagion = experiment.network, experiment.contagion
        if not isinstance(network, Timeline | RenewalNetwork | ActivityDrivenNetwork):
            raise _only_for_agents(f"the contacts of a {type(network).__name__}")
        if not isinstance(contagion, PerContact | MemoryRule):
            raise _only_for_agents(f"the contagion '{contagion.kind}'")
        self._experiment, self._network, self._contagion = experiment, network, contagion
        self._certain_state = _certain_state(experiment)
        self._prepared: tuple[Lowerable, Kernel] | None = None
        self._lock = threading.Lock()
        self._cancelled = np.zeros(1, bool)

    def cancel(self) -> None:
        self._cancelled[0] = True

    @property
    def method(self) -> str:
        if self._certain_state is not None:
            return "bit-parallel scan"
        return "memory cascade" if isinstance(self._contagion, MemoryRule) else "link jumps"

    @property
    def stride(self) -> int:
        return 1 if self._certain_state is None else LANES

    def __call__(self, runs: range) -> Batch:
        experiment = self._experiment
        launches = experiment.launches(runs)
        observer = self._simulate(experiment, launches, self._beginnings(launches))
        log = observer.log[: int(observer.logged[0])].copy()
        return Batch.collect(experiment, launches, observer, log)

    def _beginnings(self, launches: Launches) -> Floats:
        """When each intervention begins in each run.

        An intervention changes nothing before it. So the time at which a share sets one off is
        the time at which that share stops a run without it, and the kernels need only clocks.
        """
        experiment = self._experiment
        beginnings = timed_beginnings(experiment, launches)
        shares = np.array([each.infected or 0 for each in experiment.interventions])
        for share in sorted({*shares.tolist()} - {0}):
            least = min(share, experiment.stop.share or 1)
            stop = experiment.stop.model_copy(update={"share": least})
            rehearsal = replace(experiment, stop=stop, keeps_transitions=False)
            runs = self._simulate(rehearsal, launches, beginnings).runs
            reached = runs["ever_infected"] >= experiment.nodes_in(share)
            beginnings[:, shares == share] = np.where(reached, runs["latest"], np.inf)[:, None]
        return beginnings

    def _simulate(self, experiment: Experiment, launches: Launches, beginnings: Floats) -> Observer:
        agenda = draw_up(self._experiment, launches, beginnings)
        log_room = 0
        if experiment.keeps_transitions:
            likely = len(beginnings) * len(self._network.nodes) * len(experiment.state_names)
            log_room = min(likely, _FIRST_LOG_ROOM)
        needed_until = float(launches.times.max())
        # Kernels cannot allocate, and runs are repeatable. So when the transitions, the events
        # or the generated contacts run short, the cure is to run again with more.
        while not self._cancelled[0]:
            network, kernel = self._prepare(needed_until)
            observer = observe(experiment, launches, log_room)._replace(cancelled=self._cancelled)
            if not kernel(launches, agenda, observer) or self._cancelled[0]:
                continue
            if network is not self._network and _outran(observer, network.clock.end):
                needed_until = 2 * network.clock.end
            elif experiment.keeps_transitions and observer.logged[0] > log_room:
                log_room = int(observer.logged[0])
            else:
                return observer
        raise CancelledError

    def _prepare(self, until: float) -> tuple[Lowerable, Kernel]:
        """The network as far as this time, and the kernel that is set up for it."""
        with self._lock:
            network = self._network
            if isinstance(network, ActivityDrivenNetwork):
                least = _FIRST_STEPS_A_NODE * len(network.nodes) / network.model.snapshot
                network = network.through(max(until, least))
            if self._prepared is None or self._prepared[0] is not network:
                self._prepared = network, self._kernel_for(network)
            return self._prepared

    def _kernel_for(self, network: Lowerable) -> Kernel:
        if isinstance(self._contagion, MemoryRule):
            return Cascades(self._experiment, network, self._contagion)
        if self._certain_state is not None and isinstance(network, Timeline):
            spread = CertainSpread(network, self._certain_state, network is not self._network)
            return lambda launches, agenda, observer: spread(launches, observer)
        return Outbreaks(self._experiment, network, self._contagion, self._cancelled)


def _certain_state(experiment: Experiment) -> int | None:
    """The one state that infection leads to, if the bit-parallel kernel can run this.

    That kernel counts infections without knowing whose they are, so it can neither record
    transitions nor tell nodes apart.
    """
    contagion = experiment.contagion
    if not isinstance(contagion, PerContact) or experiment.keeps_transitions:
        return None
    if experiment.interventions or not experiment.traits.are_alike:
        return None
    (name, _), *others = contagion.table[contagion.state_names[0]].forks
    state = contagion.table[name]
    if (
        others
        or state.probability != 1
        or state.next
        or isinstance(experiment.network, RenewalNetwork)
    ):
        return None
    return contagion.state_names.index(name)


def _outran(observer: Observer, generated_until: float) -> bool:
    """Whether any run needed contacts that were not generated yet."""
    runs = observer.runs
    late = runs["start"] + runs["duration"] > generated_until
    return bool(np.any(late | (runs["ended"] == Ending.LAST_CONTACT)))


def _only_for_agents(subject: str) -> InputError:
    return InputError(
        f"the fast path has no kernel for {subject}, which only an agent behaviour describes. "
        "Run it with `--engine agents`"
    )
