"""Deciding which column is which, in ways that the order of the rows cannot sway."""

import itertools
import math
from typing import NoReturn

import numpy as np
import pyarrow.compute as pc

from burstwise.networks.core.errors import InputError
from burstwise.networks.reading import names
from burstwise.networks.reading.names import Roles
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.profiles import Pair, Profile
from burstwise.networks.reading.table import (
    Column,
    Table,
    is_text,
    quoted,
)

_FEW_ROWS = 30
_MOST_CANDIDATES = 12
_ALIKE_SPREAD = 8


def _sharing(pairs: list[Pair]) -> Pair | None:
    best, rival, *_ = sorted(pairs, key=lambda pair: -pair.shared / pair.union)
    most, next_most = best.shared / best.union, rival.shared / rival.union
    nearly_all = best.shared >= 8 and 1 - next_most >= 3 * (1 - most) + 0.1
    return best if nearly_all or most >= max(0.25, 2 * next_most) else None


def _ranging(pairs: list[Pair]) -> Pair | None:
    def distance(pair: Pair) -> float:
        first, second = pair.first.numbers, pair.second.numbers
        return float(abs(first.min() - second.min()) + abs(first.max() - second.max()))

    ranked = sorted((pair for pair in pairs if pair.is_numeric), key=distance)
    is_clear = len(ranked) > 1 and distance(ranked[1]) >= 3 * distance(ranked[0]) + 3
    return ranked[0] if is_clear else None


def _interleaving(pairs: list[Pair]) -> Pair | None:
    """The two sides of a bipartite network, when its nodes were numbered as they appeared."""

    def interleaves(pair: Pair) -> bool:
        if not pair.is_numeric or pair.shared or pair.union < 20:
            return False
        lows = pair.first.numbers.min(), pair.second.numbers.min()
        highs = pair.first.numbers.max(), pair.second.numbers.max()
        return bool(max(lows) < min(highs) and max(highs) - min(lows) < 1.1 * pair.union)

    return _only([pair for pair in pairs if interleaves(pair)])


def _stepping(pairs: list[Pair]) -> Pair | None:
    return _only([pair for pair in pairs if max(pair.first.step, pair.second.step) < 5])


def _sizing(pairs: list[Pair]) -> Pair | None:
    return _only([each for each in pairs if each.first.is_timestamps == each.second.is_timestamps])


def _differing(pairs: list[Pair]) -> Pair | None:
    best, rival, *_ = sorted(pairs, key=lambda pair: pair.coincidences)
    return best if best.coincidences == 0 and rival.coincidences >= 8 else None


def _resembling(pairs: list[Pair]) -> Pair | None:
    return _only([pair for pair in pairs if pair.first.kind == pair.second.kind])


def _only(pairs: list[Pair]) -> Pair | None:
    return pairs[0] if len(pairs) == 1 else None


# Each singles out a pair or abstains. Any of them can be fooled, so they must not disagree.
_WITNESSES = {
    "share their values": _sharing,
    "span the same range": _ranging,
    "divide one run of numbers between them": _interleaving,
    "do not move in steps": _stepping,
    "are of one magnitude": _sizing,
    "never coincide": _differing,
    "are of one kind": _resembling,
}


def find_roles(table: Table, options: ReadingOptions, notes: list[str]) -> Roles:
    if options.columns is not None:
        roles, reason = names.stated_roles(options.columns, table), "as `columns` says"
    elif table.layout is not None:
        roles, reason = names.stated_roles(table.layout, table), "by the convention of the format"
    else:
        roles, reason = _infer(table)
    listed = ", ".join(f"{role} is {table.label(place)}" for role, place in roles.items())
    notes.append(f"Columns: {listed}, {reason}.")
    return roles


def clock_beside(table: Table, place: int) -> int | None:
    """The column that holds the time of day for a column of bare dates."""
    if not is_text(table.columns[place]) or _has_colons(table.columns[place]):
        return None
    for other in (place + 1, place - 1):
        if 0 <= other < len(table.columns):
            column = table.columns[other]
            if _has_colons(column) and Profile(other, column).kind == "clock":
                return other
    return None


def _has_colons(column: Column) -> bool:
    return is_text(column) and bool(pc.any(pc.match_substring(column, ":")).as_py())


def _infer(table: Table) -> tuple[Roles, str]:
    header = table.names or []
    profiles = [Profile(place, column) for place, column in enumerate(table.columns)]
    if header and len(profiles) > 3 and names.names_row_numbers(header[0]):
        profiles = profiles if profiles[0].kind == "date" else profiles[1:]
    ends = names.named_ends(header)
    times: Roles = {}
    if interval := names.named_interval(header):
        times = {"start": interval[0], "end": interval[1]}
    elif named := [place for place in names.named_times(header) if place not in (ends or ())]:
        clocks = {clock_beside(table, place) for place in named}
        named = [place for place in named if place not in clocks]
        if len(named) > 1:
            _give_up(table, f"{' or '.join(map(table.label, named))} is the time")
        times = {"t": named[0]} if named else {}
    reason = "by their names"
    free = [each for each in profiles if each.place not in (*times.values(), *(ends or ()))]
    if ends is None:
        free = _without_attributes(free, keep=2 if times else 3)
        pair, reason = _find_ends(table, free, needs_time=not times)
        ends = pair.first.place, pair.second.place
    elif not times:
        reason = "by the names of u and v"
    if not times:
        times = {"t": _find_time(table, [each for each in free if each.place not in ends])}
    return {"u": ends[0], "v": ends[1], **times}, reason


