import datetime

import pytest

import burstwise as bw
from tests.scenery import listed, simulate

ROWS = [
    ("a", "b", 0),
    ("b", "a", 60),
    ("b", "c", 120),
    ("x", "y", 180),
    ("y", "x", 240),
    ("y", "z", 300),
    ("z", "y", 360),
    ("c", "d", 420),
]


def prepared(**keys):
    """The nodes as one word, and the contacts by their row."""
    scenario = bw.Scenario(network=listed(ROWS, **keys), contagion={"kind": "si"})
    contacts = scenario.experiment().network.contacts
    ids = contacts.nodes.ids
    rows = zip(ids[contacts.senders], ids[contacts.receivers], contacts.times, strict=True)
    return "".join(ids), [ROWS.index(row) for row in rows]


@pytest.mark.parametrize(
    ("keys", "nodes", "rows"),
    [
        ({"largest_component": True}, "abcd", [0, 1, 2, 7]),
        ({"reciprocated": True}, "abcdxyz", [0, 1, 3, 4, 5, 6]),
        ({"reciprocated": True, "largest_component": True}, "xyz", [3, 4, 5, 6]),
        ({"nodes": ["z", "b", "c"]}, "bcz", [2]),
        ({"since": 60, "until": 180}, "abcdxyz", [1, 2]),
        ({"since": "1min", "until": "3min", "unit": "s"}, "abcdxyz", [1, 2]),
        (
            {"since": datetime.date(1970, 1, 1), "until": "1970-01-01T01:01+01", "unit": "s"},
            "abcdxyz",
            [0],
        ),
        ({"since": 60, "until": 301, "largest_component": True}, "abc", [1, 2]),
    ],
)
def test_each_key_keeps_what_it_says(keys, nodes, rows):
    assert prepared(**keys) == (nodes, rows)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"since": 500}, "no contact is left after `since`, of 8 at times from 0 to 420"),
        ({"until": 60, "reciprocated": True}, "after `reciprocated`"),
        ({"nodes": ["a", "q"]}, "no node 'q'"),
        ({"until": "2024-01-01"}, "`unit: s`"),
    ],
)
def test_a_preparation_that_cannot_work_says_why(keys, words):
    with pytest.raises(bw.InputError, match=words):
        prepared(**keys)


def test_a_saved_result_keeps_the_preparation_and_says_what_it_left_out(tmp_path):
    network = listed(ROWS, largest_component=True, since=60, reference="link_shuffle")
    result = simulate(network, {"kind": "si"}, runs=6, network_draws=3)
    assert "Left out 3 of 7 nodes and 4 of 7 contacts" in str(result.manifest["reading"])
    result.save(tmp_path)
    assert bw.run(tmp_path / "scenario.yaml").runs.equals(result.runs)
