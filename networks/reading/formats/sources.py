"""Turning each kind of source into a table."""

import contextlib
import csv
import io
import numbers
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from burstwise.networks.core.arrays import Array
from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.core.text import SURROGATE, counted, undecoded
from burstwise.networks.reading.formats.columnar import ColumnarFile, open_columnar
from burstwise.networks.reading.formats.delimited import parse
from burstwise.networks.reading.formats.files import MOST_BYTES, decode, unpack
from burstwise.networks.reading.names import asks_for_weights
from burstwise.networks.reading.options import ReadingOptions
from burstwise.networks.reading.table import (
    LINKS,
    Column,
    Form,
    Table,
    as_text,
    quoted,
    tidy,
)

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | pd.DataFrame | Array | Sequence[Any]"

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NETWORKX_ATTRIBUTES = re.compile(rb"(?m)[ \t,;|]\{(['\"\d].*)?\} *$")
_FORMS = (
    "Give a data frame, a tuple of arrays (u, v, t), or a list of rows (u, v, t). "
    "With `columns: u v t w`, and only then, each has a weight too"
)


def load(source: Source, form: Form, options: ReadingOptions, notes: list[str]) -> Table:
    if not isinstance(source, Path):
        return _checked(_from_memory(source, 3 + asks_for_weights(options.columns)), form)
    if file := open_columnar(source):
        return _from_columnar(file, form, notes)
    content = unpack(source, options, notes)
    if file := open_columnar(content):
        return _from_columnar(file, form, notes)
    if content.startswith(_WORKBOOK_SIGNATURES):
        text = _sheet_as_text(content, options.sheet, notes)
        return parse(text, form, options.model_copy(update={"delimiter": ","}), notes)
    content = decode(content, options, notes)
    if form == LINKS:
        content = _NETWORKX_ATTRIBUTES.sub(b"", content)
    return parse(content, form, options, notes)


def _from_columnar(file: ColumnarFile, form: Form, notes: list[str]) -> Table:
    if file.width and 8 * file.rows * file.width > MOST_BYTES:
        raise InputError(
            f"its {file.rows:,} rows expand beyond the limit of {MOST_BYTES >> 30} GiB for a table "
            "that is held whole. A scenario reads a larger one in parts, if it is not packed, "
            "each time is in one column, and the names or `columns` say which column is which"
        )
    notes.append(f"Read as {file.format}.")
    columns = [file.column(place) for place in range(file.width)]
    return _checked(from_arrow(columns, file.names, layout=file.layout), form)


def from_arrow(columns: list[Column], names: list[str] | None, **rest: Any) -> Table:
    durations = (place for place, each in enumerate(columns) if pa.types.is_duration(each.type))
    return Table(list(map(simplify, columns)), names, durations=frozenset(durations), **rest)


def _sheet_as_text(content: bytes, wanted: str | None, notes: list[str]) -> bytes:
    """A sheet as CSV, since people put the same titles and gaps in both."""
    import python_calamine

    try:
        with python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            names = workbook.sheet_names
            if wanted is not None and wanted not in names:
                raise InputError(f"there is no `sheet` '{wanted}'. {suggest(wanted, names)}")
            sheets = map(workbook.get_sheet_by_name, [wanted] if wanted else names)
            filled = [sheet for sheet in sheets if sheet.height]
    except python_calamine.CalamineError as error:
        raise InputError(f"the workbook cannot be read ({error}). Save it as CSV") from None
    # A sheet of remarks seldom has room for a table.
    filled = [sheet for sheet in filled if sheet.width >= 3] or filled
    if len(filled) > 1:
        listed = ", ".join(sheet.name for sheet in filled)
        raise InputError(f"the workbook has the sheets {listed}. Name one with `sheet`")
    text = io.StringIO()
    for sheet in filled:
        notes.append(f"Read the sheet '{sheet.name}' as lines of text.")
        csv.writer(text, lineterminator="\n").writerows(
            [" ".join(_spell(cell).splitlines()) for cell in row]
            for row in sheet.to_python(skip_empty_area=False)
        )
    return text.getvalue().encode()


