"""The model as a Mesa user meets it."""

import gc
import weakref

import mesa
import pytest

import burstwise as bw
from tests.scenery import exponential, fixed, gamma, history, listed, renewal, tied_contacts

SIR = {"kind": "sir", "probability": 0.7, "infectious": exponential(4)}


@pytest.fixture
def scenario():
    network = renewal(gamma(1, 2))
    return bw.Scenario(
        network=network, contagion=SIR, start={"count": 3}, runs=6, record=["transitions"]
    )


def test_any_run_of_a_sweep_can_be_replayed_alone(scenario):
    sweep = scenario.changed({"sweep": {"contagion.probability": [0.1, 0.9]}, "network_draws": 4})
    result = bw.run(sweep)
    model = bw.ContagionModel(sweep, run=5, point=1)
    model.run_model()
    expected = result.transitions.query("point == 1 and run == 5")
    assert [(step.time, step.node.name, step.state) for step in model.transitions] == list(
        expected[["time", "node", "state"]].itertuples(index=False, name=None)
    )


def test_a_subclass_collects_data_at_every_change(scenario):
    class Collecting(bw.ContagionModel):
        def __init__(self, scenario):
            super().__init__(scenario)
            self.datacollector = mesa.DataCollector(
                model_reporters={"time": "time", "infectious": lambda model: model.counts["I"]},
                agenttype_reporters={bw.NodeAgent: {"state": "state"}},
            )

        def step(self):
            super().step()
            self.datacollector.collect(self)

    model = Collecting(scenario)
    model.run_model()
    result = bw.run(scenario)
    series = model.datacollector.get_model_vars_dataframe()
    assert series["time"].tolist() == sorted({time for time, _, _ in history(result)})
    assert series["infectious"].max() / 25 == result.runs["peak"][0]
    states = model.datacollector.get_agenttype_vars_dataframe(bw.NodeAgent)["state"]
    assert (states == "I").groupby(level="Step").sum().tolist() == series["infectious"].tolist()


def test_agents_can_be_subclassed():
    class Counting(bw.EdgeAgent):
        fired = 0

        def fire(self):
            self.fired += 1
            super().fire()

    class Model(bw.ContagionModel):
        edge_class = Counting

    rows = [("a", "b", 0), ("a", "b", 1), ("b", "c", 2)]
    model = Model(
        bw.Scenario(network=listed(rows), contagion={"kind": "si"}, start={"nodes": ["a"]})
    )
    model.run_until(1)
    assert [edge.fired for edge in model.agents_by_type[Counting]] == [2, 0]
    assert [model.node(name).state for name in "abc"] == ["I", "I", "S"]


def test_a_behaviour_can_be_swapped(scenario):
    class Shielding(bw.PerContactContagion):
        def transmits(self, sender, receiver, contact):
            return super().transmits(sender, receiver, contact) and receiver.name % 2 == 0

    model = bw.ContagionModel(scenario.changed({"start.count": 10}), contagion=Shielding)
    model.run_model()
    victims = [step.node.name for step in model.transitions if step.cause is bw.Cause.CONTACT]
    assert victims
    assert all(name % 2 == 0 for name in victims)


def test_links_sleep_until_an_end_is_infectious(scenario):
    model = bw.ContagionModel(scenario)
    model.step()
    touching = {edge for source in model.sources for edge in source.outgoing.values()}
    assert {edge for edge in model.edges if edge.is_awake} == touching != set(model.edges)


def test_nodes_activate_and_edges_are_born():
    network = {
        "kind": "activity_driven",
        "nodes": 30,
        "activity": {"exponent": 2.5},
        "memory_exponent": 0.5,
    }
    scenario = bw.Scenario(network=network, contagion={"kind": "si", "probability": 0.001})
    model = bw.ContagionModel(scenario)
    assert model.edges == []
    model.run_until(99)
    growth = bw.aggregate_growth(bw.generate(scenario, 99))
    assert len(model.agents_by_type[bw.EdgeAgent]) == growth["links"].iloc[-1]
    assert sum(len(node.past_partners) for node in model.nodes) == 200


def test_a_finished_model_is_not_kept_alive():
    contagion = {"kind": "sir", "infectious": fixed(2)}
    model = bw.ContagionModel(bw.Scenario(network=listed(tied_contacts(1)), contagion=contagion))
    model.run_model()
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
