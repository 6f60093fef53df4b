"""sidesway pushover"""

from pathlib import Path
from typing import Literal

from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import Ratio, frame_file, numbers
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.server import SERVER, Server
from sidesway.errors import InvalidInputError
from sidesway.report.forces_tables import with_forces
from sidesway.report.pushover_tables import EVENTS_SHOWN, events_sheet, pushover_sheet, pushover_tables
from sidesway.v1.pushover_pb2 import DesignSpectrum


def _spectrum(text: str) -> DesignSpectrum:
    values = numbers(text, "--spectrum")
    if len(values) != 2:
        raise InvalidInputError("--spectrum", "Give the plateau's Sa in g and the corner period in s, such as 0.9,0.5.")
    return DesignSpectrum(plateau_sa_g=values[0], corner_period_s=values[1])


def pushover(
    frame: Path,
    /,
    *,
    pattern: Literal["modal", "triangular", "uniform", "code"] | None = None,
    forces: str | None = None,
    direction: Literal["right", "left", "both"] = "right",
    roof_drift: Ratio = None,
    design_shear: str | None = None,
    code_period: float | None = None,
    spectrum: str | None = None,
    member_forces: bool = False,
    events: bool = False,
    output: PlotOutput = PLOT_OUTPUT,
    solving: Solving = SOLVING,
    server: Server = SERVER,
) -> None:
    """Push a frame sideways: capacity curve, hinge sequence, mechanism and ductility.

    Parameters
    ----------
    frame
        The frame file.
    pattern
        How the force is shared among the floors. Default: modal.
    forces
        The force on each floor from the first up, such as 1,2,3, in place of a pattern.
    direction
        Which way to push. With both, the weaker is reported.
    roof_drift
        The roof drift ratio to push to, such as 0.04 or 4%. Default: until half the strength is lost, or 0.1.
    design_shear
        The design base shear with its unit, such as "850 kN", for the overstrength.
    code_period
        The code period in seconds, for the ductility and the code pattern.
    spectrum
        SA,TC: an elastic spectrum's plateau in g and corner period in seconds, for the N2 target displacement.
    member_forces
        List every member's forces at the peak. With --csv, they take the place of the curve.
    events
        List every yield, peak and failure, not only the first twelve. With --csv, they take the place of the curve.
    """
    if events and member_forces and output.csv:
        raise InvalidInputError("--member-forces", "A CSV file holds one table: give this or --events, not both.")
    with server.connect() as client, frame_file(frame) as loaded:
        from sidesway.files.frames import parse_quantity

        response = client.pushover(
            loaded,
            pattern=pattern,
            floor_forces=numbers(forces, "--forces") if forces else None,
            direction=direction,
            roof_drift_ratio=roof_drift,
            design_base_shear_n=parse_quantity(design_shear, "N") if design_shear else None,
            code_period_s=code_period,
            spectrum=_spectrum(spectrum) if spectrum else None,
            engine=solving.engine,
        )
    tables = pushover_tables(response, output.units, None if events else EVENTS_SHOWN, "--events lists them all.")
    usual = tables, events_sheet(response) if events else pushover_sheet(response)
    output.show(
        response, *with_forces(*usual, response.member_forces, "at the peak", output.units, every=member_forces)
    )
    if output.plot:
        from sidesway.report.pushover_plot import pushover_figure

        output.save(pushover_figure(response, output.units))
