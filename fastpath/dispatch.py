"""Functions whose body is chosen, while compiling, by the class of their first argument."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import overload

from burstwise.networks.core.compiled import KERNEL_OPTIONS

Function = TypeVar("Function", bound=Callable[..., Any])


def implements(declaration: Callable[..., Any], bundle: type) -> Callable[[Function], Function]:
    """In kernels, run the decorated function for `declaration` when it is given a `bundle`.

    One kernel then serves every kind of network, and pays nothing for it at run time.
    """

    def register(implementation: Function) -> Function:
        def choose(*arguments: Any) -> Function | None:
            matches = getattr(arguments[0], "instance_class", None) is bundle
            return implementation if matches else None

        options = KERNEL_OPTIONS | {"forceinline": True}
        overload(declaration, jit_options=options, strict=False)(choose)
        return implementation

    return register
