import functools

import reticula

from benchmarks.peers import Outcome, Stopwatch, time_until_half

# Times as floats, since its shuffles are far slower on integers.
EDGE = reticula.undirected_temporal_edge[reticula.int64, reticula.double]
RANDOM = reticula.mersenne_twister(1)


@functools.cache
def _network(path: str) -> object:
    return reticula.read_edgelist[EDGE](path)


def read(path: str) -> Outcome:
    with Stopwatch() as watch:
        network = reticula.read_edgelist[EDGE](path)
    return watch.seconds, [len(network.vertices()), *reticula.time_window(network)]


def certain_si(path: str, source: int) -> Outcome:
    network = _network(path)
    start = reticula.time_window(network)[0]
    adjacency = reticula.temporal_adjacency.simple[EDGE]()
    with Stopwatch() as watch:
        # Its source does not use a contact at the very time of the start.
        cluster = reticula.out_cluster(network, adjacency, source, start - 0.5)
    arrivals = [next(iter(spans))[0] for spans in cluster.interval_sets().values()]
    return watch.seconds, [time_until_half(arrivals, len(network.vertices()), start)]


def shuffle(path: str, model: str) -> Outcome:
    network = _network(path)
    with Stopwatch() as watch:
        shuffled = getattr(reticula.microcanonical_reference_models, model)(network, RANDOM)
    links, nodes = len(reticula.static_projection(shuffled).edges()), len(network.vertices())
    # That model comes out a few links short: up to about as many as would coincide by chance.
    shortfall = (links / nodes) ** 2 if model == "link_shuffling" else 0
    return watch.seconds, [links], shortfall / 2


def generate(nodes: int, degree: float, duration: float) -> Outcome:
    with Stopwatch() as watch:
        graph = reticula.random_gnp_graph[reticula.int64](nodes, degree / (nodes - 1), RANDOM)
        gaps = reticula.exponential_distribution[reticula.double](1)
        made = reticula.random_link_activation_temporal_network(graph, duration, gaps, gaps, RANDOM)
    contacts = len(made.edges())
    return watch.seconds / contacts, [contacts], (contacts * (duration + 1)) ** 0.5
