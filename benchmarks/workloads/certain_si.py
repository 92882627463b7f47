"""A: certain SI from 1,024 random sources, on five million contacts."""

import functools
from collections.abc import Iterator

import numpy as np

import burstwise as bw
from benchmarks.baselines.event_scan import arrival_times
from benchmarks.cases import Case, Peer, Setting, Trial, timed
from benchmarks.inputs.lists import LARGE, as_csv, as_edge_list, random_contacts

RUNS, SCAN_RUNS, RAPHTORY_RUNS = 1024, 64, 2


def cases(setting: Setting) -> Iterator[Case]:
    nodes, *rest = setting.sized(*LARGE)
    columns = random_contacts(nodes, *rest)
    contacts = bw.read_contacts(columns)
    scenario = bw.Scenario(
        network={"kind": "contacts", "data": contacts}, contagion={"kind": "si"}, runs=RUNS
    )

    # From the same sources, the time until half are infected must be exactly the same.
    def ours(workers):
        result, seconds = timed(lambda: bw.run(scenario, workers=workers))
        return Trial(seconds / RUNS, result.runs["t50"].tolist(), 0, len(contacts), result)

    @functools.cache
    def sources():
        return bw.run(scenario.changed({"runs": SCAN_RUNS})).runs["source"].tolist()

    def scan():
        arrival_times(*columns, nodes, sources()[0])
        arrivals, seconds = timed(
            lambda: [arrival_times(*columns, nodes, source) for source in sources()]
        )
        halfway = np.sort(arrivals)[:, (len(contacts.nodes) - 1) // 2] - contacts.times[0]
        return Trial(seconds / SCAN_RUNS, np.where(np.isfinite(halfway), halfway, np.nan))

    def raphtory():
        path = as_csv(columns, setting.folder)
        return setting.library("raphtory.certain_si", path, sources()[:RAPHTORY_RUNS])

    def reticula():
        path = as_edge_list(columns, setting.folder)
        return setting.library("reticula.certain_si", path, sources()[0])

    peers = [Peer("Plain scan", scan, 25), Peer("Raphtory", raphtory), Peer("Reticula", reticula)]
    yield Case("Certain SI", "a source", ours, peers)
