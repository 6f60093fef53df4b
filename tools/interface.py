"""What programs can rely on, as lines of text: commands and flags, public Python names, and CSV columns.

A line that ends in `is required` is a demand on the caller. Every other line is a promise to the caller.
"""

import csv
import inspect
import io
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack, get_args, get_origin

from cyclopts import App, Parameter
from google.protobuf.message import Message

import sidesway
from sidesway.cli import main
from sidesway.cli.app import COMMANDS

REQUIRED = " is required"
POWER_LAW = "--power-law=5.356e-5,-2.021"
LEVELS = "--levels=0.3,1,8"


def run(*arguments: object) -> str:
    """What a command prints."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        if main([str(argument) for argument in arguments]):
            raise RuntimeError(f"sidesway {arguments[0]} failed: {err.getvalue()}")
    return out.getvalue()


def commands() -> Iterator[str]:
    for name in COMMANDS:
        yield name
        module = name.replace("-", "_")
        function = getattr(import_module(f"sidesway.cli.{module}"), module)
        app = App(default_command=function, default_parameter=Parameter(negative=()))
        for argument in app.assemble_argument_collection():
            if argument.children or not argument.parse:
                continue
            flags = [flag for flag in argument.names if flag.startswith("-")]
            for flag in flags or [f"argument {argument.index}"]:
                yield f"{name} {flag}"
                yield from (f"{name} {flag} {choice}" for choice in argument.get_choices() or ())
                if argument.required:
                    yield f"{name} {flag}{REQUIRED}"
    served = [sys.executable, "-m", "sidesway_server", "--help"]
    usage = subprocess.run(served, capture_output=True, text=True, check=True, env=os.environ | {"NO_COLOR": "1"})
    yield from (f"serve {flag}" for flag in re.findall(r"^  (--[\w-]+)", usage.stdout, re.MULTILINE))


def python_names() -> Iterator[str]:
    for name in sidesway.__all__:
        yield name
        value = getattr(sidesway, name)
        if not inspect.isclass(value):
            yield from _arguments(name, value)
        elif issubclass(value, Message):
            yield f"{name} is {value.DESCRIPTOR.full_name}"
        else:
            bases = value.__mro__[1:-1]
            yield from (f"{name} is a {base.__name__}" for base in bases if not base.__name__.startswith("_"))
            for member, function in inspect.getmembers(value, inspect.isfunction):
                if member.startswith("_") and not member.endswith(("enter__", "exit__", "__init__")):
                    continue
                # Clients are made by `connect`.
                if not (member == "__init__" and name.endswith("Client")):
                    yield f"{name}.{member}" + " is async" * inspect.iscoroutinefunction(function)
                    yield from _arguments(f"{name}.{member}", function)


def _arguments(name: str, function: Any) -> Iterator[str]:
    for position, (key, given) in enumerate(inspect.signature(function).parameters.items()):
        if key == "self":
            continue
        if given.kind is given.VAR_KEYWORD:
            typed = get_origin(given.annotation) is Unpack
            keys = get_args(given.annotation)[0].__annotations__ if typed else ["**"]
            yield from (f"{name}({keyword}=)" for keyword in keys)
        elif given.kind is given.VAR_POSITIONAL:
            yield f"{name}(* from {position})"
        else:
            if given.kind is not given.POSITIONAL_ONLY:
                yield f"{name}({key}=)"
            if given.kind is not given.KEYWORD_ONLY:
                yield f"{name}({key} at {position})"
            if given.default is given.empty:
                yield f"{name}({key}){REQUIRED}"


def csv_columns(release: Path, *flags: str) -> Iterator[str]:
    """Runs each command that writes CSV, on the inputs of a release."""
    frame, motions = release / "frame.yaml", release / "motions"
    history = "history", frame, motions / "a.txt"
    with TemporaryDirectory() as folder:
        steps = Path(folder) / "steps.csv"
        calls = {
            "modes": ("modes", frame),
            "stiffness": ("stiffness", frame),
            "pushover": ("pushover", frame),
            "records": ("records", motions, "--period=1"),
            "history": (*history, "--histories", steps, "--hinges"),
            "history --damage": (*history, "--damage"),
            "ida": ("ida", frame, motions, LEVELS),
            "psda": ("psda", release / "assessment/ida.json", POWER_LAW),
            "behaviour-factor": ("behaviour-factor", frame),
            "connection": ("connection", "--beam=IPE400", "--column=HEB400", "--grade=S235", "--drifts=0.01"),
            "size": ("size", release / "plan.yaml"),
        }
        tables = {name: run(*call, "--csv", *flags) for name, call in calls.items()}
        tables["history --histories"] = steps.read_text()
    for name, table in tables.items():
        yield from (f"{name}: {column}" for column in next(csv.reader(io.StringIO(table))))
