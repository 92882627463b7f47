import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import burstwise as bw
from burstwise.networks.contacts.links import links_of
from burstwise.networks.links import relaying
from burstwise.networks.links.triggering import triggering_model
from burstwise.networks.reference.models import Original
from tests.scenery import assert_mean, exponential, fixed


def test_a_case_worked_by_hand():
    contacts = bw.read_contacts([(0, 1, 1), (1, 0, 3), (1, 2, 3), (2, 1, 8), (3, 4, 5)])
    links = links_of(contacts, directed=False)
    assert relaying.gaps_before(links, 10).tolist() == [8, 2, 5, 5, 10]
    assert relaying.random_relay_times(links, 10).tolist() == [3.4, 2.5, 5]
    np.testing.assert_allclose(relaying.burstiness(links, 10), [-0.25, -1, np.nan])
    # 0-1 is triggered at 3, too late for its own contact then, and at 8. Both wait until 11.
    triggered = relaying.triggered_relay_times(contacts, 10, directed=False)
    np.testing.assert_array_equal(triggered, [(8 + 3) / 2, (2 + 5) / 2, np.nan])


@given(
    st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.integers(-5, 5)), max_size=30), st.booleans()
)
def test_triggered_relay_times_follow_their_definition(rows, directed):
    contacts = bw.read_contacts([(0, 1, 0), *rows])
    links, expected = links_of(contacts, directed=directed), []
    for link, ends in enumerate(zip(links.tails, links.heads, strict=True)):
        own = links.times[links.bounds[link] : links.bounds[link + 1]]
        times = np.append(own, own + 11)
        waits = [
            times[times > time][0] - time
            for u, v, time in zip(contacts.senders, contacts.receivers, contacts.times, strict=True)
            if {u, v} != {*ends} and (v == ends[0] if directed else {u, v} & {*ends})
        ]
        expected.append(np.mean(waits) if waits else np.nan)
    found = relaying.triggered_relay_times(contacts, 11, directed=directed)
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize("weight", [2, 5, 40])
def test_uniform_times_give_the_mean_and_variance_of_equation_4(weight):
    period, tails = 7, np.arange(4000).repeat(weight)
    original = Original(bw.read_contacts((tails, tails + 1, 0 * tails)), period=period)
    links = links_of(original.draw("uniform_times", 0, 0), directed=False)
    relay, mean = relaying.random_relay_times(links, period), period / (weight + 1)
    assert_mean(relay, mean)
    assert_mean((relay - mean) ** 2, mean**2 * (weight - 1) / ((weight + 2) * (weight + 3)))
    bursty = relaying.burstiness(links, period)
    np.testing.assert_allclose(relay * weight / period, (bursty**2 + 1) / (bursty - 1) ** 2)


@pytest.mark.parametrize("share", [0, 0.4, 0.8])
def test_the_triggering_model_follows_equation_6(share):
    copies = triggering_model(
        contacts=10, period=120, share=share, delay=exponential(1e-3), copies=600
    )
    assert relaying.weights(links_of(copies, directed=False)).tolist() == [10] * 1200
    assert copies.nodes.ids[[0, 599, 600, -1]].tolist() == ["A0", "A599", "B0", "C599"]
    relay = relaying.triggered_relay_times(copies, 120, directed=False).reshape(600, 2).mean(1)
    assert_mean(relay, (1 - share / 2 * 9 / 10) * 120 / 11)


def test_with_every_contact_paired_equation_6_holds_in_each_draw():
    # The two links then have the same gaps but for the delay, which the equation neglects.
    contacts = triggering_model(contacts=10, period=120, share=1, delay=fixed(1e-6))
    relay = relaying.triggered_relay_times(contacts, 120, directed=False)
    assert relay.mean() == pytest.approx((1 - 9 / 20) * 120 / 11, abs=1e-6)


def test_the_triggering_model_names_a_bad_argument():
    with pytest.raises(bw.InputError, match="share: must be at most 1"):
        triggering_model(contacts=10, period=1, share=2, delay=exponential(1))
