"""Asking the peers of `benchmarks.peers` for trials."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.cases import MissingPeerError, Trial


@contextmanager
def libraries(python: Path) -> Iterator[Callable[..., Trial]]:
    """Yield a function that runs a job. One process runs them all, so a list is loaded once."""
    with subprocess.Popen(
        [python.absolute(), "-m", "benchmarks.peers"],
        cwd=Path(__file__).parents[1],
        env=os.environ | {"RAYON_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as server:

        def ask(job: str, *arguments: object) -> Trial:
            print(json.dumps([job, *arguments]), file=server.stdin, flush=True)
            line = server.stdout.readline()
            if not line:
                raise RuntimeError(f"the peers' Python ended during {job}")
            answer = json.loads(line)
            if "missing" in answer:
                raise MissingPeerError(f"install it, or give `--peer-python` ({answer['missing']})")
            return Trial(*answer["trial"])

        yield ask
