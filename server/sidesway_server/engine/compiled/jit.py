"""How functions are compiled, and the records that they work on.

There is no fast math: it would let results differ between processors, and hide a run that has diverged. Compiled code
allocates nothing, so it needs no reference counts either, which would cost more than most of its functions.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import _CacheLocator

from sidesway_server.engine.compiled.code_cache import code_folder

F = TypeVar("F", bound=Callable[..., Any])
# One row of a structured array, whose fields are attributes; and such an array.
Record = Any
Table = Any
Row = Mapping[str, Any]

# Numba makes its settings, and takes its options, in ways that a type checker cannot follow.
config: Any = numba.config
njit: Any = numba.njit
IS_INTERPRETED = bool(config.DISABLE_JIT)
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class Locator(_CacheLocator):
    """Tells Numba to cache in our folder, which may be read-only, and that what is there is current."""

    def __init__(self, py_file: str) -> None:
        self._py_file = py_file

    @classmethod
    def from_function(cls, py_func: object, py_file: str) -> "Locator":
        return cls(py_file)

    def get_cache_path(self) -> str:
        return str(code_folder())

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


@contextmanager
def _settings(**values: object) -> Iterator[None]:
    others = {name: getattr(config, name) for name in values}
    vars(config).update(values)
    try:
        yield
    finally:
        vars(config).update(others)


def _for_compiled_callers(function: F, **options: object) -> F:
    dispatcher = njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    if not IS_INTERPRETED:
        # Numba would compile it again for each constant that it is called with.
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda types, named: template(tuple(map(numba.types.unliteral, types)), named)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compiled, and called by compiled code only."""
    return _for_compiled_callers(function)


def inlined(function: F) -> F:
    """A kernel that is small, or has one caller and many arguments."""
    return _for_compiled_callers(function, forceinline=True)


def merged(function: F) -> F:
    """Made part of its one caller before either is compiled. Each level of calls compiles all below it once more."""
    return _for_compiled_callers(function, inline="always")


def entry(function: F) -> F:
    """Compiled, cached with all that it calls, and called from Python."""
    with _settings(CACHE_LOCATOR_CLASSES=f"{__name__}.Locator"):
        return cast(F, njit(cache=code_folder() is not None, **_OPTIONS)(function))


def record(numbers: str, indices: str = "") -> np.dtype[Any]:
    """A record of floats and of indices, from their names. `moments*2` is a pair."""
    names = [(name, "f8") for name in numbers.split()] + [(name, "u4") for name in indices.split()]
    fields = [(name.split("*")[0], kind, tuple(map(int, name.split("*")[1:]))) for name, kind in names]
    return np.dtype(fields, align=True)


def table_of(dtype: np.dtype[Any], rows: Sequence[Row]) -> Table:
    """The rows all name the same fields, and the others are zero."""
    table = np.zeros(len(rows), dtype)
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table


def compile_for(function: Any, *arguments: object) -> None:
    """Compiles an entry for arguments like these, and for no others: a stray type is an error, not a long wait."""
    if not function.signatures:
        # Our loops are too short to gain from vectors.
        with _settings(LOOP_VECTORIZE=0):
            function.compile(tuple(map(numba.typeof, arguments)))
        function.disable_compile()


def as_records(table: Table) -> Table:
    """Compiled code reads fields as attributes. Interpreted code needs NumPy's help for that."""
    return table.view(np.recarray) if IS_INTERPRETED and table.dtype.names else table
