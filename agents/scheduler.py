"""Mesa's event scheduler, which has had three interfaces since version 3.3, behind one."""

import contextlib
import math
from collections.abc import Callable
from enum import IntEnum
from typing import Any, Protocol

import mesa

_MODEL_SCHEDULES = hasattr(mesa.Model, "schedule_event")

if _MODEL_SCHEDULES:
    from mesa.time import Priority
else:
    from mesa.experimental.devs import DEVSimulator, Priority


class Phase(IntEnum):
    """The order of events within an instant. Mesa takes any of these for a priority."""

    CONTACTS = Priority.HIGH
    INFECTIONS = Priority.DEFAULT
    TIMERS = Priority.LOW
    INTERVENTIONS = Priority.LOW + 1


class Event(Protocol):
    time: float

    def cancel(self) -> None: ...


class Scheduler:
    """Plays a model's events one at a time, on the network's clock."""

    def __init__(self, model: Any, start: float) -> None:
        self._model = model
        # Mesa wraps `step` to count steps, and lately to tick once every unit of time.
        del model.step
        if _MODEL_SCHEDULES:
            model._default_schedule.stop()
            self._events = model._event_list
        else:
            self._simulator = DEVSimulator()
            # Mesa 3.3 keeps the time in the simulator, and 3.4 in the model.
            self._timekeeper = model if hasattr(model, "time") else self._simulator
            self._simulator.setup(model)
            self._events = self._simulator.event_list
        self._set_time(start)

    def at(self, time: float, action: Callable[[], object], phase: Phase) -> Event:
        """Call `action` at a time. It must be a bound method, since Mesa holds it weakly."""
        event: Event
        if _MODEL_SCHEDULES:
            event = self._model.schedule_event(action, at=time, priority=phase)
        else:
            event = self._simulator.schedule_event_absolute(action, time, priority=phase)
        return event

    def next_time(self) -> float:
        """When the next event is due, which is never if there is none."""
        try:
            # Only popping skips cancelled events in every version. An event keeps its turn.
            event = self._events.pop_event()
        except IndexError:
            return math.inf
        self._events.add_event(event)
        return float(event.time)

    def upcoming(self, count: int) -> list[tuple[float, Callable[[], None]]]:
        """The times and actions of the next few events, in the order in which they will play."""
        events: list[Any] = []
        with contextlib.suppress(IndexError):
            while len(events) < count:
                events.append(self._events.pop_event())
        for event in events:
            self._events.add_event(event)
        return [(float(event.time), event.fn()) for event in events]

    def play_next(self) -> None:
        event = self._events.pop_event()
        self._set_time(event.time)
        event.execute()

    def close(self) -> None:
        """Drop the events, and Mesa 3.3's hold on the model, which would leak over many runs."""
        self._events.clear()
        getattr(mesa.Agent, "_ids", {}).pop(self._model, None)

    def _set_time(self, time: float) -> None:
        self._model.time = time
        if not _MODEL_SCHEDULES:
            self._timekeeper.time = time
