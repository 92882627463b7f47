import numpy as np
import pytest

from tests.networks.reading.helpers import CONTACTS, contacts, refusal


def lines(*columns):
    return "".join(" ".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "header",
    [
        "u v t",
        "i j t",
        "source target time",
        "SRC DST UNIXTIME",
        "Sender Recipient EventDate",
        "FromNodeId ToNodeId Timestamp",
        "node_a node_b day",
        "id1 id2 contact_time",
        "giver taker time",
        "caller_number callee_number moment",
    ],
)
def test_names_decide_where_values_cannot(write, header):
    u, v, t = header.split()
    path = write(lines([t, 1, 2, 3], [u, 2, 3, 1], [v, 3, 1, 2]))
    assert contacts(path) == [(2, 3, 1), (3, 1, 2), (1, 2, 3)]


def test_names_keep_the_direction(write):
    assert contacts(write("time,target,source\n5,a,b\n")) == [("b", "a", 5)]


def test_names_of_attributes_do_not_mislead(write):
    text = "role_i,role_j,day,i,j,response_time,t\nx,y,1,7,8,2,30\n"
    assert contacts(write(text)) == [(7, 8, 30)]


@pytest.mark.parametrize("layout", ["u v t", "t u v", "u v one t", "t u v a b", "u v t grade"])
@pytest.mark.parametrize("seed", range(3))
def test_values_decide_in_any_order_of_rows(write, layout, seed):
    random = np.random.default_rng(seed)
    u = random.integers(0, 40, 300)
    v = (u + random.integers(1, 40, 300)) % 40
    t = 20 * random.integers(0, 500, 300)
    jobs = np.array(["nurse", "doctor", "patient"])
    columns = {"u": u, "v": v, "t": t, "a": jobs[u % 3], "b": jobs[v % 3]}
    columns |= {"one": np.ones(300, int), "grade": random.integers(-1, 2, 300)}
    for order in (np.argsort(t), np.argsort(u), random.permutation(300)):
        path = write(lines(*(columns[name][order] for name in layout.split())))
        assert contacts(path) == contacts((u, v, t))


def test_a_bipartite_list_needs_no_shared_ids(write):
    u, v, t = 2 * np.arange(60), 2 * np.arange(60) + 1, np.arange(60) // 2
    assert contacts(write(lines(t, u, v))) == contacts((u, v, t))


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("1 2 10\n2 3 20\n", (1, 2, 10)),
        ("1 2 100\n", (1, 2, 100)),
        ("5 ann bob\n", ("ann", "bob", 5)),
        ("0.5 1 2\n", (1, 2, 0.5)),
        ("1 1970-01-02 2\n", (1, 2, 86_400)),
        ("1600000000 1 2\n1600000007 3 4\n", (1, 2, 1_600_000_000)),
        ("1 1600000000 2\n2 1600000007 1\n", (1, 2, 1_600_000_000)),
        ("1 2 17 1600000000\n2 3 90 1600000007\n3 1 45 1600000009\n", (1, 2, 1_600_000_000)),
    ],
)
def test_a_few_rows_can_be_enough(write, text, first):
    assert contacts(write(text))[0] == first


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3 1\n3 1 2\n",
        "a b 10 15\nb c 20 26\nc a 30 37\n",
        "u,v,sent_time,read_time\n1,2,3,4\n",
        lines([0] * 40, range(1, 41), range(2, 42)),
    ],
)
def test_true_ambiguity_stops_and_names_the_key(write, text):
    assert "`columns`" in refusal(write(text))


@pytest.mark.parametrize(("sides", "rows"), [("apart", 12), ("apart", 400), ("mixed", 400)])
def test_times_that_run_over_the_ids_are_not_taken_for_them(write, sides, rows):
    for seed in range(10):
        t, u, v = np.random.default_rng(seed).integers(1, 11, (3, rows))
        v = v + 10 if sides == "apart" else u + v
        path = write(lines(t, u, v))
        assert "`columns`" in refusal(path)
        assert contacts(path, columns="t u v") == contacts((u, v, t))


@pytest.mark.parametrize("seed", range(5))
def test_times_are_not_taken_for_one_side_when_the_other_is_numbered_far_off(write, seed):
    t, u, v = np.random.default_rng(seed).integers(200, size=(3, 400))
    assert "`columns`" in refusal(write(lines(t, u, v + 2000)))


@pytest.mark.parametrize("seed", range(5))
def test_a_few_hubs_are_not_taken_for_the_time(write, seed):
    random = np.random.default_rng(seed)
    u, t = random.integers(20, size=400), random.integers(200, size=400)
    assert "`columns`" in refusal(write(lines(u, (u + random.integers(1, 200, 400)) % 200, t)))


@pytest.mark.parametrize(("nodes", "links"), [(20, 400), (1000, 60)])
def test_ends_that_keep_apart_or_meet_again_settle_such_a_doubt(write, nodes, links):
    random = np.random.default_rng(0)
    u, link = random.integers(nodes, size=links), random.integers(links, size=400)
    u, v = u[link], ((u + random.integers(1, nodes, links)) % nodes)[link]
    t = 10 * nodes + random.integers(nodes, size=400)
    assert contacts(write(lines(u, v, t))) == contacts((u, v, t))


def test_self_contacts_cast_no_doubt_on_times_of_another_range(write):
    random = np.random.default_rng(0)
    u, v, t = *random.integers(50, size=(2, 500)), random.integers(10_000, size=500)
    assert contacts(write(lines(u, v, t))) == contacts((u, v, t))


@pytest.mark.parametrize(
    "columns",
    ["t _ v u", "t,_,j,i", "u=Who v=To whom t=At", "t = at, u = 'Who', v=3", "u=4 v=3 t=1"],
)
def test_columns_by_position_and_by_name(write, columns):
    path = write("At,x,To whom,Who\n100,0,2,1\n250,0,3,2\n400,0,1,3\n")
    assert contacts(path, columns=columns) == CONTACTS


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("u v", "a column each"),
        ("u u t", "a column each"),
        ("u v x t", "a column each"),
        ("u=1 v=1 t=3", "a column each"),
        ("u v _ t", "only 3 columns"),
        ("u=sorce v=target t=time", "Did you mean 'source'"),
    ],
)
def test_mistaken_columns_are_explained(write, columns, words):
    assert words in refusal(write("source,target,time\n1,2,3\n"), columns=columns)