def _without_attributes(profiles: list[Profile], keep: int) -> list[Profile]:
    """Leave out flags, grades and constants: columns with far fewer values than the others."""
    if len(profiles) <= keep:
        return profiles
    bar = sorted(len(each.distinct) for each in profiles)[-keep]
    few = min(10, max(bar // 3, min(1, bar - 1)))
    return [each for each in profiles if len(each.distinct) > few or each.kind == "date"]


def _find_ends(table: Table, free: list[Profile], *, needs_time: bool) -> tuple[Pair, str]:
    if len(free) == 2 and not needs_time:
        return Pair(*free), "by the name of the time"
    timelike = {each for each in free if each.kind in ("integer", "real", "date")}
    possible = [each for each in free if each.kind in ("integer", "text")]
    pairs = [
        Pair(*two)
        for two in itertools.combinations(possible, 2)
        if not needs_time or timelike.difference(two)
    ]
    if len(pairs) == 1:
        return pairs[0], "as the kinds of value allow nothing else"
    if len(free) > 3:
        # The roles or classes of the two ends share their values too, but are often equal.
        pairs = [pair for pair in pairs if pair.coincidences < len(table) / 4]
    if len(pairs) < 2 or len(possible) > _MOST_CANDIDATES:
        _give_up(table, "the columns are nodes or times")
    votes = {why: pair for why, witness in _WITNESSES.items() if (pair := witness(pairs))}
    pair = _only(list(set(votes.values())))
    if pair is None or len(votes) < _votes_needed(pair, free, len(table)):
        _give_up(table, "the columns are nodes or times")
    if needs_time and _is_contested(pair, pairs, len(votes), len(table)):
        _give_up(table, "the columns are nodes or times")
    return pair, f"as u and v {' and '.join(list(votes)[:2])}"


def _is_contested(pair: Pair, pairs: list[Pair], votes: int, rows: int) -> bool:
    """Whether the times could as well be one of this pair, having run over the same numbers."""
    if not pair.is_numeric:
        return False
    ends = {pair.first, pair.second}
    for rival in pairs:
        others = {rival.first, rival.second} - ends
        if len(others) != 1 or not rival.is_numeric or rival.coincidences:
            continue
        (other,) = others
        if other.is_timestamps != pair.first.is_timestamps or other.step >= 5:
            continue
        if rival.is_numbered_in_turn:
            return True
        # Real ends seldom coincide, and a time and a node do so by chance.
        if rival.overlap >= 0.25 and (pair.coincidences or (votes == 1 and rows < _FEW_ROWS)):
            return True
        if rows >= _FEW_ROWS and _is_plausible(rival, pair, other) and not _beats(pair, rival):
            return True
    return False


def _is_plausible(rival: Pair, pair: Pair, time: Profile) -> bool:
    """Whether the would-be times could be ids: of the same nodes, of a few hubs, or of a side."""
    if rival.second.place > rival.first.place + 1:
        return False
    spread = max(np.ptp(pair.first.numbers), np.ptp(pair.second.numbers))
    if rival.overlap <= 0:
        return bool(np.ptp(time.numbers) <= _ALIKE_SPREAD * spread)
    is_narrower = np.ptp(time.numbers) < spread and time.place < pair.first.place
    return bool(rival.overlap >= 0.25 or is_narrower or pair.overlap < 0.25)


def _beats(pair: Pair, rival: Pair) -> bool:
    """Whether a pair acts as ends do: its values keep apart, or the same two meet again."""
    keeps_apart = pair.coincidences <= (pair.chance_coincidences - 4) / 4
    return keeps_apart or pair.variety <= 0.6 * rival.variety


def _votes_needed(pair: Pair, free: list[Profile], rows: int) -> float:
    """More for layouts that people seldom use, and for lists short enough to fool by chance."""
    if pair.second.place > pair.first.place + 1 and pair.first.kind == "integer":
        return 3
    if [pair.first, pair.second] == free[:2]:
        return 1
    # One sender and many receivers would otherwise pass for many contacts at one time.
    if len(free[0].distinct) == 1 or pair.coincidences >= rows / 4:
        return math.inf
    return 2 if rows < _FEW_ROWS else 1


def _find_time(table: Table, rest: list[Profile]) -> int:
    numeric = [each for each in rest if each.kind in ("integer", "real")]
    candidates = (
        [each for each in rest if each.kind == "date"]
        or (numeric if len(numeric) == 1 else [])
        or [each for each in numeric if each.is_timestamps]
        or _without_attributes(numeric, keep=1)
        or rest
    )
    if len(candidates) != 1:
        labels = " or ".join(table.label(each.place) for each in candidates[:5])
        _give_up(table, f"{labels or 'any column'} is the time")
    return candidates[0].place


def _give_up(table: Table, doubt: str) -> NoReturn:
    row = " ".join(str(column[0]) for column in table.columns)
    example = "`u=NAME v=NAME t=NAME`" if table.names else "`u v t`, `t u v` or `u v _ t`"
    raise InputError(
        f"it is not clear whether {doubt} ({table.place(0)} is {quoted(row)}). "
        f"Say which is which with `columns`, as in {example}"
    )
