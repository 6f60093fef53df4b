"""The storey stiffness of a frame and its walls together: cantilevers, tied at each floor to the frame's storeys."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sidesway_server.formulas.exact_stiffness import Values


@dataclass(frozen=True)
class Wall:
    """A wall that is fixed at the ground, with a value for each storey.

    `restraints` are the moments with which the beams of each floor resist a unit rotation of it.
    """

    bending_rigidities: Values
    shear_rigidities: Values
    restraints: Values


def _drift_stiffness(wall: Wall, h: Values) -> Values:
    """The shear in each of its storeys under a unit drift of each, with its floors free to turn."""
    racking = 1 / (h**3 / (12 * wall.bending_rigidities) + h / wall.shear_rigidities)
    turns = np.eye(len(h)) - np.eye(len(h), k=-1)
    # A storey racks by its drift less its height times the mean rotation of its two floors.
    rigid_drifts = np.abs(turns) * h[:, None] / 2
    coupling = racking[:, None] * rigid_drifts
    turning = rigid_drifts.T @ coupling + turns.T * (wall.bending_rigidities / h) @ turns + np.diag(wall.restraints)
    return np.asarray(np.diag(racking) - coupling @ np.linalg.solve(turning, coupling.T))


def with_walls(frame: Values, walls: Sequence[Wall], heights: Values, shears: Values) -> Values:
    """Each storey's shear over its drift. `frame` is the stiffness of the storeys without their walls."""
    stiffness = np.diag(frame) + sum(_drift_stiffness(wall, heights) for wall in walls)
    return np.asarray(shears / np.linalg.solve(stiffness, shears))
