"""B: SIR from a random source at a random time, on half a million contacts."""

import subprocess
from collections import defaultdict
from functools import partial

import burstwise as bw
from benchmarks.comparison import Comparison, Trial, mean_with_error, random_contacts, timed

NODES, LINKS, CONTACTS = 1000, 10_000, 500_000
RECOVERIES_A_SPAN = 5
RUNS = {0.1: 10_000, 0.01: 200_000}


def comparisons(options):
    if options.tsir is None:
        print("B  skipped: give the path of tsir with --tsir")
        return
    columns = random_contacts(NODES, LINKS, CONTACTS)
    contacts, text = bw.read_contacts(columns), _tsir_input(*columns)
    period = {"kind": "exponential", "mean": int(columns[2][-1]) / RECOVERIES_A_SPAN}

    def ours(probability):
        scenario = bw.Scenario(
            network={"kind": "contacts", "data": contacts},
            contagion={"kind": "sir", "probability": probability, "infectious": period},
            start={"time": "random"},
            runs=RUNS[probability],
        )
        result, seconds = timed(lambda: bw.run(scenario, workers=1))
        return Trial(seconds / scenario.runs, *mean_with_error(result.runs["attack_rate"] * NODES))

    def tsir(probability, recoveries):
        command = [options.tsir, str(probability), str(recoveries), "1"]
        return timed(lambda: subprocess.run(command, input=text, capture_output=True, check=True))

    def peer(probability):
        # With instant recovery nothing spreads, which leaves the time that it takes to load.
        loading = min(tsir(probability, 1e12)[1] for _ in range(3))
        process, seconds = tsir(probability, RECOVERIES_A_SPAN)
        return Trial((seconds - loading) / options.tsir_runs, *map(float, process.stdout.split()))

    for probability in RUNS:
        name = f"SIR on a list, p = {probability}"
        yield Comparison(
            name, "a run", "tsir", 1.5, partial(ours, probability), partial(peer, probability)
        )


def _tsir_input(senders, receivers, times) -> bytes:
    """Each node's neighbours with their times, those whose last contact is latest first."""
    met = [defaultdict(list) for _ in range(NODES)]
    for one, other, time in zip(senders.tolist(), receivers.tolist(), times.tolist(), strict=True):
        met[one][other].append(time)
        met[other][one].append(time)
    numbers = [NODES, times[-1]]
    for neighbours in met:
        numbers.append(len(neighbours))
        for neighbour, listed in sorted(neighbours.items(), key=lambda item: -item[1][-1]):
            numbers += [neighbour, len(listed), *listed]
    return " ".join(map(str, numbers)).encode()
