"""Running a scenario: handing out its runs in batches, and gathering what comes back."""

from burstwise.running.sweep import Progress, check_workers, run, usable_cores

__all__ = ["Progress", "check_workers", "run", "usable_cores"]
