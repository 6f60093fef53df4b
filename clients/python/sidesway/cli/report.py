"""`sidesway report`."""

import os
from dataclasses import replace
from pathlib import Path

from sidesway.cli.output import check_target
from sidesway.cli.signing import SIGNING, Signing
from sidesway.files.writing import write_atomically
from sidesway.report.folder import PAGE, documents, load_assessment
from sidesway.report.units import SYSTEMS, UnitSystem
from sidesway.report.wording import printable


def report(
    folder: Path,
    /,
    *,
    units: UnitSystem | None = None,
    out: Path | None = None,
    force: bool = False,
    signing: Signing = SIGNING,
) -> None:
    """Make the report of an assessment again from its saved results. No server is needed.

    Parameters
    ----------
    folder
        A folder that `sidesway assess` or `sidesway demo` wrote.
    units
        The units of the page. Default: those of the assessment.
    out
        The page's file. Default: report.html in the folder, or report-UNITS.html for other units.
    force
        Replace a page that exists and differs.
    """
    assessment = load_assessment(folder)
    assessment = replace(assessment, circumstances=signing.on(assessment.circumstances))
    system = units or assessment.circumstances.units
    target = out or folder / (PAGE if system == assessment.circumstances.units else f"report-{system}.html")
    made = documents(assessment, SYSTEMS[system])
    page = made.pop(PAGE)
    if not (target.is_file() and target.read_bytes() == page):
        check_target(target, force=force)
        write_atomically(target, page, overwrite=force)
    if target == folder / PAGE:
        for name, content in made.items():
            if not os.path.lexists(folder / name):
                write_atomically(folder / name, content)
    print(printable(f"Report: {target}"))
