"""The cores and the memory of this process, as far as the system lets us at them."""

import importlib.metadata
import math
import os
import platform
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def describe() -> str:
    model = _fact("/proc/cpuinfo", "model name") or platform.processor() or platform.machine()
    memory = _bytes("/proc/meminfo", "MemTotal")
    versions = [
        f"{name} {importlib.metadata.version(name)}" for name in ("numba", "numpy", "pyarrow")
    ]
    return (
        f"{os.cpu_count()} cores of {model}, {memory / 1e9:.0f} GB of memory, {platform.system()}; "
        f"Python {platform.python_version()}, {', '.join(versions)}."
    )


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Keep this thread, and the threads and programs that it starts, to so many cores."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def resident_bytes() -> float:
    return _bytes("/proc/self/status", "VmRSS")


def peak_bytes() -> float:
    """The most that was resident since `forget_peak`. Only Linux says."""
    return _bytes("/proc/self/status", "VmHWM")


def forget_peak() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def _bytes(file: str, name: str) -> float:
    kibibytes = _fact(file, name)
    return 1024 * int(kibibytes.split()[0]) if kibibytes else math.nan


def _fact(file: str, name: str) -> str | None:
    found = Path(file).exists() and re.search(rf"{name}\s*:\s*(.*)", Path(file).read_text())
    return found[1] if found else None
