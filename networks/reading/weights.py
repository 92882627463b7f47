"""Reading a column of weights: plain numbers, or durations in seconds."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from burstwise.networks.core.arrays import Floats
from burstwise.networks.core.units import NANOSECONDS
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.table import Column, Table, as_numpy, is_text
from burstwise.networks.reading.times import parse_floats

# As spreadsheets write a duration, and with the days in front as Python and pandas do.
_DURATION = r"^(?:(?P<d>\d+) days?,? )?(?P<h>\d+):(?P<min>[0-5]\d):(?P<s>[0-5]\d(?:\.\d+)?)$"
_SECONDS = {"d": 86_400, "h": 3600, "min": 60, "s": 1}


def read_weights(table: Table, place: int, options: ReadingOptions, notes: list[str]) -> Floats:
    """The weights, with NaN for each value that is not one."""
    column = table.columns[place]
    if place in table.durations or (is_text(column) and _are_durations(column)):
        notes.append("Weights are durations, read as seconds.")
        weights = _seconds(column, is_typed=place in table.durations)
    elif is_text(column):
        weights = parse_floats(column, "weight", options, notes)[1]
    elif pa.types.is_timestamp(column.type):
        weights = np.full(len(column), np.nan)
    else:
        weights = as_numpy(column)
    # Adding zero makes floats of integers, and 0.0 of -0.0.
    return np.where(np.isfinite(weights) & (weights >= 0), weights + 0.0, np.nan)


def _are_durations(text: Column) -> bool:
    return bool(pc.mean(pc.match_substring_regex(text, _DURATION)).as_py() >= 0.5)


def _seconds(column: Column, *, is_typed: bool) -> Floats:
    if is_typed:
        # A table holds a duration as that long after 1970, and as text if any is missing.
        if is_text(column):
            column = pc.if_else(pc.equal(column, ""), None, column).cast(pa.timestamp("ns", "UTC"))
        ticks: Floats = column.cast(pa.int64()).to_numpy()
        return ticks / (NANOSECONDS["s"] // NANOSECONDS[column.type.unit])
    parts, total = pc.extract_regex(column, _DURATION), np.zeros(len(column))
    for name, seconds in _SECONDS.items():
        total += seconds * pc.utf8_lpad(pc.struct_field(parts, name), 1, "0").cast("f8").to_numpy()
    return total
