"""Answer each line of JSON, which names a job and its arguments, with a line of JSON."""

import importlib
import json
import os
import sys

# The peers print progress, which must not get among the answers.
answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)

for line in sys.stdin:
    job, *arguments = json.loads(line)
    peer, function = job.split(".")
    try:
        module = importlib.import_module(f"benchmarks.peers.with_{peer}")
    except ImportError as error:
        answer = {"missing": str(error)}
    else:
        answer = {"trial": getattr(module, function)(*arguments)}
    print(json.dumps(answer), file=answers, flush=True)
