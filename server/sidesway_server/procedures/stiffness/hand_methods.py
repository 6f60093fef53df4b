"""The hand formulas applied to a model, and the frames that each of them does not cover."""

from collections.abc import Callable

import numpy as np

from sidesway_server.formulas import hand_stiffness
from sidesway_server.formulas.exact_stiffness import Values
from sidesway_server.formulas.hand_stiffness import MomentFrame
from sidesway_server.formulas.wall_frame import with_walls
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.structure import Model
from sidesway_server.procedures.stiffness.hand_walls import cantilever_walls
from sidesway_server.procedures.stiffness.storeys import diagonal_stiffness, moment_frame

_FORMULAS: dict[str, Callable[[MomentFrame], Values]] = {
    "shear_building": hand_stiffness.shear_building,
    "heidebrecht": hand_stiffness.heidebrecht,
    "schultz": hand_stiffness.schultz,
    "paulay_priestley": hand_stiffness.paulay_priestley,
    "hosseini": hand_stiffness.hosseini,
    "ramasco": hand_stiffness.ramasco,
    "caterino": hand_stiffness.caterino,
}
# With c = EI/h of a column, b = EI/L of a beam, and V and h the storey's shear and height.
PRINTED_FORMULAS = {
    "shear_building": "K = Σ 12c/h² over the columns; 3c/h² on a pinned base.",
    "heidebrecht": "K = Σ (12c/h²) B/(B + 2c) over the columns, with B = Σb at the column's top.",
    "schultz": (
        "K = (24/h²) (1 + s) (1 + 2C/(5n²Ga)) / (2/C + 1/(ηa Ga) + 1/(ηb Gb)), with C = Σc, Ga and Gb = Σb above and "
        "below, η = √(h over the height of that neighbour), and n storeys. s is C/(22Ga) in storey 1, which has no Gb "
        "term, ηb C/(32Gb) in storey 2, and −C/(55Ga) in the top one."
    ),
    "paulay_priestley": (
        "K = Σ a 12c/h² over the columns, with a = k/(2 + k) and k = Σb/(2c) over the beams at both ends. In storey 1, "
        "k = Σb/c and a = (0.5 + k)/(2 + k), or 0.5k/(1 + 2k) on a pinned base."
    ),
    "hosseini": (
        "K = Σ (12kc/h²) (kc (kd + ku) + 6 kd ku)/(kc² + 2kc (kd + ku) + 3 kd ku) over the m bays, with kc = Σc/(2m), "
        "and ku and kd = b above and below, halved where two storeys share it. On a fixed base the last factor is "
        "(kc + 6ku)/(2kc + 3ku). A wall is a cantilever that is tied to these storeys at each floor."
    ),
    "ramasco": (
        "K = V/(h (Vh/(12Σc) + (θa + θb)/2)). A floor turns by θ = M/(12Σb), where M sums the column moments there: "
        "Vh/2 from each storey, and Vh/3 from storey 1. On a pinned base, storey 1 gives Vh and has "
        "K = V/(h (Vh/(3Σc) + θa))."
    ),
    "caterino": (
        "K = Σ v/(h (fa (Mt + Ma) + (2Mt − Mf)/(6c))) over the columns. v is a column's share of V by "
        "paulay_priestley, and f = 1/(6Σb) at its top (fa) and foot (fb). Its foot moment is "
        "Mf = (vh/2 + c (fa (vh + Ma) − fb Mb))/(1 + c (fa + fb)), and Mt = vh − Mf. Ma and Mb are the end moments of "
        "the columns above and below: first half of their vh, then as just found."
    ),
}
_FIXED_BASE_ONLY = ("heidebrecht", "schultz")


def _gap_in_grid(frame: MomentFrame, model: Model) -> str:
    """Where a beam cannot bend in double curvature between two columns, or a column has no beam to hold it."""
    has_column, has_beam = frame.columns > 0, np.zeros(frame.columns.shape, dtype=bool)
    for beam in model.of_kind(Kind.BEAM):
        has_beam[beam.place.storey - 1, beam.place.position - 1 : beam.place.position + 1] = True
    for wall in model.of_kind(Kind.WALL):
        edges = wall.place.storey - 1, slice(wall.place.position - 1, wall.place.position + 1)
        has_column[edges] = has_beam[edges] = True
    for gaps, sentence in (
        (has_beam & ~has_column, "It needs a column under every beam end, and {} is left out."),
        (has_column & ~has_beam, "It needs a beam at both ends of every column, and there is none on top of {}."),
    ):
        if gaps.any():
            storey, line = np.argwhere(gaps)[0]
            return sentence.format(Place(Kind.COLUMN, int(storey) + 1, int(line) + 1))
    return ""


def _not_covered(name: str, model: Model, gap: str) -> str:
    if gap and name != "shear_building":
        return gap
    if model.pinned_base and name in _FIXED_BASE_ONLY:
        return "It has no formula for pinned bases."
    if model.storeys == 1 and name == "schultz":
        return "Its corrections at the base and the roof need at least two storeys."
    return ""


def _pinned(model: Model, *, ends: int) -> str:
    """The first member with at least one pin, and at most so many."""
    pins = ((member.place, sum(end.pinned for end in member.properties.ends)) for member in model.members)
    place = next((place for place, count in pins if 0 < count <= ends), None)
    return f"It needs moment connections, and {place} is pinned{' at one end' * (ends == 1)}." if place else ""


def hand_stiffnesses(model: Model) -> dict[str, Values | str]:
    """By each method's name, every storey's stiffness, or why the method does not cover the frame."""
    frame, diagonals = moment_frame(model), diagonal_stiffness(model)
    gap = _gap_in_grid(frame, model)
    found: dict[str, Values | str]
    if has_walls := bool(model.of_kind(Kind.WALL)):
        found = dict.fromkeys(_FORMULAS, "It does not cover walls, which bend over the frame's whole height.")
    else:
        reasons = {name: _not_covered(name, model, _pinned(model, ends=2) or gap) for name in _FORMULAS}
        found = {name: reasons[name] or formula(frame) + diagonals for name, formula in _FORMULAS.items()}
    # Hosseini's modules add up, so a bay whose beam has two pins is a truss, and walls can stand beside them.
    if reason := _pinned(model, ends=1) or gap:
        return found | {"hosseini": reason}
    storeys = hand_stiffness.hosseini(frame) + diagonals
    if not has_walls:
        return found | {"hosseini": storeys}
    walls = cantilever_walls(model, frame)
    return found | {
        "hosseini": walls if isinstance(walls, str) else with_walls(storeys, walls, frame.heights, frame.shears)
    }
