"""`sidesway modes`."""

from pathlib import Path

from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import frame_file
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.server import SERVER, Server
from sidesway.report.forces_tables import forces_sheet, forces_tables
from sidesway.report.modes_tables import modes_sheet, modes_tables, parts_tables, storeys_table


def modes(
    frame: Path,
    /,
    *,
    count: int | None = None,
    members: bool = False,
    member_forces: bool = False,
    output: PlotOutput = PLOT_OUTPUT,
    solving: Solving = SOLVING,
    server: Server = SERVER,
) -> None:
    """Periods of a frame under its gravity load. --plot draws its elevation.

    Parameters
    ----------
    frame
        The frame file.
    count
        How many modes. Default: one per storey, up to 12.
    members
        Also show the storeys, members, hinges, braces and masonry panels as they were understood.
    member_forces
        List every member's forces under gravity. With --csv, they take the place of the modes.
    """
    with server.connect() as client, frame_file(frame) as loaded:
        response = client.modes(loaded, count=count, engine=solving.engine)
    tables = modes_tables(response)
    if members:
        tables += [storeys_table(response.frame, output.units), *parts_tables(response.frame, output.units)]
    if member_forces:
        tables += forces_tables(response.member_forces, "under gravity", output.units)
    output.show(response, tables, forces_sheet(response.member_forces) if member_forces else modes_sheet(response))
    if output.plot:
        from sidesway.report.elevation import elevation_figure

        output.save(elevation_figure(response.frame, output.units, response.modes))
