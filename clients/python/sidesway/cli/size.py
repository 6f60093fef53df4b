"""sidesway size"""

from pathlib import Path

from sidesway.cli import terminal
from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import frame_file
from sidesway.cli.output import OUTPUT, Output, check_target
from sidesway.cli.server import SERVER, Server
from sidesway.report.sizing_tables import sizing_sheet, sizing_tables
from sidesway.report.wording import number, words
from sidesway.v1.sizing_pb2 import SizeFrameResponse


def _frame_file(response: SizeFrameResponse) -> str:
    from sidesway.files.frames import dump_frame

    heading = [
        "Preliminary sizes: an archetype for analysis, not a design to build from.",
        f"Seismic coefficient {number(response.forces.seismic_coefficient)}; period {number(response.period_s)} s.",
        *(f"  {g.section}: {g.description}; governed by {words(g, 'governed_by')}" for g in response.groups),
    ]
    return "".join(f"# {line}\n" for line in heading) + dump_frame(response.frame)


def size(
    frame: Path,
    /,
    *,
    out: Path | None = None,
    force: bool = False,
    output: Output = OUTPUT,
    solving: Solving = SOLVING,
    server: Server = SERVER,
) -> None:
    """Choose preliminary sections for a steel or concrete moment frame, and print the complete frame file.

    Parameters
    ----------
    frame
        A frame file with geometry, loads and a design block. Sections that it already has are replaced.
    out
        Write the frame to this file, and print the checks instead.
    force
        Replace that file if it exists.
    """
    if out:
        check_target(out, force=force)
    with server.connect() as client, frame_file(frame) as loaded:
        response = client.size(loaded, engine=solving.engine)
    if out:
        from sidesway.files.writing import write_atomically

        write_atomically(out, _frame_file(response), overwrite=force)
        terminal.say(f"Frame: {out}")
    only_frame = not (out or output.json or output.csv)
    output.show(response, [] if only_frame else sizing_tables(response, output.units), sizing_sheet(response))
    if only_frame:
        terminal.print_data(_frame_file(response))
