"""Decorators that compile a function with numba when it is first needed.

Importing numba takes half a second, which a mistake in a scenario should not have to wait for.
"""

import functools
import hashlib
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a function cannot allocate, and in return counts no references, which
# would otherwise cost more than the work whenever a bundle of arrays is passed to a helper.
KERNEL_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_PACKAGE = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^from (burstwise[\w.]+) import (\([^)]*|.*)", re.MULTILINE)


class Kernel:
    """A function that Python and other kernels can both call, compiled on first use."""

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._options = KERNEL_OPTIONS | {"forceinline": False} | options
        self._dispatcher: Any = None
        self._type: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self._dispatcher is None:
            self._dispatcher = self._make_dispatcher()
        return self._dispatcher(*arguments)

    def _make_dispatcher(self) -> Any:
        import filelock
        import numba

        with caching(self._function) as folder:
            dispatcher = numba.njit(cache=bool(folder), nogil=True, **self._options)(self._function)
        if folder is not None:
            # Two processes that save different signatures at once could mix up their files.
            lock = filelock.FileLock(folder / f"{self._function.__name__}.lock")
            dispatcher.compile = lock(dispatcher.compile)
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        """Where numba looks when it meets this object inside another kernel.

        A dispatcher would do, but it compiles a wrapper for Python and a copy for each constant
        argument, which makes the first run several times slower to start.
        """
        if self._type is None:
            from numba.core.registry import cpu_target
            from numba.extending import register_jitable

            register_jitable(**self._options)(self._function)
            cpu_target.typing_context.refresh()
            self._type = cpu_target.typing_context.resolve_value_type(self._function)
        return self._type


def kernel(function: Function) -> Function:
    """Compile `function`. It releases the interpreter lock, and cannot allocate."""
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """Compile `function` into each of its callers: for the helpers of inner loops."""
    return cast(Function, Kernel(function, forceinline=True))


def allocating(function: Function) -> Function:
    """Compile `function`, and let it create arrays."""
    return cast(Function, Kernel(function, _nrt=True))


@contextmanager
def caching(function: Callable[..., Any]) -> Iterator[Path | None]:
    """Point numba at the cache folder for `function`, and yield that folder if there is one."""
    import numba
    from numba.core.compiler_lock import global_compiler_lock

    # numba's own lock, because a second one could be taken in the other order.
    with global_compiler_lock:
        theirs = numba.config.CACHE_DIR
        folder = _cache_folder(function.__module__, theirs)
        numba.config.CACHE_DIR = str(folder or theirs)
        try:
            yield folder
        finally:
            numba.config.CACHE_DIR = theirs


def _cache_folder(module: str, parent: str) -> Path | None:
    """None for a plug-in, since nothing would notice an edit to its helpers."""
    if not module.startswith("burstwise."):
        return None
    folder = Path(parent or platformdirs.user_cache_path("burstwise"), _fingerprint(module))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if os.access(folder, os.W_OK):
        return folder
    warnings.warn(
        f"{folder.parent} cannot be written, so kernels compile anew in every process. "
        "Set NUMBA_CACHE_DIR to a folder that can",
        stacklevel=1,
    )
    return None


@functools.cache
def _fingerprint(module: str) -> str:
    """A hash of all compiled code that a module reaches, since numba sees only its own file."""
    digest, modules = hashlib.sha256(Path(__file__).read_bytes()), [module]
    for name in modules:
        source, imported = _read_module(name)
        if "core.compiled import" in source or "from numba" in source:
            digest.update(source.encode())
        modules.extend(other for other in imported if other not in modules)
    return digest.hexdigest()[:16]


@functools.cache
def _read_module(name: str) -> tuple[str, list[str]]:
    """The source of one of our modules, and the names it imports, some of which are modules."""
    path = _PACKAGE.joinpath(*name.split(".")[1:]).with_suffix(".py")
    source = path.read_text(encoding="utf-8") if path.is_file() else ""
    imported = []
    for package, names in _IMPORT.findall(source):
        imported += [package, *(f"{package}.{each}" for each in re.findall(r"\b[a-z]\w*", names))]
    return source, imported
