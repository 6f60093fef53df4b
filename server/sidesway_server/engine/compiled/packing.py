"""From a mesh to the arrays of a Frame."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sidesway_server.engine.compiled.elements import fibred, hinged, link, member
from sidesway_server.engine.compiled.frame import ANALYSIS, MASS, Frame
from sidesway_server.engine.compiled.jit import Row, Table, as_records, table_of
from sidesway_server.engine.compiled.laws import LawList, Laws
from sidesway_server.engine.compiled.skyline import places
from sidesway_server.engine.mesh.elements import (
    RISE,
    SWAY,
    TURN,
    Bar,
    ElasticElement,
    FibreElement,
    HingedElement,
    MemberElement,
    Spring,
)
from sidesway_server.engine.mesh.mesh import Mesh

_VECTORS = ("displacements", "committed", "unbalance", "correction", "gravity", "pattern", "under_pattern", "turns")
_TABLES = {
    "masses": MASS,
    "members": member.MEMBER,
    "hinged": hinged.HINGED,
    "fibred": fibred.FIBRED,
    "sections": fibred.SECTION,
    "fibres": fibred.FIBRE,
    "links": link.LINK,
}


@dataclass(frozen=True)
class Packed:
    frame: Frame
    # The equation of each node's freedoms.
    equations: dict[tuple[int, int], int]
    # For each element of the mesh, its row among the frame's members, or its rows among its links.
    rows: dict[int, range]


def _number_equations(mesh: Mesh) -> tuple[dict[tuple[int, int], int], int]:
    """Also returns how many there are, which is the equation of the held freedoms."""
    freedoms = [(node, freedom) for node in sorted(mesh.points) for freedom in (SWAY, RISE, TURN)]
    free = [key for key in freedoms if key not in mesh.masters and key[1] not in mesh.supports.get(key[0], ())]
    numbers, held = {key: number for number, key in enumerate(free)}, len(free)
    return {key: numbers.get((mesh.masters.get(key, key[0]), key[1]), held) for key in freedoms}, held


def _skyline(size: int, couplings: Iterable[Table]) -> Table:
    """Each coupling has a row for each group of equations that are coupled."""
    first = np.arange(size + 1)
    for groups in couplings:
        np.minimum.at(first, groups, groups.min(axis=1, keepdims=True))
    return np.cumsum([0, *(np.arange(size) - first[:size] + 1)], dtype=np.uint32)


def _lay_out(size: int, rows: dict[str, list[Row]], laws: Laws) -> Frame:
    tables = {name: table_of(dtype, rows[name]) for name, dtype in _TABLES.items()}
    equations = tables["members"]["equations"]
    of_fibres = equations[len(rows["hinged"]) :][: len(rows["fibred"])]
    groups = (equations[:, [0, 3]], equations[:, [1, 2, 4, 5]], of_fibres, tables["links"]["equations"])
    diagonals = _skyline(size, groups)
    for name in ("members", "links"):
        tables[name]["places"] = places(diagonals, tables[name]["equations"])
    tables |= {name: np.zeros(size + 1) for name in _VECTORS}
    tables |= {name: np.zeros(diagonals[-1] + 1) for name in ("stiffness", "factors")}
    tables |= {"diagonals": diagonals, "analysis": np.zeros(1, ANALYSIS)}
    memory, views = _in_one_block([*tables.values(), *laws])
    return Frame(memory=memory, laws=Laws(*views[len(tables) :]), **dict(zip(tables, views, strict=False)))


def _in_one_block(tables: Sequence[Table]) -> tuple[Table, list[Table]]:
    starts = np.cumsum([0, *(-(-table.nbytes // 8) for table in tables)])
    memory = np.zeros(starts[-1])
    views = [np.ndarray(t.shape, t.dtype, memory, 8 * int(start)) for t, start in zip(tables, starts, strict=False)]
    for view, table in zip(views, tables, strict=True):
        view[:] = table
    return memory, [as_records(view) for view in views]


def empty_frame() -> Frame:
    return _lay_out(0, {name: [] for name in _TABLES}, LawList().tables())


def _add_gravity(gravity: Table, mesh: Mesh, equations: dict[tuple[int, int], int]) -> None:
    """The elements know the moments of their loads. The forces on their ends are added here."""
    loads = list(mesh.node_loads)
    for span in (element.span for element in mesh.elements if isinstance(element, MemberElement) and element.span.load):
        force = -span.load * span.length / 2
        loads += [(node, force, force * offset) for node, offset in zip(span.nodes, span.offsets, strict=True)]
    for node, force, moment in loads:
        gravity[equations[node, RISE]] += force
        gravity[equations[node, TURN]] += moment


def pack(mesh: Mesh) -> Packed:
    (equations, held), laws, element_rows = _number_equations(mesh), LawList(), {}
    rows: dict[str, list[Row]] = {name: [] for name in _TABLES}

    def equation(node: int, freedom: int) -> int:
        return equations[node, freedom]

    order = (HingedElement, FibreElement, ElasticElement, Bar, Spring)
    for index, element in sorted(enumerate(mesh.elements), key=lambda pair: order.index(type(pair[1]))):
        if isinstance(element, HingedElement):
            rows["hinged"].append(hinged.at_rest(element, laws))
        elif isinstance(element, FibreElement):
            rows["fibred"].append(fibred.at_rest(element, laws, rows["sections"], rows["fibres"]))
        if isinstance(element, MemberElement):
            table, added = rows["members"], [member.at_rest(element, equation, held)]
        else:
            table, added = rows["links"], link.at_rest(element, mesh, equation, held, laws)
        element_rows[index] = range(len(table), len(table) + len(added))
        table += added
    for floor, mass in zip(mesh.floors, mesh.model.floor_masses, strict=True):
        rows["masses"] += [{"mass": share * mass, "equation": equation(node, SWAY)} for node, share in floor]
    frame = _lay_out(held, rows, laws.tables())
    frame.turns[[equation(node, TURN) for node in mesh.points]] = 1.0
    _add_gravity(frame.gravity, mesh, equations)
    return Packed(frame, equations, element_rows)
