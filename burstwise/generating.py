"""A scenario's contacts, without its contagion."""

import math
from pathlib import Path

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.errors import InputError
from burstwise.scenarios.loading import as_scenario
from burstwise.scenarios.scenario import Scenario


def generate(
    scenario: Scenario | str | Path,
    duration: float | str | None = None,
    *,
    run: int = 0,
    point: int = 0,
) -> ContactList:
    """The contacts of one run, from its start for `duration`: by default `stop.time`.

    Renewal links are all awake, so these are the very contacts of a run with `sleep: false`.
    """
    scenario = as_scenario(scenario)
    if duration is not None:
        scenario = scenario.changed({"stop.time": duration})
    experiment = scenario.experiment(run, point)
    network = experiment.network
    start = float(experiment.launches(range(run, run + 1)).times[0])
    end = min(start + experiment.time_limit, network.clock.end)
    if end == math.inf:
        raise InputError(
            "this network's contacts never end. Say how long to generate them for, with "
            "--duration or `stop.time`"
        )
    contacts = network.contacts_between(start, end, experiment.seed, run)
    if len(contacts) == 0:
        raise InputError("there is no contact in that time. Ask for a longer one")
    return contacts
