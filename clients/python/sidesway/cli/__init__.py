"""The `sidesway` command: one module for each subcommand, and a few that they share."""

import gc
from collections.abc import Sequence

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    # Imports and plots make many objects that last. Searching them for garbage as often as usual takes a tenth longer.
    gc.set_threshold(100_000)
    try:
        # The imports take long enough for Ctrl-C to fall among them.
        from sidesway.cli.app import run_command
    except KeyboardInterrupt:
        return INTERRUPTED
    return run_command(arguments)
