"""Predictions without simulating: for a whole scenario, or one formula at a time."""

from burstwise.contagion.theory.final_size import mean_attack_rate
from burstwise.contagion.theory.imperfect import (
    critical_probability,
    success_distribution,
    success_time,
    transmissibility,
)
from burstwise.contagion.theory.master_equation import master_equation
from burstwise.contagion.theory.mean_field import critical_size, exponents, mean_field_threshold
from burstwise.networks.theory.degrees import degree_shares, excess_degree
from burstwise.networks.theory.edge_states import edge_states, mixing, sparsity
from burstwise.networks.theory.percolation import critical_sd
from burstwise.networks.theory.relay import (
    relative_relay_time,
    relay_baseline,
    relay_time,
    triggered_relay_time,
)
from burstwise.predicting.measuring import measured_threshold, time_to_reach
from burstwise.predicting.prediction import Prediction, predict

__all__ = [
    "Prediction",
    "critical_probability",
    "critical_sd",
    "critical_size",
    "degree_shares",
    "edge_states",
    "excess_degree",
    "exponents",
    "master_equation",
    "mean_attack_rate",
    "mean_field_threshold",
    "measured_threshold",
    "mixing",
    "predict",
    "relative_relay_time",
    "relay_baseline",
    "relay_time",
    "sparsity",
    "success_distribution",
    "success_time",
    "time_to_reach",
    "transmissibility",
    "triggered_relay_time",
]
