"""The debugger tells what was done about an outbreak."""

from tests.agents.debugging.stories import played

STAR = [("a", "b", 1), ("a", "c", 3), ("a", "d", 5), ("a", "e", 8)]
MEASURES = {
    "vaccine": {"kind": "immunise", "nodes": ["c"], "time": 1},
    "closure": {"kind": "scale", "factor": 0, "time": 3, "duration": 2},
    "testing": {"kind": "isolate", "time": 6},
}


def test_each_step_of_an_intervention_is_an_event():
    debugger = played(STAR, interventions=MEASURES)
    told = [(event.time, event.text) for event in debugger.events if event.kind == "intervention"]
    assert told[:4] == [
        (2, "a campaign of 1 dose makes c immune"),
        (4, "a scaling begins: transmission is 0 times the usual"),
        (6, "a scaling ends: transmission is 1 times the usual"),
        (7, "cases are isolated from now on"),
    ]
    assert (7, "a (I) is isolated") in told
    assert debugger.why("c") == "c was immunised at 2."


def test_the_start_says_how_many_are_immune():
    debugger = played(STAR, population={"immune": {"nodes": ["c", "d"]}})
    assert "the run starts from a (I), with 2 nodes immune" in debugger.events[0].text
