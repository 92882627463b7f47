"""G: the study of Kivelä et al. (2012) at its full size, on made-up calls. It has no peer."""

import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import burstwise as bw
from benchmarks import machine
from benchmarks.inputs.calls import SECONDS_A_DAY, write_calls
from burstwise.networks.contacts.contact_list import ContactList

NODES, LINKS, CONTACTS, RUNS = 4_600_000, 9_000_000, 306_000_000, 1000


class Stage(NamedTuple):
    name: str
    seconds: float
    peak: float


class Study(NamedTuple):
    size: tuple[int, int, int]
    workers: int
    stages: list[Stage]
    days_to_reach: dict[str, dict[str, float]]
    """The mean of `t20` and of `t100`, for the list and for its shuffle."""
    is_sound: bool
    """Whether the list had the size that was asked for, and every run reached every node."""


def study(scale: float, folder: Path, workers: int) -> Study:
    size = tuple(round(count * max(scale, 200 / NODES)) for count in (NODES, LINKS, CONTACTS))
    path, stages, runs = folder / "calls-{}-{}-{}.parquet".format(*size), [], {}

    @contextmanager
    def stage(name):
        machine.forget_peak()
        began = time.perf_counter()
        yield
        stages.append(Stage(name, time.perf_counter() - began, machine.peak_bytes()))
        print(f"G: {name}: {stages[-1].seconds:.0f} s", file=sys.stderr)

    # Compiling happens here, apart from the timings.
    _spread(_shuffle(bw.read_contacts([(0, 1, 0), (1, 2, 1)])), workers)
    if not path.exists():
        with stage("Generating the Parquet file"):
            write_calls(path, *size)
    with stage("Loading it"):
        contacts = bw.read_contacts(path)
    with stage(f"{RUNS:,} runs on the list"):
        runs["the list"] = _spread(contacts, workers)
    with stage("The time shuffle"):
        shuffled = _shuffle(contacts)
    with stage(f"{RUNS:,} runs on the shuffle"):
        runs["the shuffle"] = _spread(shuffled, workers)
    days = {name: dict(each[["t20", "t100"]].mean() / SECONDS_A_DAY) for name, each in runs.items()}
    is_whole = (len(contacts.nodes), len(contacts)) == (size[0], size[2])
    is_sound = is_whole and all((each["attack_rate"] == 1).all() for each in runs.values())
    return Study(size, workers, stages, days, is_sound)


def _shuffle(contacts: ContactList) -> ContactList:
    return bw.reference_model(contacts, "time_shuffle", largest_component=False)


def _spread(contacts: ContactList, workers: int) -> pd.DataFrame:
    scenario = bw.Scenario(
        network={"kind": "contacts", "data": contacts, "periodic": True},
        contagion={"kind": "si"},
        start={"time": "random"},
        runs=RUNS,
    )
    return bw.run(scenario, workers=workers).runs
