"""The laws, one to a file. Each has a STATE record and three functions:

- `at_rest(law)` gives the fields of its state, from a law of the mesh;
- `trial(state, deformation)` gives the force and tangent there, straight from the committed state, and changes nothing;
- `commit(state, deformation, force)` makes the last trial the committed state. Concrete needs no force.
"""

from math import nan
from typing import NamedTuple

from sidesway_server.engine.compiled.jit import Row, Table, inlined, table_of
from sidesway_server.engine.compiled.laws import (
    bilinear,
    concrete,
    imk_bilinear,
    imk_peak_oriented,
    linear,
    pinched,
    rounded_steel,
    side_plate,
)
from sidesway_server.engine.mesh.laws import ElasticPlastic, Imk, Law, Linear, Pinched, SidePlate
from sidesway_server.model.materials import ConcreteCurve, SteelCurve


class Laws(NamedTuple):
    """The states of all of a frame's laws. A law is known by its kind, which is its place here, and its index."""

    linear: Table
    bilinear: Table
    concrete: Table
    rounded_steel: Table
    imk_bilinear: Table
    imk_peak_oriented: Table
    side_plate: Table
    pinched: Table


LINEAR, BILINEAR, CONCRETE, ROUNDED_STEEL, IMK_BILINEAR, IMK_PEAK_ORIENTED, SIDE_PLATE, PINCHED = range(
    len(Laws._fields)
)
_MODULES = (linear, bilinear, concrete, rounded_steel, imk_bilinear, imk_peak_oriented, side_plate, pinched)


def _kind(law: Law) -> int:
    match law:
        case Linear():
            return LINEAR
        case SteelCurve(rounded=True):
            return ROUNDED_STEEL
        case SteelCurve() | ElasticPlastic():
            return BILINEAR
        case ConcreteCurve():
            return CONCRETE
        case Imk():
            return IMK_PEAK_ORIENTED if law.reloading else IMK_BILINEAR
        case SidePlate():
            return SIDE_PLATE
        case Pinched():
            return PINCHED
    raise TypeError(f"The compiled engine has no {type(law).__name__} law here.")


class LawList:
    """Collects laws, and gives each use of one a state of its own."""

    def __init__(self) -> None:
        self._rows: list[list[Row]] = [[] for _ in _MODULES]
        self._uses: list[list[int]] = [[] for _ in _MODULES]
        self._known: dict[Law, tuple[int, int]] = {}

    def add(self, law: Law) -> tuple[int, int]:
        """Its kind and index."""
        if (known := self._known.get(law)) is None:
            kind = _kind(law)
            known = self._known[law] = kind, len(self._rows[kind])
            self._rows[kind].append(_MODULES[kind].at_rest(law))
        kind, row = known
        self._uses[kind].append(row)
        return kind, len(self._uses[kind]) - 1

    def tables(self) -> Laws:
        each = zip(_MODULES, self._rows, self._uses, strict=True)
        return Laws(*(table_of(module.STATE, rows)[uses] for module, rows, uses in each))


@inlined
def trial(laws: Laws, kind: int, index: int, deformation: float) -> tuple[float, float]:
    if kind == CONCRETE:
        return concrete.trial(laws.concrete[index], deformation)
    if kind == BILINEAR:
        return bilinear.trial(laws.bilinear[index], deformation)
    if kind == ROUNDED_STEEL:
        return rounded_steel.trial(laws.rounded_steel[index], deformation)
    if kind == IMK_BILINEAR:
        return imk_bilinear.trial(laws.imk_bilinear[index], deformation)
    if kind == IMK_PEAK_ORIENTED:
        return imk_peak_oriented.trial(laws.imk_peak_oriented[index], deformation)
    if kind == SIDE_PLATE:
        return side_plate.trial(laws.side_plate[index], deformation)
    if kind == PINCHED:
        return pinched.trial(laws.pinched[index], deformation)
    # A kind that is missing above must not pass for another.
    return linear.trial(laws.linear[index], deformation) if kind == LINEAR else (nan, nan)


@inlined
def commit(laws: Laws, kind: int, index: int, deformation: float, force: float) -> None:
    if kind == CONCRETE:
        concrete.commit(laws.concrete[index], deformation)
    elif kind == BILINEAR:
        bilinear.commit(laws.bilinear[index], deformation, force)
    elif kind == ROUNDED_STEEL:
        rounded_steel.commit(laws.rounded_steel[index], deformation, force)
    elif kind == IMK_BILINEAR:
        imk_bilinear.commit(laws.imk_bilinear[index], deformation, force)
    elif kind == IMK_PEAK_ORIENTED:
        imk_peak_oriented.commit(laws.imk_peak_oriented[index], deformation, force)
    elif kind == SIDE_PLATE:
        side_plate.commit(laws.side_plate[index], deformation, force)
    elif kind == PINCHED:
        pinched.commit(laws.pinched[index], deformation, force)
