import numpy as np
import pytest

from tests.scenery import exponential, fixed, gamma, renewal, simulate

SEIR = {"kind": "seir", "probability": 0.5, "latent": fixed(1), "infectious": exponential(3)}


def shares_by_hand(result, state, times, nodes):
    """A row for each run, from the transitions."""
    rows = []
    for _, steps in result.transitions.groupby("run"):
        left = steps.groupby("node")["state"].shift(fill_value="S") == state
        counts = (nodes if state == "S" else 0) + ((steps["state"] == state) * 1 - left).cumsum()
        rows.append(counts.to_numpy()[steps["time"].searchsorted(times, "right") - 1] / nodes)
    return np.array(rows)


# Beyond 1,024 nodes, a bin is up to 1/64 as wide as its distance from none or all.
@pytest.mark.parametrize(("nodes", "resolution"), [(60, 0), (3000, 1 / 128)])
def test_curves_are_the_mean_and_quantiles_of_the_runs(nodes, resolution):
    network = renewal(gamma(1, 2), {"kind": "erdos_renyi", "nodes": nodes, "mean_degree": 5})
    result = simulate(network, SEIR, runs=41, record=["transitions"], workers=2)
    for state, curve in result.curves.groupby("state"):
        shares = shares_by_hand(result, state, curve["time"], nodes)
        np.testing.assert_allclose(curve["mean"], shares.mean(axis=0), atol=1e-12)
        for percent in (5, 25, 50, 75, 95):
            exact = np.percentile(shares, percent, axis=0, method="inverted_cdf")
            allowed = resolution * np.minimum(exact, 1 - exact) + 1e-12
            assert (abs(curve[f"q{percent:02}"] - exact) <= allowed).all()


def test_the_grid_is_the_finest_power_of_two_that_holds_the_longest_run():
    result = simulate(renewal(gamma(1, 2)), SEIR, runs=50)
    times, longest = result.curves["time"].unique(), result.runs["duration"].max()
    assert np.log2(times[1]) % 1 == 0
    assert times[-2] < longest <= times[-1]
    assert 128 < len(times) - 1 <= 256


def test_incidence_adds_up_to_the_infections_that_were_not_sources():
    result = simulate(renewal(gamma(1, 2)), SEIR, runs=50, start={"count": 2})
    exposed = result.curves.query("state == 'E'")
    infected = exposed["incidence"].sum() * exposed["time"].iloc[1]
    assert infected == pytest.approx(result.runs["attack_rate"].mean() - 2 / 25)
