"""From the columns that were read to a list of contacts: sorted, and none with oneself."""

from dataclasses import dataclass

import numpy as np

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.arrays import Array, Floats, Indices, Integers
from burstwise.networks.core.errors import InputError
from burstwise.networks.core.nodes import Nodes
from burstwise.networks.core.text import counted
from burstwise.networks.core.units import Quantity
from burstwise.networks.reading.options import ReadingOptions

MOST_EXPANDED_CONTACTS = 200_000_000


@dataclass(frozen=True)
class Reading:
    """Contacts, and an account of how they were read."""

    contacts: ContactList
    notes: tuple[str, ...]
    rows: int
    """The rows that were read: self-contacts count, and skipped rows do not."""
    self_loops: int


@dataclass(eq=False)
class Draft:
    """The rows that could be read, as numbers, in the order in which they were written."""

    nodes: Nodes
    senders: Indices
    receivers: Indices
    times: Floats
    ends: Floats | None
    """When each row's interval ends, if the rows are intervals."""
    weights: Floats | None
    origin: int
    is_dated: bool
    labels: tuple[str, str]
    """What to call the two columns of nodes."""

    def keep(self, which: Array) -> None:
        """One column after another, so that a large list is never held twice."""
        for name in ("senders", "receivers", "times", "ends", "weights"):
            if getattr(self, name) is not None:
                setattr(self, name, getattr(self, name)[which])


def assemble(draft: Draft, options: ReadingOptions, notes: list[str]) -> Reading:
    rows = len(draft.times)
    self_loops = int(np.count_nonzero(draft.senders == draft.receivers))
    if self_loops == rows:
        raise InputError(
            f"every contact is of a node with itself, going by {' and '.join(draft.labels)}. "
            "If others hold the nodes, say so with `columns`"
        )
    if self_loops:
        notes.append(f"Dropped {counted(self_loops, 'self-contact')}; their nodes stay.")
        draft.keep(draft.senders != draft.receivers)

    if draft.ends is not None:
        step = _step(options, draft.is_dated)
        intervals, instants = _expand(draft.times, draft.ends, step, notes)
        draft.ends = None
        draft.keep(intervals)
        draft.times = instants
    elif options.step is not None:
        raise InputError(
            "`step` expands intervals, but these contacts are instants. Leave it out, or say "
            "where the intervals are, as in `columns: u v start end`"
        )
    if (draft.times[1:] < draft.times[:-1]).any():
        draft.keep(np.argsort(draft.times))
    contacts = ContactList(
        draft.nodes,
        draft.senders,
        draft.receivers,
        draft.times,
        draft.origin,
        "s" if draft.is_dated else None,
        draft.weights,
    )
    return Reading(contacts, tuple(dict.fromkeys(notes)), rows, self_loops)


def _step(options: ReadingOptions, is_dated: bool) -> float:
    if options.step is None:
        raise InputError(
            "the contacts are intervals. Give the `step` at which to expand them, or take only "
            "their starts as `t` with `columns`"
        )
    if isinstance(options.step, Quantity) and not is_dated:
        raise InputError(
            f"`step` is {options.step.text}, but the times are plain numbers. Write it as one too"
        )
    return float(options.step)


def _expand(starts: Floats, ends: Floats, step: float, notes: list[str]) -> tuple[Integers, Floats]:
    """A contact at each start and at every step before the end: its interval, and its time."""
    # Without the allowance for rounding, 0.1 to 0.4 would hold a fourth step of 0.1.
    rounding = 2 * np.spacing(np.maximum(abs(starts), abs(ends)))
    with np.errstate(over="ignore"):
        steps = np.maximum(1, np.ceil((ends - starts - rounding) / step))
    if steps.sum() > MOST_EXPANDED_CONTACTS:
        raise InputError(
            f"a `step` of {step:g} would make {steps.sum():.3g} contacts, and the limit is "
            f"{MOST_EXPANDED_CONTACTS:,}. Take a longer one"
        )
    counts = steps.astype(np.int64)
    intervals = np.repeat(np.arange(len(counts)), counts)
    taken = np.arange(len(intervals)) - (np.cumsum(counts) - counts)[intervals]
    notes.append(
        f"Expanded {counted(len(counts), 'interval')} into {counted(len(intervals), 'contact')}, "
        f"one every {step:g} from the start until before the end."
    )
    return intervals, starts[intervals] + taken * step
