"""sidesway stiffness"""

import re
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sidesway.cli import terminal
from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import frame_file
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.server import SERVER, Server
from sidesway.errors import InvalidInputError
from sidesway.report.stiffness_tables import stiffness_sheet, stiffness_tables
from sidesway.report.wording import short_name
from sidesway.v1 import stiffness_pb2 as pb

_METHODS = {
    name.removeprefix("STIFFNESS_METHOD_").lower(): value for name, value in pb.StiffnessMethod.items() if value
} | {"all": pb.STIFFNESS_METHOD_SEISMIC_LOAD}
_CODES = {
    "asce7-10": pb.IRREGULARITY_CODE_ASCE_7_10,
    "asce7-16": pb.IRREGULARITY_CODE_ASCE_7_16,
    "asce7-22": pb.IRREGULARITY_CODE_ASCE_7_22,
    "2800": pb.IRREGULARITY_CODE_STANDARD_2800,
    "nzs1170.5": pb.IRREGULARITY_CODE_NZS_1170_5,
    "is1893-2002": pb.IRREGULARITY_CODE_IS_1893_2002,
    "is1893-2016": pb.IRREGULARITY_CODE_IS_1893_2016,
}
# What else people write in a code's name, once case and punctuation are gone.
_SPELLINGS = (
    (r"sei|part1|^(iran(ian)?)?(standard|std)?(no)?(?=2800)", ""),
    (r"^asce720", "asce7"),
    (r"^nzs(1170(5(2004)?)?)?$", "nzs11705"),
)


def _bare(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _known(bare: str, names: list[str], flag: str, given: str) -> str:
    by_bare = {_bare(name): name for name in names}
    if bare in by_bare:
        return by_bare[bare]
    editions = [name for key, name in by_bare.items() if bare and key.startswith(bare)]
    nearest = editions or [by_bare[key] for key in get_close_matches(bare, by_bare, n=1, cutoff=0.8)]
    cure = f"Did you mean {' or '.join(nearest)}?" if nearest else f"Give one of {', '.join(names)}."
    raise InvalidInputError(flag, f"{given!r} does not name one {flag.removeprefix('--')}. {cure}")


def irregularity_code(name: str) -> pb.IrregularityCode.ValueType:
    """The code that a user names, however it is spelt. An edition is never guessed."""
    bare = _bare(name)
    for pattern, replacement in _SPELLINGS:
        bare = re.sub(pattern, replacement, bare)
    return _CODES[_known(bare, list(_CODES), "--code", name)]


def stiffness_method(name: str) -> pb.StiffnessMethod.ValueType:
    """The method behind the verdict. With `all`, it is the default one."""
    return _METHODS[_known(_bare(name), list(_METHODS), "--method", name)]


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
    every = _bare(method) == "all"
    if every and output.csv:
        left_out = (entry for entry in response.methods if entry.not_covered)
        terminal.warn([f"{short_name(entry, 'method')} is left out. {entry.not_covered}" for entry in left_out])
    tables = stiffness_tables(response, output.units, all_methods=every)
    output.show(response, tables, stiffness_sheet(response, all_methods=every))
    if output.plot:
        from sidesway.report.stiffness_plot import stiffness_figure

        output.save(stiffness_figure(response, output.units, all_methods=every))
