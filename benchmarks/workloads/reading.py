"""E: reading the list of workload A from CSV, ready to run."""

import math
import re
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
from loky import ProcessPoolExecutor

import burstwise as bw
from benchmarks.comparison import Comparison, Trial, random_contacts, timed
from benchmarks.workloads.certain_si import CONTACTS, LINKS, NODES

MOST_MEGABYTES = 500


def comparisons(options):
    with tempfile.TemporaryDirectory() as folder:
        path, small = Path(folder, "contacts.csv"), Path(folder, "small.csv")
        table = pa.table(random_contacts(NODES, LINKS, CONTACTS), names=["u", "v", "t"])
        pyarrow.csv.write_csv(table, path)
        pyarrow.csv.write_csv(table[:100], small)

        def ours():
            contacts, seconds = timed(lambda: _read(path))
            return Trial(seconds, contacts.times.sum())

        def peer():
            read, seconds = timed(lambda: pyarrow.csv.read_csv(path))
            return Trial(seconds, read["t"].to_numpy().sum())

        # In a fresh process, whose peak no earlier work has raised.
        with ProcessPoolExecutor(1) as pool:
            megabytes = pool.submit(_megabytes_beyond_imports, small, path).result()
        name = f"reading ({megabytes:.0f} of {MOST_MEGABYTES} MB)"
        yield Comparison(name, "the list", "pyarrow", 1 / 4, ours, peer)


def _read(path):
    scenario = bw.Scenario(network={"kind": "contacts", "file": path}, contagion={"kind": "si"})
    return scenario.experiment().network.contacts


def _megabytes_beyond_imports(small, path):
    _read(small)
    before = _peak_megabytes()
    _read(path)
    return _peak_megabytes() - before


def _peak_megabytes():
    """From Linux's own account, since `getrusage` starts from the peak of the parent."""
    status = Path("/proc/self/status")
    if not status.exists():
        return math.nan
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024 / 1e6
