"""What was released keeps working. Add to the files beside this one, and never edit them."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import burstwise as bw
from tests.released.surface import arguments
from tests.scenery import listed

HERE = Path(__file__).parent
FORMATS = sorted(HERE.glob("format-*"))
TABLES = ("summary", "runs", "curves", "group_curves", "transitions")
each_format = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def lines(name):
    return set((HERE / name).read_text(encoding="utf-8").splitlines())


def test_names_arguments_flags_and_keys_are_those_listed():
    # In a process of its own, since other tests define kinds.
    command = [sys.executable, "-m", "tests.released.surface"]
    printed = subprocess.check_output(command, cwd=HERE.parents[1], text=True)
    now, released = set(printed.splitlines()), lines("surface.txt")
    assert released - now == set(), "programs rely on these"
    assert now - released == set(), "if these are meant to last for ever, add them to surface.txt"


def test_the_members_that_the_docs_name_are_still_there():
    scenario = bw.load(FORMATS[0] / "scenario.yaml")
    result, debugger = bw.open_result(FORMATS[0] / "result"), bw.debug(scenario)
    model, rows = bw.ContagionModel(scenario), [(0, 1, 0), (1, 2, 1), (2, 3, 2), (0, 3, 3)]
    certain = bw.Scenario(network=listed(rows), contagion={"kind": "si"}, runs=1)
    examples = {
        "Scenario": scenario,
        "Result": result,
        "Transmission": bw.transmission(result),
        "Comparison": bw.compare(rows, runs=2, shuffles=1, workers=1),
        "Crosscheck": bw.crosscheck(certain),
        "Prediction": bw.predicting.predict(certain),
        "ContactList": bw.read_contacts(rows),
        "Distribution": bw.Fixed(mean=1),
        "Debugger": debugger,
        "Event": debugger.step(),
        "ContagionModel": model,
        "NodeAgent": model.nodes[0],
        "EdgeAgent": model.edges[0],
        "ActivityBehaviour": model.activity,
        "ContagionBehaviour": model.contagion,
    }
    for line in lines("members.txt"):
        name = line.partition("(")[0]
        owner, member = name.split(".")
        value = getattr(examples[owner], member)
        assert line == name or line in arguments(name, value)


def assert_holds_all_of(result, saved):
    """A later version may add columns."""
    for name in TABLES:
        old = getattr(saved, name)
        pd.testing.assert_frame_equal(getattr(result, name)[old.columns], old, check_dtype=False)


@each_format
def test_a_saved_result_opens_whole(folder, tmp_path):
    """The report and the pictures are left out of these folders, since nothing reads them."""
    result = bw.open_result(folder / "result")
    for name in TABLES:
        stored = pd.read_parquet(folder / "result" / f"{name.replace('_', '-')}.parquet")
        pd.testing.assert_frame_equal(getattr(result, name)[stored.columns], stored)
    assert len(result.runs) == result.scenario.runs * len(result.summary) > 0
    assert_holds_all_of(bw.open_result(result.save(tmp_path / "copy").parent), result)


@each_format
@pytest.mark.parametrize("file", ["scenario.yaml", "result/scenario.yaml"])
def test_a_saved_scenario_still_gives_the_same_runs(folder, file):
    assert_holds_all_of(bw.run(folder / file, workers=1), bw.open_result(folder / "result"))
