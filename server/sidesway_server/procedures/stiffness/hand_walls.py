"""A model's walls as the hand method for walls sees them."""

from math import inf

import numpy as np

from sidesway_server.formulas.hand_stiffness import MomentFrame
from sidesway_server.formulas.wall_frame import Wall
from sidesway_server.model.parts import Kind, Member, Place
from sidesway_server.model.structure import Model


def _bending_rigidity(wall: Member, width: float, parts: dict[Place, Member]) -> float:
    """The columns at its edges are its flanges."""
    place, elastic = wall.place, wall.properties.elastic
    flanges = [(elastic.modulus * elastic.area, 0.0)]
    for side in (0, 1):
        if column := parts.get(Place(Kind.COLUMN, place.storey, place.position + side)):
            flanges.append((column.properties.elastic.modulus * column.properties.elastic.area, (side - 0.5) * width))
    axial, offsets = np.array(flanges).T
    return float(elastic.modulus * elastic.inertia + axial @ (offsets - np.average(offsets, weights=axial)) ** 2)


def _restraint(place: Place, model: Model, frame: MomentFrame) -> float:
    """The wall's edge lifts each beam that meets it, and turns it. An edge column's module has counted the turning."""
    widths, storey, bay, restraint = model.bay_widths, place.storey - 1, place.position - 1, 0.0
    for beside, edge in ((bay - 1, bay), (bay + 1, bay + 1)):
        if 0 <= beside < len(widths):
            lever = 1 + widths[bay] / 2 / widths[beside]
            restraint += 6 * frame.beams[storey, beside] * (lever**2 - bool(frame.columns[storey, edge]))
    return restraint


def cantilever_walls(model: Model, frame: MomentFrame) -> list[Wall] | str:
    """The walls, or why they are not cantilevers."""
    if model.pinned_base:
        return "It has no formula for walls on pinned bases."
    parts, stacks = {member.place: member for member in model.members}, dict[int, list[Member]]()
    for wall in sorted(model.of_kind(Kind.WALL), key=lambda member: member.place):
        stacks.setdefault(wall.place.position, []).append(wall)
    if short := [bay for bay, stack in stacks.items() if len(stack) < model.storeys]:
        return f"It needs walls that run from the ground to the roof, and that of bay {short[0]} does not."
    if joined := [bay for bay in stacks if bay + 1 in stacks]:
        return f"It takes each wall as a cantilever, and those of bays {joined[0]} and {joined[0] + 1} are joined."
    return [
        Wall(
            np.array([_bending_rigidity(wall, model.bay_widths[bay - 1], parts) for wall in stack]),
            np.array([wall.properties.elastic.shear_rigidity if wall.shear_deformation else inf for wall in stack]),
            np.array([_restraint(wall.place, model, frame) for wall in stack]),
        )
        for bay, stack in stacks.items()
    ]
