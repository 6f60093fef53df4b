"""How a command gives its result: a table, JSON or CSV, and perhaps a plot."""

import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter
from google.protobuf.message import Message

from sidesway.cli import terminal
from sidesway.errors import FileError, InvalidInputError
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import SYSTEMS, Units, UnitSystem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GROUP = Group("Output", sort_key=8)


@Parameter(name="*", group=GROUP)
@dataclass(frozen=True, kw_only=True)
class Output:
    json: bool = False
    """Print the whole response as JSON, in SI."""
    csv: bool = False
    """Print the main table as CSV, in SI."""
    system: Annotated[UnitSystem, Parameter(name="--units")] = "si"
    """The units of tables and plots."""
    assumptions: bool = False
    """List the defaults and modelling choices that were applied."""

    def __post_init__(self) -> None:
        if self.json and self.csv:
            raise InvalidInputError("", "Give --json or --csv, not both.")

    @property
    def units(self) -> Units:
        return SYSTEMS[self.system]

    def list_assumptions(self, assumptions: Iterable[str]) -> None:
        for assumption in assumptions if self.assumptions else ():
            terminal.say(f"Assumed: {assumption}")

    def show(self, response: Message, tables: Iterable[Table], sheet: Sheet) -> None:
        """Prints a response in the form that was asked for, and its warnings."""
        terminal.warn(getattr(response, "warnings", ()))
        self.list_assumptions(getattr(response, "assumptions", ()))
        try:
            self._print(response, tables, sheet)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader has had enough, as `head` does, but the plot and other files are still wanted.
            terminal.discard_output()

    def _print(self, response: Message, tables: Iterable[Table], sheet: Sheet) -> None:
        if self.json:
            from google.protobuf.json_format import MessageToJson

            text = MessageToJson(response, preserving_proto_field_name=True, always_print_fields_with_no_presence=True)
            terminal.print_data(text + "\n")
        elif self.csv:
            from sidesway.files.writing import csv_text

            terminal.print_data(csv_text(sheet.columns, sheet.rows))
        else:
            terminal.print_tables(tables)


@Parameter(name="*", group=GROUP)
@dataclass(frozen=True, kw_only=True)
class PlotOutput(Output):
    plot: Path | None = None
    """Save a plot in this PNG, SVG or PDF file."""
    force: bool = False
    """Replace files that exist."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.plot:
            if self.plot.suffix.lower() not in self.suffixes():
                *others, last = self.suffixes()
                raise FileError(f"{self.plot}: the name of a plot must end in {', '.join(others)} or {last}.")
            check_target(self.plot, force=self.force)

    @staticmethod
    def suffixes() -> tuple[str, ...]:
        return ".png", ".svg", ".pdf"

    def save(self, figure: "Figure") -> None:
        """Saves the plot, if one was asked for."""
        if self.plot:
            from sidesway.files.writing import write_atomically
            from sidesway.report.figures import render

            write_atomically(self.plot, render(figure, self.plot.suffix[1:].lower()), overwrite=self.force)
            terminal.say(f"Plot: {self.plot}")


@Parameter(name="*", group=GROUP)
@dataclass(frozen=True, kw_only=True)
class AnimatedOutput(PlotOutput):
    plot: Path | None = None
    """Save a plot in this PNG, SVG or PDF file, or an animation in this HTML file."""

    @staticmethod
    def suffixes() -> tuple[str, ...]:
        return *PlotOutput.suffixes(), ".html"

    @property
    def animation(self) -> Path | None:
        return self.plot if self.plot and self.plot.suffix.lower() == ".html" else None


def check_target(path: Path, *, force: bool) -> None:
    """Refuses, before any work is done, a file that could not or should not be written."""
    if path.is_dir():
        raise FileError(f"{path} is a folder. Give the name of a file.")
    if os.path.lexists(path) and not force:
        raise FileError(f"{path} exists. Give another name, or --force to replace it.")
    if not path.parent.is_dir():
        raise FileError(f"The folder {path.parent} does not exist. Make it, or give another.")
    if not os.access(path.parent, os.W_OK):
        raise FileError(f"The folder {path.parent} cannot be written to. Give another.")


OUTPUT = Output()
PLOT_OUTPUT = PlotOutput()
ANIMATED_OUTPUT = AnimatedOutput()
