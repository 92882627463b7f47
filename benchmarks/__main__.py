"""python -m benchmarks [WORKLOAD ...]: time workloads beside their peers, on one core."""

import argparse
import os
import sys
from pathlib import Path

from benchmarks.workloads import cascades, certain_si, listed_sir, reading, renewal_sir, shuffling

WORKLOADS = {
    "A": certain_si,
    "B": listed_sir,
    "C": renewal_sir,
    "D": cascades,
    "E": reading,
    "F": shuffling,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "workloads", nargs="*", help=f"any of {' '.join(WORKLOADS)}; all by default"
    )
    parser.add_argument("--repeats", type=int, default=3, help="the best of so many is kept")
    parser.add_argument("--tsir", type=Path, help="the tsir program, for B")
    parser.add_argument(
        "--tsir-runs", type=int, default=1_000_000, help="the NAVG that tsir was compiled with"
    )
    parser.add_argument("--nextnet", type=Path, help="the nextnet program, for C")
    parser.add_argument("--reticula-python", type=Path, help="a Python with Reticula, for F")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(WORKLOADS):
        parser.error(f"there is no workload {min(unknown)}")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    all_agree = True
    for name in options.workloads or WORKLOADS:
        for comparison in WORKLOADS[name].comparisons(options):
            line, agree = comparison.report(options.repeats)
            print(f"{name}  {line}", flush=True)
            all_agree &= agree
    sys.exit(0 if all_agree else 1)


main()
