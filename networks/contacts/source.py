"""Where a list of contacts comes from: a file, or data in memory."""

from pathlib import Path
from typing import Any

from pydantic import PrivateAttr

from burstwise.networks.contacts.contact_list import ContactList
from burstwise.networks.core.component import InputFile
from burstwise.networks.core.in_memory import InMemory, MayHoldData
from burstwise.networks.core.validation import explaining
from burstwise.networks.reading.options import ReadingOptions


class ContactSource(ReadingOptions, MayHoldData):
    """A table of contacts, and how to read it."""

    file: InputFile | None = None
    """The contact file."""
    data: InMemory = None
    """In Python, in place of a file: a data frame, arrays (u, v, t), or `read_contacts(...)`."""
    _already_read: dict[str, tuple[ContactList, tuple[str, ...]]] = PrivateAttr()

    def model_post_init(self, context: Any) -> None:
        # The points of a sweep share this, so that their file is read once.
        self._already_read = (context or {}).get("already_read", {})

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        """Let a bare path stand for `file`, and bare data for `data`."""
        if isinstance(given, dict | cls):
            return given
        return {"file" if isinstance(given, str | Path) else "data": given}

    def check(self) -> None:
        super().check()
        if (self.file is None) == (self.data is None):
            raise ValueError("give the contacts as `file`, or in Python as `data`, but not both")

    @property
    def name(self) -> str:
        return str(self.file or "the data")

    def read_inputs(self) -> None:
        self.read()

    def read(self) -> ContactList:
        return self._reading()[0]

    def notes(self) -> tuple[str, ...]:
        """How the table was read."""
        return self._reading()[1]

    def _reading(self) -> tuple[ContactList, tuple[str, ...]]:
        if self.data is not None and isinstance(self.data.value, ContactList):
            return self.data.value, ()
        key = repr([getattr(self, name) for name in ContactSource.model_fields])
        if key not in self._already_read:
            from burstwise.networks.reading.contacts import read

            reading = read(self.file or self.data.value, self)
            self._already_read[key] = reading.contacts, reading.notes
        return self._already_read[key]

    def save_data(self, path: Path) -> dict[str, Any]:
        from burstwise.networks.contacts.writing import write_contacts

        contacts = self.read()
        write_contacts(contacts, path)
        keys = self.model_dump(exclude=set(ContactSource.model_fields)) | {"file": path}
        return keys if contacts.weights is None else keys | {"columns": "u v t w"}


def read_contacts(source: Any, **options: Any) -> ContactList:
    """Read a file, a data frame or arrays (u, v, t) once, for use as `data` in many scenarios.

    `options` are the keys for reading, such as `columns`.
    """
    with explaining():
        return ContactSource(**ContactSource.from_shorthand(source), **options).read()
