"""One run, as a Mesa model."""

import math
from collections import Counter
from typing import NamedTuple, Protocol

import mesa

from burstwise.agents.authority import Authority
from burstwise.agents.behaviours import ActivityBehaviour, ContagionBehaviour
from burstwise.agents.edge import EdgeAgent
from burstwise.agents.node import NodeAgent
from burstwise.agents.scheduler import Phase, Scheduler
from burstwise.contagion.experiment import Experiment
from burstwise.contagion.luck import luck_of
from burstwise.contagion.records.vocabulary import Cause, Ending


class HasExperiments(Protocol):
    """A scenario, as far as the model needs to know one."""

    def experiment(self, run: int = 0, point: int = 0) -> Experiment: ...


class Transition(NamedTuple):
    time: float
    node: NodeAgent
    state: str
    cause: Cause
    infector: NodeAgent | None


class ContagionModel(mesa.Model):  # type: ignore[misc]
    """One run of a scenario: the very run that the fast path makes under the same number.

    Within an instant, all contacts come first and so see the states as they were just before it.
    Their infections come next, then the timers, and last the interventions. A step plays up to
    and through the next instant at which a node changes state.
    """

    node_class: type[NodeAgent] = NodeAgent
    edge_class: type[EdgeAgent] = EdgeAgent
    authority_class: type[Authority] = Authority

    time: float
    running: bool
    steps: int

    def __init__(
        self,
        scenario: HasExperiments | Experiment,
        run: int = 0,
        point: int = 0,
        *,
        activity: type[ActivityBehaviour] | None = None,
        contagion: type[ContagionBehaviour] | None = None,
    ) -> None:
        """`activity` and `contagion` replace the behaviours that the scenario implies."""
        experiment = (
            scenario if isinstance(scenario, Experiment) else scenario.experiment(run, point)
        )
        super().__init__(rng=experiment.seed << 32 | run)
        launch = experiment.launches(range(run, run + 1))
        self.experiment = experiment
        self.run = run
        self.luck = luck_of(experiment.seed, run)
        self.start = float(launch.times[0])
        self.deadline = self.start + experiment.time_limit
        self.scheduler = Scheduler(self, self.start)

        self.susceptible_state = experiment.contagion.state_names[0]
        states = zip(experiment.state_names, experiment.infectious_states, strict=True)
        self.infectious_states = {name for name, infectious in states if infectious}
        names = experiment.network.nodes.ids.tolist()
        self.nodes = [self.node_class(self, index, name) for index, name in enumerate(names)]
        self.edges: list[EdgeAgent] = []
        self.sources = [self.nodes[index] for index in launch.sources[0]]
        self.counts = Counter({self.susceptible_state: len(self.nodes)})
        """How many nodes are in each state."""
        self.ever_infected: set[NodeAgent] = set()
        self.transitions: list[Transition] = []
        self.ending: Ending | None = None
        self._infection_limit = experiment.infection_limit

        self.authority = self.authority_class(self)
        self.contagion = (contagion or ContagionBehaviour.implementing(experiment.contagion))(self)
        self.activity = (activity or ActivityBehaviour.implementing(experiment.network))(self)
        # An event of its own, so that a subclass is fully built before anything happens.
        self.scheduler.at(self.start, self.begin, Phase.CONTACTS)

    def node(self, name: object) -> NodeAgent:
        """The node with this id."""
        return self.nodes[int(self.experiment.network.nodes.indices_of([name])[0])]

    @property
    def anyone_is_infectious(self) -> bool:
        return any(self.counts[name] for name in self.infectious_states)

    def begin(self) -> None:
        """Set the links going, and infect the sources before any contact at the start time."""
        self.activity.begin()
        self.contagion.begin()
        self.authority.begin()
        for source in self.sources:
            self.contagion.infect(source, Cause.SOURCE)

    def record(self, node: NodeAgent, state: str, cause: Cause, infector: NodeAgent | None) -> None:
        """Take note of a transition that a node is about to make."""
        self.transitions.append(Transition(self.time, node, state, cause, infector))
        self.counts[node.state] -= 1
        self.counts[state] += 1
        if cause.infects:
            self.ever_infected.add(node)
            self.authority.on_infection()

    def step(self) -> None:
        """Play through the next instant at which a node changes state."""
        self.steps += 1
        before = len(self.transitions)
        while self.running and len(self.transitions) == before:
            self.play_instant()

    def run_until(self, end_time: float) -> None:
        """Play all events up to and including this time."""
        while self.running and self.scheduler.next_time() <= end_time:
            self.play_instant()

    def run_for(self, duration: float) -> None:
        self.run_until(self.time + duration)

    def play_instant(self) -> None:
        """Play all the events that share the next time."""
        while self.running and not self.play_event():
            pass

    def play_event(self) -> bool:
        """Play one event, and tell whether it was the last of its instant."""
        self.scheduler.play_next()
        following = self.scheduler.next_time()
        if following == self.time:
            return False
        self.ending = self._ending_before(following)
        if self.ending is not None:
            self.running = False
            self.scheduler.close()
        return True

    def _ending_before(self, time: float) -> Ending | None:
        """Why the run ends before an event at this time, if it does."""
        if len(self.ever_infected) >= self._infection_limit:
            return Ending.SHARE
        if not self.contagion.will_go_on():
            return self._natural_ending()
        if time > self.contagion.last_time < self.deadline:
            return Ending.LAST_CONTACT
        if time > self.deadline:
            return Ending.TIME
        return self._natural_ending() if time == math.inf else None

    def _natural_ending(self) -> Ending:
        if not self.anyone_is_infectious:
            return Ending.EXTINCT
        return Ending.EXHAUSTED if self.counts[self.susceptible_state] else Ending.SATURATED
