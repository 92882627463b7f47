"""Certain SI by a plain scan over a sorted contact list, one source at a time."""

import numba
import numpy as np


@numba.njit
def arrival_times(senders, receivers, times, nodes, source):
    arrival = np.full(nodes, np.inf)
    arrival[source] = -np.inf
    for contact in range(len(times)):
        at_sender, at_receiver = arrival[senders[contact]], arrival[receivers[contact]]
        if at_sender < times[contact] < at_receiver:
            arrival[receivers[contact]] = times[contact]
        elif at_receiver < times[contact] < at_sender:
            arrival[senders[contact]] = times[contact]
    return arrival
