import random

import EoN
import networkx

from benchmarks.peers import Outcome, Stopwatch


def renewal_sir(
    nodes: int, degree: float, sources: int, gaps: list[float], periods: list[float]
) -> Outcome:
    """`gaps` and `periods` are the shape and the scale of a gamma distribution."""
    graph = networkx.fast_gnp_random_graph(nodes, degree / (nodes - 1), seed=1)
    chance = random.Random(1)

    def residual(infector, infected):
        return chance.random() * chance.gammavariate(gaps[0] + 1, gaps[1])

    with Stopwatch() as watch:
        *_, recovered = EoN.fast_nonMarkov_SIR(
            graph,
            trans_time_fxn=residual,
            rec_time_fxn=lambda node: chance.gammavariate(*periods),
            initial_infecteds=list(range(sources)),
        )
    share = int(recovered[-1]) / nodes
    return watch.seconds / (share * nodes), [share], (share * (1 - share) / nodes) ** 0.5
