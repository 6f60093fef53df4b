"""The hand formulas applied to a model, and the frames that each of them does not cover."""

from collections.abc import Callable

import numpy as np

from sidesway_server.formulas import hand_stiffness
from sidesway_server.formulas.exact_stiffness import Values
from sidesway_server.formulas.hand_stiffness import MomentFrame
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.structure import Model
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
_FIXED_BASE_ONLY = ("heidebrecht", "schultz")


def _gap_in_grid(frame: MomentFrame) -> str:
    """Where a beam cannot bend in double curvature between two columns, or a column has no beam to hold it."""
    has_column, has_beam = frame.columns > 0, frame.beams_above > 0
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


def hand_stiffnesses(model: Model) -> dict[str, Values | str]:
    """By each method's name, every storey's stiffness, or why the method does not cover the frame."""
    if model.of_kind(Kind.WALL):
        return dict.fromkeys(_FORMULAS, "It does not cover walls, which bend over the frame's whole height.")
    frame, diagonals = moment_frame(model), diagonal_stiffness(model)
    pinned = next((m.place for m in model.members if any(end.pinned for end in m.properties.ends)), None)
    gap = f"It needs moment connections, and {pinned} is pinned." if pinned else _gap_in_grid(frame)
    return {name: _not_covered(name, model, gap) or formula(frame) + diagonals for name, formula in _FORMULAS.items()}
