"""A: certain SI from 1,024 random sources, on five million contacts."""

import numpy as np

import burstwise as bw
from benchmarks.baselines.event_scan import arrival_times
from benchmarks.comparison import Comparison, Trial, random_contacts, timed

NODES, LINKS, CONTACTS, RUNS = 100_000, 400_000, 5_000_000, 1024
PEER_RUNS = 64


def comparisons(options):
    senders, receivers, times = random_contacts(NODES, LINKS, CONTACTS)
    contacts = bw.read_contacts((senders, receivers, times))
    scenario = bw.Scenario(
        network={"kind": "contacts", "data": contacts}, contagion={"kind": "si"}, runs=RUNS
    )
    sources = bw.run(scenario).runs["source"][:PEER_RUNS].tolist()
    arrival_times(senders, receivers, times, NODES, 0)

    # From the same sources, the time until half are infected must be exactly the same.
    def ours():
        result, seconds = timed(lambda: bw.run(scenario, workers=1))
        return Trial(seconds / RUNS, result.runs["t50"][:PEER_RUNS].mean())

    def peer():
        arrivals, seconds = timed(
            lambda: [arrival_times(senders, receivers, times, NODES, source) for source in sources]
        )
        halfway = np.sort(arrivals)[:, (len(contacts.nodes) - 1) // 2] - times[0]
        return Trial(seconds / PEER_RUNS, halfway[np.isfinite(halfway)].mean())

    yield Comparison("certain SI", "a source", "plain scan", 25, ours, peer)
