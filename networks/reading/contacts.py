"""Reading a list of contacts from a file, a data frame or arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from burstwise.networks.core.errors import InputError
from burstwise.networks.reading.assembling import Reading, assemble
from burstwise.networks.reading.formats.columnar import open_columnar
from burstwise.networks.reading.formats.sources import Source
from burstwise.networks.reading.in_parts import read_in_parts
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.rows import draft_of, read_rows


def read(source: Source, options: ReadingOptions) -> Reading:
    """Read contacts, or raise an `InputError` that names the source, the place and the cure."""
    notes: list[str] = []
    with blaming(source):
        file = open_columnar(source) if isinstance(source, Path) else None
        draft = read_in_parts(file, options, notes) if file else None
        return assemble(draft or draft_of(read_rows(source, options, notes), notes), options, notes)


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    name = source if isinstance(source, Path) else "the contacts given"
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except MemoryError:
        raise InputError(f"{name}: it does not fit in memory. Read a part of it") from None
