"""The result folder: what it holds, and opening it again."""

import json
import warnings
from pathlib import Path
from typing import Any

from burstwise.networks.core.errors import InputError
from burstwise.networks.core.text import spreadsheet_text
from burstwise.results.destination import Destination
from burstwise.results.manifest import FORMAT, digest
from burstwise.results.result import Result
from burstwise.results.sampling import sample_of
from burstwise.results.tables import StoredTable, write_table
from burstwise.scenarios.saving import INPUTS, name_from, save_scenario
from burstwise.scenarios.scenario import Scenario

HOW_TO_RESUME = "run the same scenario with --resume (`resume=True` in Python)"

_MANIFEST, _SCENARIO, _REPORT = "manifest.json", "scenario.yaml", "report.html"
_SUMS, _GROUPS = "curve-sums.parquet", "group-curves.parquet"
_OF_THE_FOLDER_ALONE = ("files", "scenario", "sampled_runs")


def destination(folder: str | Path, overwrite: bool = False, resume: bool = False) -> Destination:
    return Destination(
        Path(folder).expanduser(),
        "result",
        _MANIFEST,
        ["format", "files", "versions"],
        overwrite,
        resume,
        other_cure="add to its runs with --resume, ",
    )


def save(result: Result, folder: str | Path, *, overwrite: bool) -> Path:
    place = destination(folder, overwrite)
    with place.claimed():
        origin = write_origin(place, result.scenario, result.manifest)
        for name, table in [("runs", result._runs), ("transitions", result._transitions)]:
            if table is not None:
                write_table(place.aside / f"{name}.parquet", [table.empty], table.groups())
        finish(place, result, origin)
    return place.folder / _REPORT


def write_origin(
    place: Destination, scenario: Scenario, manifest: dict[str, Any]
) -> dict[str, Any]:
    """Write the scenario and its data aside. Return what the folder's manifest says of them."""
    home = place.folder.resolve()
    document = save_scenario(scenario, place.aside / _SCENARIO, home)
    inputs = {name_from(home, Path(file)): each for file, each in manifest["inputs"].items()}
    for file in sorted((place.aside / INPUTS).glob("*")):
        inputs[f"{INPUTS}/{file.name}"] = digest(file)
    # The scenario a second time, since resuming has to notice an edit to its file.
    return {"inputs": inputs, "scenario": json.loads(json.dumps(document, default=str))}


def finish(place: Destination, result: Result, origin: dict[str, Any]) -> None:
    """Write all but the origin, the runs and the transitions, and move everything in."""
    from burstwise.results.report import write_report

    aside = place.aside
    result.summary.to_parquet(aside / "summary.parquet", index=False)
    result.curves.to_parquet(aside / "curves.parquet", index=False)
    if result.group_curves is not None:
        result.group_curves.to_parquet(aside / _GROUPS, index=False)
    result._sums.frame.to_parquet(aside / _SUMS, index=False, write_statistics=False)
    safe = result.summary.map(
        lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell
    )
    safe.to_csv(aside / "summary.csv", index=False)
    sample = sample_of(result)
    write_report(sample, aside / _REPORT, (aside / _SCENARIO).read_text(encoding="utf-8"))
    place.commit(sample.manifest | origin, keep=origin["inputs"])


def open_result(folder: str | Path) -> Result:
    """Open a result that `run` or `Result.save` has written."""
    place = destination(folder)
    manifest = read_manifest(place)
    if manifest is None and place.unfinished.is_dir():
        raise InputError(
            f"{place.folder}: this result is unfinished. If it is not still running, "
            f"{HOW_TO_RESUME} and this folder as --out"
        )
    if manifest is None:
        raise InputError(
            f"{place.folder}: this is not a result folder, with its {_MANIFEST}. Check the path"
        )
    if place.work.exists():
        warnings.warn(
            f"{place.folder}: this is the result from before a run that is unfinished. To finish "
            f"that, {HOW_TO_RESUME}.",
            stacklevel=2,
        )
    return read_result(place.folder, manifest)


def read_manifest(place: Destination) -> dict[str, Any] | None:
    manifest = place.read_index()
    if manifest is not None and manifest["format"] > FORMAT:
        raise InputError(
            f"{place.folder}: a later version of burstwise wrote this. Upgrade to open it"
        )
    return manifest


def read_result(folder: Path, manifest: dict[str, Any]) -> Result:
    home = folder.resolve()
    facts = {key: value for key, value in manifest.items() if key not in _OF_THE_FOLDER_ALONE}
    facts["inputs"] = {str(home / file): each for file, each in manifest["inputs"].items()}
    has_transitions = "transitions.parquet" in manifest["files"]
    return Result(
        summary=StoredTable(folder / "summary.parquet").frame,
        curves=StoredTable(folder / "curves.parquet").frame,
        group_curves=StoredTable(folder / _GROUPS).frame if _GROUPS in manifest["files"] else None,
        manifest=facts,
        _runs=StoredTable(folder / "runs.parquet"),
        _transitions=StoredTable(folder / "transitions.parquet") if has_transitions else None,
        _sums=StoredTable(folder / _SUMS),
        _scenario=home / _SCENARIO,
    )
