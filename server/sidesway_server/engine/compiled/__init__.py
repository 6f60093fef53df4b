"""A mesh as flat arrays, solved by machine code. This is the only importer of Numba, and it does so in `load`."""

import gc
from contextlib import ExitStack, suppress
from functools import cache

from sidesway_server.engine.compiled.code_cache import code_folder, is_filled, mark_filled


def is_compiled() -> bool:
    """Whether `load` will find the machine code ready."""
    return is_filled(code_folder())


@cache
def load() -> None:
    """Load the machine code, compiling it first if need be. One process compiles while the others wait."""
    from filelock import FileLock

    with ExitStack() as stack:
        if (folder := code_folder()) and not is_filled(folder):
            with suppress(OSError):
                stack.enter_context(FileLock(folder / "lock"))
        if gc.isenabled():
            # Numba makes millions of objects, and searching them for garbage meanwhile is a fifth of its time.
            gc.disable()
            stack.callback(gc.enable)
        from sidesway_server.engine.compiled.entries import compile_entries

        if compile_entries() and folder and not is_filled(folder):
            mark_filled(folder)
