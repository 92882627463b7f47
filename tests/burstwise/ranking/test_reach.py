import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import burstwise as bw
from tests.brute_force import arrival_times
from tests.scenery import tied_contacts


def by_node(table):
    return dict(zip(table["node"], table["reach"], strict=True))


@given(
    rows=st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8), st.integers(-3, 3)), max_size=30),
    directed=st.booleans(),
)
def test_reach_equals_brute_force_on_any_small_list(rows, directed):
    rows = [(0, 1, 0), *rows]
    nodes = {node for row in rows for node in row[:2]}
    expected = {node: len(arrival_times(rows, [node], -3, directed=directed)) for node in nodes}
    assert by_node(bw.reach(rows, directed=directed, workers=1)) == expected


@pytest.mark.parametrize(("directed", "workers"), [(False, 1), (True, 2)])
def test_reach_is_exact_over_several_passes(directed, workers):
    rows = np.transpose(tied_contacts(3, nodes=1100, contacts=3000, times=9)).tolist()
    # Backwards in time: what a node can still reach, if it is there just before each instant.
    ahead = {node: {node} for row in rows for node in row[:2]}
    for now in range(8, -1, -1):
        steps = [(u, v) for u, v, time in rows if time == now]
        steps += [] if directed else [(v, u) for u, v in steps]
        for node, gained in [(u, ahead[v]) for u, v in steps]:
            ahead[node] = ahead[node] | gained
    calls = []
    table = bw.reach(
        rows, directed=directed, workers=workers, progress=lambda *at: calls.append(at)
    )
    assert by_node(table) == {node: len(reached) for node, reached in ahead.items()}
    assert calls == [(done, len(ahead)) for done in (512, 1024, len(ahead))]


def test_the_keys_of_a_network_choose_the_contacts():
    rows = [("a", "b", 2), ("b", "c", 1), ("c", "d", 0)]
    assert by_node(bw.reach(rows, directed=True)) == {"a": 2, "b": 2, "c": 2, "d": 1}
    assert by_node(bw.reach(rows, directed=True, periodic=True))["a"] == 4
    assert by_node(bw.reach(rows, since=1))["c"] == 3


@pytest.mark.parametrize(
    ("keys", "message"), [({"direted": True}, "^direted.*directed"), ({"workers": 0}, "at least 1")]
)
def test_bad_arguments_are_named(keys, message):
    with pytest.raises(bw.InputError, match=message):
        bw.reach([(0, 1, 0)], **keys)
