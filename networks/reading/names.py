"""What the names of columns say, and what the option `columns` says."""

import itertools
import re
from collections.abc import Sequence

from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.reading.table import CONTACTS, LINKS, Form, Table

Roles = dict[str, int]
"""The column of `u`, of `v`, and of `t` or else of `start` and `end`; and perhaps of `w`."""

_SENDERS = {"source", "src", "from", "sender", "caller", "origin", "ego", "tail"}
_RECEIVERS = {"target", "tgt", "dst", "dest", "destination", "to", "recipient", "receiver"}
_RECEIVERS |= {"callee", "alter", "head"}
_TWINS = {("u", "v"), ("i", "j"), ("a", "b"), ("1", "2"), ("0", "1")}
_NODES = {"id", "node", "n", "vertex", "user", "person", "p", "individual", "ind", "agent", "name"}
_TIMES = {"t", "ts", "time", "times", "timestamp", "datetime", "date", "when"}
_TICKS = {"day", "hour", "minute", "second", "week", "month", "year", "step", "timestep", "tick"}
_TICKS |= {f"{word}s" for word in _TICKS} | {"frame", "snapshot", "epoch"}
_STARTS = {"start", "begin", "onset", "starttime", "tstart"}
_ENDS = {"end", "stop", "terminus", "finish", "endtime", "tend"}
_ROW_NUMBERS = re.compile(r"|index|Unnamed: 0|__index_level_\d+__")
_ALIASES = {"i": "u", "j": "v", "source": "u", "target": "v", "time": "t", "weight": "w"}
_TIMINGS = [{"t"}, {"t", "w"}, {"start", "end"}, {"start", "end", "w"}]
_COMPLETE = {CONTACTS: [{"u", "v", *timing} for timing in _TIMINGS], LINKS: [{"u", "v"}]}
_EXAMPLES = {
    CONTACTS: "`t u v`, `u v _ t`, `u v t w`, `u v start end` or `u=Sender v=Recipient t=Date`",
    LINKS: "`u v`, `_ u v` or `u=From v=To`",
}


def _words(name: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)}


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two columns named as a pair, like `source` and `target` or `id1` and `id2`."""
    words = {place: _words(name) for place, name in enumerate(names)}
    words = {place: each for place, each in words.items() if each and not each & _TIMES}
    of_nodes, of_others = [], []
    for pair in itertools.permutations(words, 2):
        first, second = words[pair[0]], words[pair[1]]
        difference = (" ".join(first - second), " ".join(second - first))
        directed = difference[0] in _SENDERS and difference[1] in _RECEIVERS
        if first & second <= _NODES and (directed or difference in _TWINS):
            of_nodes.append(pair)
        elif directed:
            of_others.append(pair)
    pairs = of_nodes or of_others
    return (pairs[0][0], pairs[0][1]) if len(pairs) == 1 else None


def named_times(names: Sequence[str]) -> list[int]:
    """The columns with the best claim to the time: `time`, before `contact_time`, before `day`."""
    words = [_words(name) for name in names]
    plain = [place for place, each in enumerate(words) if each and each <= _TIMES]
    compound = [place for place, each in enumerate(words) if each & _TIMES]
    vague = [place for place, each in enumerate(words) if each & (_TICKS | _STARTS)]
    return plain or compound or vague


def named_interval(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns named like `start` and `end`, unless another is named as the time."""
    words = [_words(name) for name in names]
    starts, ends = (
        [place for place, each in enumerate(words) if each & marks and each <= marks | _TIMES]
        for marks in (_STARTS, _ENDS)
    )
    if len(starts) == len(ends) == 1 and {*named_times(names)} <= {*starts, *ends}:
        return starts[0], ends[0]
    return None


def familiarity(names: Sequence[str]) -> int:
    """How many of the two things that a header can name, the ends and the time, these name."""
    return bool(named_ends(names)) + bool(named_times(names))


def names_row_numbers(name: str) -> bool:
    return bool(_ROW_NUMBERS.fullmatch(name))


def asks_for_weights(columns: str | None) -> bool:
    role = r"(?i)(^|[\s,])(w|weight)" + (r"\s*=" if "=" in (columns or "") else r"($|[\s,])")
    return bool(re.search(role, columns or ""))


def stated_roles(columns: str, table: Table, form: Form = CONTACTS) -> Roles:
    """The roles that the option `columns` gives, in order or by name."""
    if "=" in columns:
        before, *parts = re.split(r"(?:^|[\s,]+)(\w+)\s*=", columns.strip())
        stated = [
            (role, _find(name.strip(" '\""), table))
            for role, name in zip(parts[::2], parts[1::2], strict=True)
        ]
    else:
        before, words = "", columns.replace(",", " ").split()
        stated = [(role, place) for place, role in enumerate(words) if role != "_"]
    roles = {_ALIASES.get(role.lower(), role.lower()): place for role, place in stated}
    if before or set(roles) not in _COMPLETE[form] or len(set(roles.values())) < len(stated):
        raise InputError(
            f"`columns` must give {form.needs} a column each, and '{columns}' does not. "
            f"Write it like {_EXAMPLES[form]}"
        )
    if max(roles.values()) >= len(table.columns):
        raise InputError(
            f"`columns` is '{columns}', but there are only {len(table.columns)} columns. "
            "Correct it, or name the `delimiter`"
        )
    return roles


def _find(name: str, table: Table) -> int:
    names = table.names or []
    places = [place for place, each in enumerate(names) if each == name] or [
        place for place, each in enumerate(names) if each.casefold() == name.casefold()
    ]
    if len(places) == 1:
        return places[0]
    if name.isdecimal() and int(name) > 0:
        return int(name) - 1
    if names and not places:
        raise InputError(f"`columns` names '{name}', which no column is. {suggest(name, names)}")
    raise InputError(
        f"`columns` names '{name}', but {'several columns are' if places else 'no column is'} "
        "called that. Give positions, as in `u v _ t` or `u=1 v=2 t=4`"
    )
