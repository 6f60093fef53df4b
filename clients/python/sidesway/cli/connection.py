"""sidesway connection"""

from pathlib import Path
from typing import Literal

from sidesway.cli import terminal
from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import Ratio, numbers
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.server import SERVER, Server
from sidesway.errors import InvalidInputError
from sidesway.report.connection_tables import connection_sheet, connection_tables, fitted_yaml
from sidesway.v1.connection_test_pb2 import CyclicProtocol, RunConnectionTestRequest

# The flag behind each field that the server may complain of.
_FLAGS = {
    "beam.steel.shape": "--beam",
    "column.steel.shape": "--column",
    "beam.steel.grade": "--grade",
    "column.steel.grade": "--grade",
    "beam": "--beam",
    "column": "--column",
    "connection": "--kind",
    "bay_width_m": "--bay-width",
    "storey_height_m": "--storey-height",
    "max_drift_ratio": "--max-drift",
    "drift_ratios": "--drifts",
    "engine": "--engine",
    "measured": "--measured",
    "measured.rotations_rad": "--measured",
    "measured.moments_n_m": "--measured",
}


def _set_members(request: RunConnectionTestRequest, beam: str | None, column: str | None, grade: str | None) -> None:
    for section, shape in ((request.beam, beam), (request.column, column)):
        if shape:
            section.steel.shape = shape
        if grade and section.HasField("steel"):
            section.steel.grade = grade


def connection(
    test: Path | None = None,
    /,
    *,
    beam: str | None = None,
    column: str | None = None,
    grade: str | None = None,
    kind: Literal["side-plate", "reduced-beam-section", "welded"] | None = None,
    bay_width: str | None = None,
    storey_height: str | None = None,
    panel_zone: bool = False,
    protocol: Literal["aisc-341", "fema-461", "monotonic"] | None = None,
    max_drift: Ratio = None,
    drifts: str | None = None,
    measured: Path | None = None,
    output: PlotOutput = PLOT_OUTPUT,
    solving: Solving = SOLVING,
    server: Server = SERVER,
) -> None:
    """Cycle a steel beam-to-column connection, or fit its hinge to a measured loop.

    Examples: sidesway connection --beam IPE400 --column HEB400 --grade S235, or sidesway connection --measured loop.csv

    Parameters
    ----------
    test
        A YAML or JSON file of the test, for what flags cannot say: plates, hinge values, damage. Flags override it.
    beam
        The beam's shape, such as IPE400 or W24x62.
    column
        The column's shape, such as HEB400 or W14x193.
    grade
        The steel of both, such as S235 or A992.
    kind
        The connection. Default: side-plate.
    bay_width
        The distance between the beams' pinned ends, with its unit, such as "6 m" (the default).
    storey_height
        The distance between the column's pinned ends, with its unit, such as "3.5 m" (the default).
    panel_zone
        Let the joint deform and yield in shear.
    protocol
        A standard history of drift. Default: aisc-341.
    max_drift
        The drift ratio at which it ends. Default: 0.04.
    drifts
        Your own protocol: the drift ratios to visit in turn, such as 0.01,-0.01,0.02.
    measured
        A table of rotation and moment from a cyclic test, to fit. Give the --kind that was tested.
    """
    from sidesway.files.frames import load_message, parse_quantity

    if not (test or measured or beam or column):
        raise InvalidInputError("", "Give --beam, --column and --grade, a test file, or a --measured loop to fit.")
    request = load_message(test, RunConnectionTestRequest) if test else RunConnectionTestRequest()
    _set_members(request, beam, column, grade)
    if kind:
        getattr(request.connection, kind.replace("-", "_")).SetInParent()
    if protocol or max_drift is not None:
        request.ClearField("drift_ratios")
    if drifts:
        request.ClearField("protocol")
        request.ClearField("max_drift_ratio")
        request.drift_ratios[:] = numbers(drifts, "--drifts")
    request.MergeFrom(
        RunConnectionTestRequest(
            bay_width_m=parse_quantity(bay_width, "m") if bay_width else None,
            storey_height_m=parse_quantity(storey_height, "m") if storey_height else None,
            panel_zone=panel_zone,
            protocol=CyclicProtocol.Value(f"CYCLIC_PROTOCOL_{(protocol or 'unspecified').upper().replace('-', '_')}"),
            max_drift_ratio=max_drift,
        )
    )
    if measured:
        from sidesway.files.loops import load_loop

        request.measured.rotations_rad[:], request.measured.moments_n_m[:] = load_loop(measured)

    try:
        with server.connect() as client:
            fields = {field.name: value for field, value in request.ListFields()}
            fields["engine"] = solving.engine or request.engine
            response = client.connection_test(**fields)
    except InvalidInputError as error:
        if test or (flag := _FLAGS.get(error.field.partition("[")[0])) is None:
            raise
        raise InvalidInputError(flag, error.message) from error
    output.show(response, connection_tables(response, output.units), connection_sheet(response))
    if response.HasField("calibration") and not (output.json or output.csv):
        terminal.print_data("\n" + fitted_yaml(response.calibration))
    if output.plot:
        from sidesway.report.connection_plot import connection_figure

        output.save(connection_figure(response, output.units))
