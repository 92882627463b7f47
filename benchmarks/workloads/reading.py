"""E: reading the list of workload A from CSV, ready to run."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv

import burstwise as bw
from benchmarks.cases import Case, Peer, Setting, Trial, timed
from benchmarks.inputs.lists import LARGE, as_csv, as_edge_list, random_contacts


def cases(setting: Setting) -> Iterator[Case]:
    # The columns are not kept, since they would count as memory that reading takes.
    size = setting.sized(*LARGE)
    path = as_csv(random_contacts(*size), setting.folder)
    pa.default_memory_pool().release_unused()

    def read():
        scenario = bw.Scenario(network={"kind": "contacts", "file": path}, contagion={"kind": "si"})
        return scenario.experiment().network.contacts

    def ours(workers):
        contacts, seconds = timed(read)
        return Trial(seconds, _facts(len(contacts.nodes), contacts.times), work=len(contacts))

    def bare():
        table, seconds = timed(lambda: pyarrow.csv.read_csv(path))
        nodes = np.count_nonzero(np.bincount(np.append(table["u"], table["v"])))
        return Trial(seconds, _facts(nodes, table["t"].to_numpy()))

    def reticula():
        edge_list = as_edge_list(random_contacts(*size), setting.folder)
        return setting.library("reticula.read", edge_list)

    peers = [
        Peer("Bare pyarrow", bare, 1 / 4),
        Peer("Raphtory", lambda: setting.library("raphtory.read", path)),
        Peer("Reticula", reticula),
    ]
    yield Case("Reading CSV", "the list", ours, peers)


def _facts(nodes: int, times: np.ndarray) -> list[float]:
    return [nodes, times[0], times[-1], len(times), times.sum()]
