"""The page: its script, its style and a recording, in one file."""

import base64
import gzip
import hashlib
import json
from pathlib import Path

import jinja2

from burstwise.agents.debugging.times import Time
from burstwise.agents.debugging.wording import plain
from burstwise.networks.core.errors import InputError
from burstwise.stepping.opening import OpenRun, Source, open_run
from burstwise.viewing.recording import record
from burstwise.viewing.scope import Scope

_ASSETS = Path(__file__).with_name("assets")
# Joined into one script, since a page that is one file has nowhere to import from.
_SCRIPTS = ("recording", "player", "surface", "links", "network", "charts", "timeline", "main")
_MARK = b'<meta name="generator" content="burstwise view">'


def view(
    source: Source,
    out: str | Path,
    run: int = 0,
    point: int = 0,
    *,
    until: Time | None = None,
    around: object = None,
    nodes: int | None = None,
    overwrite: bool = False,
) -> Path:
    """Write one run as an interactive page, which needs no server and no network.

    `source` is what `debug` takes. The page stops at the time `until`, and draws only so many
    `nodes`: those nearest to the node `around`, or else to the first infection.
    An earlier page at `out` is replaced, and any other file only if `overwrite`.
    """
    opened, path = open_run(source, run, point), Path(out).expanduser()
    opened.warn()
    write_page(opened, path, Scope(until, around, nodes), overwrite=overwrite)
    return path


def write_page(opened: OpenRun, path: Path, scope: Scope, *, overwrite: bool) -> None:
    try:
        if path.exists() and not _is_page(path) and not overwrite:
            raise InputError(
                f"{path}: it exists already, and is not a page of a run. Choose another name, or "
                "replace it with --overwrite (`overwrite=True` in Python)"
            )
        page = _render(opened, scope)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(page.encode(errors="replace"))
    except OSError as error:
        raise InputError(f"{path}: it could not be written ({error}). Choose another") from None


def _is_page(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _MARK in file.read(500)


def _render(opened: OpenRun, scope: Scope) -> str:
    tables = record(opened.debugger, scope)
    # As base64, nothing that a user wrote can end the element that holds it.
    packed = gzip.compress(json.dumps(tables, separators=(",", ":")).encode(), 6, mtime=0)
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    template = jinja2.Template(
        _asset("page.html"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    page: str = template.render(
        title=plain(opened.title),
        subtitle=plain(opened.subtitle),
        doubts=map(plain, opened.doubts),
        drawn=len(tables["nodes"]),
        population=tables["population"],
        has_strengths=tables["hasStrengths"],
        style=_asset("style.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        recording=base64.b64encode(packed).decode(),
    )
    return page


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
