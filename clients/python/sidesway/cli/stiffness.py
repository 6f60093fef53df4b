"""sidesway stiffness"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sidesway.cli import terminal
from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import frame_file
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.server import SERVER, Server
from sidesway.codes import bare_name, irregularity_code, stiffness_method
from sidesway.report.stiffness_tables import stiffness_sheet, stiffness_tables
from sidesway.report.wording import short_name


def stiffness(
    frame: Path,
    /,
    *,
    method: Annotated[str, Parameter(metavar="NAME")] = "seismic_load",
    code: Annotated[str, Parameter(metavar="NAME")] = "asce7-16",
    output: PlotOutput = PLOT_OUTPUT,
    solving: Solving = SOLVING,
    server: Server = SERVER,
) -> None:
    """Find each storey's stiffness and strength, and whether it is soft, weak or otherwise irregular.

    Parameters
    ----------
    frame
        The frame file.
    method
        all, to compare them. Or an exact method: roof_load, floor_load, seismic_load, held_floors, force_pair,
        isolated_storey. Or a hand method: shear_building, heidebrecht, schultz, paulay_priestley, hosseini, ramasco,
        caterino.
    code
        asce7-10, asce7-16, asce7-22, 2800, nzs1170.5, is1893-2002 or is1893-2016.
    """
    chosen, rules = stiffness_method(method), irregularity_code(code)
    with server.connect() as client, frame_file(frame) as loaded:
        response = client.stiffness(loaded, method=chosen, code=rules, engine=solving.engine)
    every = bare_name(method) == "all"
    if every and output.csv:
        left_out = (entry for entry in response.methods if entry.not_covered)
        terminal.warn([f"{short_name(entry, 'method')} is left out. {entry.not_covered}" for entry in left_out])
    tables = stiffness_tables(response, output.units, all_methods=every)
    output.show(response, tables, stiffness_sheet(response, all_methods=every))
    if output.plot:
        from sidesway.report.stiffness_plot import stiffness_figure

        output.save(stiffness_figure(response, output.units, all_methods=every))
