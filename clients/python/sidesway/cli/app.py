"""Finds the command that was asked for, runs it, and turns whatever goes wrong into a sentence and an exit status."""

import difflib
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from sidesway.cli import INTERRUPTED, terminal
from sidesway.errors import InvalidInputError, SideswayError

# Each is the function of that name in the module of that name, imported only when it is run.
COMMANDS = {
    "demo": "Assess an example frame, and write its report.",
    "init": "Print an example frame file, or list the examples.",
    "assess": "Run every analysis of a frame, and write a report.",
    "report": "Make a report again from its saved results.",
    "compare": "Set saved assessments side by side.",
    "modes": "Periods and mode shapes, and the frame as it was understood.",
    "stiffness": "Storey stiffness and strength, and irregularity verdicts.",
    "pushover": "Capacity curve, hinge sequence and ductility.",
    "records": "Peak values, duration and spectral acceleration of records.",
    "history": "Response of a frame to one record.",
    "ida": "Incremental dynamic analysis.",
    "psda": "Fragilities and annual rates, from an IDA and a hazard curve.",
    "uncertainty": "Model uncertainty in the capacities and annual rates.",
    "behaviour-factor": "The behaviour factor R and its parts.",
    "connection": "Cyclic test or calibration of a steel connection.",
    "size": "Preliminary member sizes.",
    "serve": "Start a server.",
}

FAILED = 1
MISUSED = 2
PIPE_CLOSED = 141


def run_command(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    terminal.prepare()
    # Asked to end, unwind as for Ctrl-C, so that the embedded server is stopped and finished work is kept.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            terminal.show_warnings()
            _run(arguments)
            sys.stdout.flush()
    except BrokenPipeError:
        terminal.discard_output()
        return PIPE_CLOSED
    except KeyboardInterrupt:
        terminal.say("Stopped.")
        return INTERRUPTED
    except CycloptsError as error:
        command = " ".join(["sidesway", *(error.command_chain or ())])
        terminal.say(f"Error: {' '.join(str(error).split())} See `{command} --help`.")
        return MISUSED
    except Exception as error:
        if os.environ.get("SIDESWAY_TRACEBACK"):
            raise
        terminal.say(f"Error: {_sentence(error, arguments)}")
        try:
            sys.stdout.flush()
        except OSError:
            terminal.discard_output()
        return FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


def _run(arguments: Sequence[str]) -> None:
    command = arguments[0] if arguments else "-"
    if not command.startswith("-") and command not in COMMANDS:
        # Cyclopts would import every command to make its own suggestion.
        nearest = difflib.get_close_matches(command, COMMANDS, 1)
        raise CycloptsError(f"There is no command {command!r}." + "".join(f" Did you mean {n!r}?" for n in nearest))
    if command == "serve":
        from sidesway.cli.serve import serve

        serve(*arguments[1:])
    app = App(
        name="sidesway",
        help="Seismic assessment of planar building frames.",
        version=_version,
        default_parameter=Parameter(negative=(), show_default=lambda value: value or None),
        help_format="plaintext",
        result_action="return_value",
        print_error=False,
        exit_on_error=False,
        verbose=False,
        suppress_keyboard_interrupt=False,
    )
    for order, (name, summary) in enumerate(COMMANDS.items()):
        module = name.replace("-", "_")
        app.command(
            f"sidesway.cli.{module}:{module}", name=name, help=None if name == command else summary, sort_key=order
        )
    app(arguments)


def _version() -> str:
    from sidesway.report.versions import client_version

    return client_version()


def _sentence(error: Exception, arguments: Sequence[str]) -> str:
    if isinstance(error, InvalidInputError):
        # A flag is named as its field is, less the unit: --levels sets levels_g.
        flags = [argument.partition("=")[0] for argument in arguments if re.match(r"--\w", argument)]
        setting = [flag for flag in flags if f".{flag[2:].replace('-', '_')}" in f".{error.field}"]
        if len(set(setting)) == 1 and not re.match(r"(frame|records?|ida|hazard\.curves)\b", error.field):
            return f"{setting[0]}: {error.message}"
    if isinstance(error, SideswayError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return (
        f"Sidesway met a fault of its own ({type(error).__name__}: {error}). "
        "Set SIDESWAY_TRACEBACK=1 to see where, and please report it."
    )
