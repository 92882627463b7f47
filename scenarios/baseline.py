"""Which point of a sweep each point is compared with."""

import json
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator

from burstwise.networks.core.errors import InputError, suggest


def _number_or_values(given: Any) -> int | dict[str, Any]:
    if type(given) is int and given >= 0:
        return given
    if isinstance(given, Mapping) and given:
        return {str(key): value for key, value in given.items()}
    raise ValueError(
        "expected the number of a point, counted from 0, or values of swept keys, as in "
        "`{contagion.probability: 0.01}`"
    )


Baseline = Annotated[
    int | dict[str, Any],
    PlainValidator(_number_or_values, json_schema_input_type=int | dict[str, Any]),
]


def baselines(baseline: int | dict[str, Any] | None, points: list[dict[str, Any]]) -> list[int]:
    """The number of each point's baseline, or nothing if no comparison is asked for."""
    if baseline is None:
        return []
    if isinstance(baseline, int):
        if baseline >= len(points):
            raise InputError(f"there is no point {baseline}. Choose from 0 to {len(points) - 1}")
        return [baseline] * len(points)
    swept = dict.fromkeys(key for point in points for key in point)
    for key in baseline:
        if key not in swept:
            cure = suggest(key, swept) if swept else "Add a `sweep`, or remove `baseline`"
            raise InputError(f"the sweep does not set '{key}'. {cure}")
    numbers = {_identity(point): number for number, point in reversed(list(enumerate(points)))}
    try:
        return [numbers[_identity(point | baseline)] for point in points]
    except KeyError as missing:
        raise InputError(
            f"the sweep has no point {missing.args[0]} to compare with. Add it, or give values "
            "as they are written in the sweep"
        ) from None


def _identity(point: dict[str, Any]) -> str:
    given = {key: value for key, value in point.items() if value is not None}
    text = json.dumps(given, default=str)
    # Read back, so that 1 and 1.0 are the same value.
    return json.dumps(json.loads(text, parse_int=float), sort_keys=True)
