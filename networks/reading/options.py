"""The options that say how to read a table of contacts."""

from burstwise.networks.core.component import Settings


class ReadingOptions(Settings):
    """How to read a table of contacts. Whatever is left out is inferred."""

    columns: str | None = None
    """Which column is which: `t u v`, `u v _ t`, or `u=Sender v=Recipient t=EventDate`."""
