"""B: SIR from a random source at a random time, on half a million contacts."""

import subprocess
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

import burstwise as bw
from benchmarks.cases import Case, Peer, Setting, Trial, program, standard_error, timed
from benchmarks.inputs.lists import as_csv, random_contacts

NODES, LINKS, CONTACTS = 1000, 10_000, 500_000
RECOVERIES_A_SPAN = 5
RUNS = {0.1: 5_000, 0.01: 100_000}
RAPHTORY_SHARE = 0.02


def cases(setting: Setting) -> Iterator[Case]:
    nodes, *rest = setting.sized(NODES, LINKS, CONTACTS)
    columns = random_contacts(nodes, *rest)
    contacts, text = bw.read_contacts(columns), cache(partial(_tsir_input, nodes, *columns))
    mean_period = int(columns[2][-1]) / RECOVERIES_A_SPAN
    period = {"kind": "exponential", "mean": mean_period}

    def scenario(probability, runs):
        return bw.Scenario(
            network={"kind": "contacts", "data": contacts},
            contagion={"kind": "sir", "probability": probability, "infectious": period},
            start={"time": "random"},
            runs=runs,
        )

    def ours(probability, workers):
        # The first run on a list groups its contacts by link, which counts as loading.
        bw.run(scenario(probability, 1), workers=1)
        runs = setting.runs(RUNS[probability])
        result, seconds = timed(lambda: bw.run(scenario(probability, runs), workers=workers))
        sizes = result.runs["attack_rate"] * nodes
        return Trial(seconds / runs, [sizes.mean()], standard_error(sizes), sizes.mean(), result)

    def run_tsir(probability, recoveries):
        command = [program(setting.tsir, "--tsir"), str(probability), str(recoveries), "1"]
        given = text()
        return timed(lambda: subprocess.run(command, input=given, capture_output=True, check=True))

    def tsir(probability):
        # With instant recovery nothing spreads, which leaves the time that it takes to load.
        loading = min(run_tsir(probability, 1e12)[1] for _ in range(3))
        process, seconds = run_tsir(probability, RECOVERIES_A_SPAN)
        size, error = map(float, process.stdout.split())
        return Trial((seconds - loading) / setting.tsir_runs, [size], error)

    def raphtory(probability):
        path, runs = as_csv(columns, setting.folder), round(RAPHTORY_SHARE * RUNS[probability])
        return setting.library("raphtory.sir", path, probability, mean_period, runs)

    for probability in RUNS:
        peers = [
            Peer("tsir", partial(tsir, probability), 1.5),
            Peer("Raphtory", partial(raphtory, probability)),
        ]
        yield Case(f"SIR on a list, p = {probability}", "a run", partial(ours, probability), peers)


def _tsir_input(nodes: int, senders: np.ndarray, receivers: np.ndarray, times: np.ndarray) -> bytes:
    """Each node's neighbours with their times, those whose last contact is latest first."""
    met = [defaultdict(list) for _ in range(nodes)]
    for one, other, time in zip(senders.tolist(), receivers.tolist(), times.tolist(), strict=True):
        met[one][other].append(time)
        met[other][one].append(time)
    numbers = [nodes, times[-1]]
    for neighbours in met:
        numbers.append(len(neighbours))
        for neighbour, listed in sorted(neighbours.items(), key=lambda item: -item[1][-1]):
            numbers += [neighbour, len(listed), *listed]
    return " ".join(map(str, numbers)).encode()
