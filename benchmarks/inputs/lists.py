"""The random lists of contacts that the workloads play, and their files."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

Columns = tuple[np.ndarray, np.ndarray, np.ndarray]

SPAN = 1_000_000
LARGE = 100_000, 400_000, 5_000_000
"""The nodes, links and contacts of workloads A, E and F."""


def random_contacts(nodes: int, links: int, contacts: int) -> Columns:
    """Contacts on random links at uniform whole times, sorted by time."""
    random = np.random.default_rng(1)
    tails = random.integers(nodes, size=links, dtype=np.int32)
    heads = (tails + random.integers(1, nodes, size=links, dtype=np.int32)) % nodes
    link = random.integers(links, size=contacts)
    return tails[link], heads[link], np.sort(random.integers(1, SPAN, size=contacts))


def as_csv(columns: Columns, folder: Path) -> str:
    return _written(columns, folder / "contacts.csv")


def as_edge_list(columns: Columns, folder: Path) -> str:
    """With spaces and no header, as Reticula reads it."""
    return _written(columns, folder / "contacts.txt", include_header=False, delimiter=" ")


def _written(columns: Columns, path: Path, **options: object) -> str:
    if not path.exists():
        table = pa.table(columns, names=["u", "v", "t"])
        pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(**options))
    return str(path)
