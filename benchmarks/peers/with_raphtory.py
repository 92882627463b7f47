import functools
import random
import statistics

import pyarrow.csv
import raphtory

from benchmarks.peers import Outcome, Stopwatch, time_until_half


def _load(path: str) -> raphtory.Graph:
    table, graph = pyarrow.csv.read_csv(path), raphtory.Graph()
    # Its edges are directed, so each contact goes in twice.
    graph.load_edges(table, "t", "u", "v")
    graph.load_edges(table, "t", "v", "u")
    return graph


_graph = functools.cache(_load)


def read(path: str) -> Outcome:
    with Stopwatch() as watch:
        graph = _load(path)
    return watch.seconds, [graph.count_nodes(), graph.earliest_time.t, graph.latest_time.t]


def certain_si(path: str, sources: list[int]) -> Outcome:
    graph = _graph(path)
    nodes, start = graph.count_nodes(), graph.earliest_time.t
    with Stopwatch() as watch:
        # A node is infectious from the step after its infection.
        runs = [raphtory.algorithms.temporal_SEIR(graph, [each], 1, start - 1) for each in sources]
    arrivals = ([node["infected"] for node in run.values()] for run in runs)
    return watch.seconds / len(runs), [time_until_half(each, nodes, start) for each in arrivals]


def sir(path: str, probability: float, mean_period: float, runs: int) -> Outcome:
    graph, chance = _graph(path), random.Random(1)
    starts = [chance.randrange(graph.earliest_time.t, graph.latest_time.t) for _ in range(runs)]
    simulate = functools.partial(raphtory.algorithms.temporal_SEIR, recovery_rate=1 / mean_period)
    with Stopwatch() as watch:
        sizes = [
            len(simulate(graph, 1, probability, start, rng_seed=run))
            for run, start in enumerate(starts)
        ]
    return watch.seconds / runs, [statistics.mean(sizes)], statistics.stdev(sizes) / runs**0.5
