"""The one exception that users are meant to see, and help with wording it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user supplied cannot be used. The message says where, and the cure."""


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to `wrong`, or else all the choices."""
    names = list(choices)
    by_lower_case = {name.lower(): name for name in names}
    for nearest in difflib.get_close_matches(wrong.lower(), by_lower_case, n=1, cutoff=0.5):
        return f"Did you mean '{by_lower_case[nearest]}'?"
    return f"Choose from: {', '.join(names)}."
