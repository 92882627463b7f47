"""F: the list of workload A through each reference model, and generating renewal contacts.

Reticula has three of the six models. The others are set against its nearest shuffle.
"""

import dataclasses
import math
from collections.abc import Iterator
from functools import cache, partial

import burstwise as bw
from benchmarks.cases import Case, Peer, Setting, Trial, timed
from benchmarks.inputs.lists import LARGE, as_edge_list, random_contacts
from burstwise.networks.contacts.pairs import count_pairs

PEER_SHUFFLES = {
    "equal_weight_shuffle": "topology_constrained_link_shuffling",
    "link_shuffle": "topology_constrained_link_shuffling",
    "time_shuffle": "weight_constrained_timeline_shuffling",
    "uniform_times": "weight_constrained_timeline_shuffling",
    "configuration": "link_shuffling",
    "random_network": "link_shuffling",
}


def cases(setting: Setting) -> Iterator[Case]:
    nodes, links, count = setting.sized(*LARGE)
    contacts = bw.read_contacts(random_contacts(nodes, links, count))

    def ours(reference, workers):
        # A new list each time, so that nothing is known about it from the last turn.
        fresh = dataclasses.replace(contacts)
        drawn, seconds = timed(
            lambda: bw.reference_model(fresh, reference, largest_component=False)
        )
        return Trial(seconds, [len(count_pairs(drawn, directed=False)[0])], work=count)

    @cache
    def edge_list():
        return as_edge_list(random_contacts(nodes, links, count), setting.folder)

    def reticula(model):
        return setting.library("reticula.shuffle", edge_list(), model)

    for reference, model in PEER_SHUFFLES.items():
        peer = Peer("Reticula", partial(reticula, model), 3)
        yield Case(f"`{reference}`", "a draw", partial(ours, reference), [peer])

    size = nodes, 2 * links / nodes, count / links
    peer = Peer("Reticula", partial(setting.library, "reticula.generate", *size), 2)
    yield Case("Generating renewal contacts", "a contact", partial(_generate, *size), [peer])


def _generate(nodes: int, degree: float, duration: float, workers: int) -> Trial:
    scenario = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": {"kind": "erdos_renyi", "nodes": nodes, "mean_degree": degree},
            "gaps": {"kind": "exponential", "mean": 1},
        },
        contagion={"kind": "si"},
    )
    contacts, seconds = timed(lambda: bw.generate(scenario, duration))
    # A Poisson number of links, each with a Poisson number of contacts.
    return Trial(
        seconds / len(contacts), [len(contacts)], math.sqrt(len(contacts) * (duration + 1))
    )
