"""Small functions, ours or a plug-in's, that kernels call by their address."""

import functools
from collections.abc import Callable
from typing import Any

from burstwise.networks.core.compiled import KERNEL_OPTIONS, caching
from burstwise.networks.core.errors import InputError


def address_of(function: Callable[..., float], *arguments: str) -> int:
    """Where `function(*arguments, parameters) -> float` lies in this process, once compiled.

    Arguments are given by their numba type, such as "int64".
    """
    address: int = _compile(getattr(function, "py_func", function), arguments).address
    return address


# The cache also keeps the machine code alive.
@functools.cache
def _compile(function: Callable[..., float], arguments: tuple[str, ...]) -> Any:
    import numba

    signature = f"float64({', '.join(arguments)}, CPointer(float64))"
    try:
        with caching(function) as folder:
            return numba.cfunc(
                signature, cache=bool(folder), error_model=KERNEL_OPTIONS["error_model"]
            )(function)
    except (numba.core.errors.NumbaError, numba.core.errors.UnsupportedBytecodeError) as error:
        code = function.__code__
        lines = str(error).splitlines()
        reason = next(line for line in lines if line.strip() and "pipeline" not in line)
        raise InputError(
            f"{code.co_filename}, line {code.co_firstlineno}: numba cannot compile "
            f"{function.__name__} ({reason.strip()}). Keep to numbers, `math`, indexing of the "
            "parameters, and helpers marked with `numba.njit`"
        ) from error
