"""`sidesway compare`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from sidesway.cli import terminal
from sidesway.cli.output import check_target
from sidesway.errors import FileError, InvalidInputError
from sidesway.files.writing import csv_text, write_atomically
from sidesway.report.assessment import Assessment
from sidesway.report.comparison import comparison_page
from sidesway.report.comparison.table import comparison_sheet, comparison_table, warnings
from sidesway.report.folder import load_assessment
from sidesway.report.units import SYSTEMS, UnitSystem

_MOST = 8


def compare(
    *folders: Path, out: Path | None = None, units: UnitSystem | None = None, csv: bool = False, force: bool = False
) -> None:
    """Set saved assessments side by side, in a table and in a page with their curves. No server is needed.

    Parameters
    ----------
    folders
        From two to eight folders that `sidesway assess` wrote.
    out
        The page's file; or a PNG, SVG or PDF file for its plots alone. Default: comparison.html, or none with --csv.
    units
        The units of the table and plots. Default: those of the first assessment.
    csv
        Print the table as CSV, in SI, with a row for each frame.
    force
        Replace a file that exists and differs.
    """
    if not 2 <= len(folders) <= _MOST:
        raise InvalidInputError("", f"Give from 2 to {_MOST} folders that `sidesway assess` wrote, not {len(folders)}.")
    target = out or (None if csv else Path("comparison.html"))
    if target and target.suffix.lower() not in (".html", ".png", ".svg", ".pdf"):
        raise FileError(f"{target}: the name must end in .html, .png, .svg or .pdf.")
    loaded = [load_assessment(folder) for folder in folders]
    frames = dict(zip(_names(loaded, folders), loaded, strict=True))
    shown = SYSTEMS[units or loaded[0].circumstances.units]
    if target:
        if (kind := target.suffix[1:].lower()) == "html":
            content = comparison_page(frames, shown).encode()
        else:
            from sidesway.report.comparison.plot import comparison_figure
            from sidesway.report.figures import render

            content = render(comparison_figure(frames, shown), kind)
        if not (target.is_file() and target.read_bytes() == content):
            check_target(target, force=force)
            write_atomically(target, content, overwrite=force)
    terminal.warn(warnings(frames))
    if csv:
        sheet = comparison_sheet(frames)
        terminal.print_data(csv_text(sheet.columns, sheet.rows))
    else:
        terminal.print_tables([comparison_table(frames, shown)])
    if target:
        terminal.say(f"Comparison: {target}")


def _names(assessments: Sequence[Assessment], folders: Sequence[Path]) -> list[str]:
    """Each frame's title. Where two share one, as before and after a retrofit, their folders tell them apart."""
    names = [one.circumstances.title for one in assessments]
    for marks in ([folder.resolve().name for folder in folders], range(1, len(folders) + 1)):
        counts = Counter(names)
        names = [f"{name} ({mark})" if counts[name] > 1 else name for name, mark in zip(names, marks, strict=True)]
    return names if len(set(names)) == len(names) else [f"{at}. {name}" for at, name in enumerate(names, 1)]