def _from_memory(source: Any, width: int) -> Table:
    import pandas as pd

    objects: dict[str, object] = {}
    if not isinstance(source, pd.DataFrame):
        columns = [_convert(values, objects) for values in _split_into_columns(source, width)]
        return from_arrow(columns, None, layout="u v t", objects=objects)
    is_named = not pd.api.types.is_integer_dtype(source.columns)
    if any(source.index.names) or isinstance(source.index, pd.DatetimeIndex):
        source = source.reset_index(names=source.index.name or None, allow_duplicates=True)
    columns = [_convert(values, objects) for _, values in source.items()]
    names = [str(name).strip() for name in source.columns] if is_named else None
    return from_arrow(columns, names, objects=objects)


def _split_into_columns(source: Any, width: int) -> list[Any]:
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.shape[1] == width:
        return list(source.T)
    if isinstance(source, tuple) and len(source) == width and all(map(_is_series, source)):
        if len({len(values) for values in source}) > 1:
            lengths = ", ".join(str(len(values)) for values in source)
            raise InputError(f"the arrays have the lengths {lengths}. Make them equally long")
        return list(source)
    if not isinstance(source, list | tuple):
        shape = f" of shape {source.shape}" if isinstance(source, np.ndarray) else ""
        raise InputError(f"contacts cannot be read from {type(source).__name__}{shape}. {_FORMS}")
    for number, row in enumerate(source, 1):
        if not _is_series(row) or len(row) != width:
            raise InputError(f"row {number}, {quoted(row)}, is not {width} values. {_FORMS}")
    return [[row[place] for row in source] for place in range(width)]


def _is_series(values: object) -> bool:
    return isinstance(values, list | tuple | range) or getattr(values, "ndim", 0) == 1


def _checked(table: Table, form: Form) -> Table:
    if len(table.columns) < form.least_columns:
        raise InputError(
            f"it has only {counted(len(table.columns), 'column')}. A {form.noun} needs {form.needs}"
        )
    return table


def _convert(values: Any, objects: dict[str, object]) -> Column:
    try:
        return _as_column(values, objects)
    except UnicodeEncodeError:
        for row, text in enumerate(map(str, values), 1):
            if SURROGATE.search(text):
                raise undecoded(f"row {row} has", text) from None
        raise


def _as_column(values: Any, objects: dict[str, object]) -> Column:
    import pandas as pd

    # Left to itself, pandas would round large integers that share a list with a float.
    series = pd.Series(values, dtype=object if isinstance(values, list | tuple) else None)
    if series.dtype.kind in "iufMm" or isinstance(series.dtype, pd.StringDtype):
        with contextlib.suppress(pa.ArrowException):
            return pa.table({"values": series})["values"]
    series = series.astype(object)
    try:
        places, distinct = pd.factorize(series)
    except TypeError:
        places, distinct = pd.factorize(series.map(str, na_action="ignore"))
    if pd.api.types.infer_dtype(distinct) in ("timedelta", "timedelta64"):
        return _convert(pd.to_timedelta(series), objects)
    texts = [_spell(value) for value in distinct]
    for text, value in zip(texts, distinct, strict=True):
        if not isinstance(value, str | numbers.Real) and objects.setdefault(text, value) != value:
            raise InputError(f"two different values are both written {text}. Give them names")
    # pandas gives a missing value the place -1.
    return pa.chunked_array([[*texts, ""]]).take(places % (len(texts) + 1))


def _spell(value: object) -> str:
    if isinstance(value, float | np.floating) and value.is_integer():
        return str(int(value))
    return str(value)


def simplify(column: Column) -> Column:
    """Any pyarrow column as one of the few types that a table holds."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return simplify(column.cast(kind.value_type))
    if pa.types.is_duration(kind):
        column = column.cast(pa.int64()).cast(pa.timestamp(kind.unit, "UTC"))
    elif pa.types.is_floating(kind):
        column = column.cast(pa.float64())
        if pc.any(missing := pc.is_nan(column)).as_py():
            column = pc.if_else(missing, None, column)
    if pa.types.is_floating(kind) or pa.types.is_integer(kind):
        with contextlib.suppress(pa.ArrowInvalid):
            column = column.cast(pa.int64())
    is_simple = column.type in (pa.int64(), pa.float64()) or pa.types.is_timestamp(column.type)
    if is_simple and not column.null_count:
        return column
    try:
        text = as_text(column)
    except pa.ArrowException:
        values = column.to_pylist()
        text = pa.chunked_array([["" if value is None else str(value) for value in values]])
    return tidy(text.fill_null(""))
