"""A made-up record of phone calls, of the size of that in Kivelä et al. (2012).

The network is random and connected, the links' activities are lognormal, and calls come in
trains with heavy-tailed gaps. It is written one day at a time, so it need not fit in memory.
"""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet
from numpy.random import Generator

DAYS, SECONDS_A_DAY = 120, 86_400
ACTIVITY_SPREAD = 1.5
MEAN_TRAIN = 4
MEDIAN_GAP, GAP_SPREAD = 120, 2.0


def write_calls(path: Path, nodes: int, links: int, contacts: int) -> None:
    random = np.random.default_rng(1)
    tails, heads = _connected_links(nodes, links, random)
    activity = random.lognormal(0, ACTIVITY_SPREAD, links).cumsum()
    # Each link is sure of one call, on a day of its own, so that all of them exist.
    sure = np.array_split(random.permutation(links), DAYS)
    others = np.diff(np.linspace(0, contacts - links, DAYS + 1).astype(int))
    schema = pa.schema(dict.fromkeys("uvt", pa.int32()))
    unfinished = path.with_suffix(".unfinished")
    with pyarrow.parquet.ParquetWriter(unfinished, schema, use_dictionary=False) as writer:
        for day in range(DAYS):
            link, second = _trains(activity, others[day], random)
            link = np.append(link, sure[day])
            second = np.append(second, random.integers(SECONDS_A_DAY, size=len(sure[day])))
            calls = np.sort(second << 32 | link)
            link, time = calls & 0xFFFFFFFF, (calls >> 32) + day * SECONDS_A_DAY
            writer.write_table(
                pa.table([tails[link], heads[link], time.astype(np.int32)], schema=schema)
            )
    unfinished.replace(path)


def _connected_links(nodes: int, links: int, random: Generator) -> tuple[np.ndarray, np.ndarray]:
    """A random tree, and then random pairs until there are enough."""
    later = np.arange(1, nodes)
    codes = np.sort(random.integers(later) * nodes + later)
    while len(codes) < links:
        low, high = np.sort(random.integers(nodes, size=(2, links - len(codes))), axis=0)
        codes = np.sort(np.append(codes, (low * nodes + high)[low < high]))
        codes = codes[np.diff(codes, prepend=-1) > 0]
    # Numbered at random, since neighbours that lay together in memory would flatter us.
    names = random.permutation(nodes).astype(np.int32)
    return names[codes // nodes], names[codes % nodes]


def _trains(activity: np.ndarray, calls: int, random: Generator) -> tuple[np.ndarray, np.ndarray]:
    """The link and the second of each of a day's calls. A train wraps round at midnight."""
    train = (random.random(calls) < 1 / MEAN_TRAIN).cumsum()
    trains = train.max(initial=0) + 1
    links = activity.searchsorted(np.sort(random.uniform(0, activity[-1], trains)))
    elapsed = (MEDIAN_GAP * np.exp(GAP_SPREAD * random.standard_normal(calls))).cumsum()
    seconds = elapsed.astype(np.int64) + random.integers(SECONDS_A_DAY, size=trains)[train]
    return links[train], seconds % SECONDS_A_DAY
