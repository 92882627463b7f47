"""What the scripts work out for themselves."""

import math

import numpy as np
import pandas as pd
import pytest

import burstwise as bw
from burstwise.reproducing.kim import _model
from burstwise.reproducing.kivela import _calls, _generating, figure_5ab
from tests.scenery import fixed


def test_the_jackknife_of_a_mean_is_its_standard_error():
    rows = pd.DataFrame({"size": [1.0, 2, 4, 8, 3]})
    found = _model.jackknife(lambda rows: rows["size"].mean(), rows)
    assert found == pytest.approx((3.6, rows["size"].sem()))


def test_a_crossing_is_exact_for_exponential_growth_and_nan_out_of_range():
    sizes = pd.DataFrame([np.exp([0, 1, 3])], columns=[0, 1, 3])
    assert _model.crossing(sizes, math.exp(1.7)) == pytest.approx(1.7)
    assert math.isnan(_model.crossing(sizes, 0.5))
    assert math.isnan(_model.crossing(sizes, 100))


def test_a_ratio_is_over_the_pairs_that_are_known_and_has_no_error_if_they_are_in_proportion():
    found = _calls.ratio(pd.Series([2, 6, 100, 8]), pd.Series([1, 3, math.nan, 4]))
    assert found == pytest.approx((2, 0))


def test_the_single_waits_of_figure_5b_average_to_the_triggered_relay_times():
    period, count = figure_5ab.PERIOD, figure_5ab.CONTACTS
    contacts = bw.triggering_model(
        contacts=count, period=period, share=0.5, delay=fixed(9), copies=4
    )
    gaps, waits = figure_5ab._gaps_and_waits(contacts)
    links = bw.link_measures(contacts, period=period, largest_component=False, runs=1)
    assert gaps.sum() == pytest.approx(4 * period)
    assert waits.mean() == pytest.approx(links[links.v.str[0] == "B"].triggered_relay.mean())


def test_the_generated_calls_have_weak_bridges_bursts_and_quiet_nights():
    calls = _generating.generate_calls(300)
    links = bw.link_measures(calls, runs=1)
    inner = links.u // _generating.COMMUNITY == links.v // _generating.COMMUNITY
    assert inner.mean() > 0.7
    assert links.weight[inner].mean() > 3 * links.weight[~inner].mean()
    assert links.random_normalised.mean() > 2
    assert np.mean(abs(calls.times % 1 - 0.5) > 0.25) < 1 / 3
