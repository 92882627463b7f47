"""F: the list of workload A through each reference model, and generating renewal contacts.

Reticula has three of the six models. The others are set against its nearest shuffle.
"""

import functools
import inspect
import subprocess
import sys
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

import burstwise as bw
from benchmarks.comparison import Comparison, Trial, random_contacts, timed
from benchmarks.workloads.certain_si import CONTACTS, LINKS, NODES
from burstwise.comparing.measuring import reference_model

PEER_SHUFFLES = {
    "equal_weight_shuffle": "topology_constrained_link_shuffling",
    "link_shuffle": "topology_constrained_link_shuffling",
    "time_shuffle": "weight_constrained_timeline_shuffling",
    "uniform_times": "weight_constrained_timeline_shuffling",
    "configuration": "link_shuffling",
    "random_network": "link_shuffling",
}
DEGREE, DURATION = 2 * LINKS / NODES, CONTACTS / LINKS


def comparisons(options):
    if options.reticula_python is None:
        print("F  skipped: give --reticula-python, a Python that has reticula", file=sys.stderr)
        return
    columns = random_contacts(NODES, LINKS, CONTACTS)
    contacts = bw.read_contacts(columns)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "contacts.txt")
        plain = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
        pyarrow.csv.write_csv(pa.table(columns, names=["u", "v", "t"]), path, plain)
        program = (
            f"{inspect.getsource(_serve)}\n_serve({str(path)!r}, {NODES}, {DEGREE}, {DURATION})"
        )
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen([options.reticula_python, "-c", program], **pipes) as server:

            def peer(job):
                print(job, file=server.stdin, flush=True)
                return Trial(float(server.stdout.readline()))

            for reference, job in PEER_SHUFFLES.items():
                ours = functools.partial(_shuffle, contacts, reference)
                theirs = functools.partial(peer, job)
                yield Comparison(reference, "a shuffle", "Reticula", 3, ours, theirs)
            theirs = functools.partial(peer, "generate")
            yield Comparison("renewal contacts", "a contact", "Reticula", 2, _generate, theirs)


def _shuffle(contacts, reference):
    return Trial(timed(lambda: reference_model(contacts, reference, largest_component=False))[1])


def _generate():
    skeleton = {"kind": "erdos_renyi", "nodes": NODES, "mean_degree": DEGREE}
    scenario = bw.Scenario(
        network={
            "kind": "renewal",
            "skeleton": skeleton,
            "gaps": {"kind": "exponential", "mean": 1},
        },
        contagion={"kind": "si"},
    )
    contacts, seconds = timed(lambda: bw.generate(scenario, DURATION))
    return Trial(seconds / len(contacts))


def _serve(path, nodes, degree, duration):
    """Runs in Reticula's own Python, and answers the name of each job with its time."""
    import sys
    import time

    import reticula

    random = reticula.mersenne_twister(1)
    # Times as floats, since its shuffles are far slower on integers.
    edge = reticula.undirected_temporal_edge[reticula.int64, reticula.double]
    network = reticula.read_edgelist[edge](path)
    for job in map(str.strip, sys.stdin):
        began = time.perf_counter()
        if job == "generate":
            graph = reticula.random_gnp_graph[reticula.int64](nodes, degree / (nodes - 1), random)
            gaps = reticula.exponential_distribution[reticula.double](1)
            made = reticula.random_link_activation_temporal_network(
                graph, duration, gaps, gaps, random
            )
        else:
            made = getattr(reticula.microcanonical_reference_models, job)(network, random)
        seconds = time.perf_counter() - began
        print(seconds / len(made.edges()) if job == "generate" else seconds, flush=True)
        del made
