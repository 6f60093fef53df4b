"""Weights and gravity loads, floor by floor, and the columns that they reach."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from sidesway.v1.frame_pb2 import Frame
from sidesway_server.faults import InvalidInput
from sidesway_server.model.layout import Layout, Spot, ends_of
from sidesway_server.model.layout.rules import numbered
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Place


@dataclass(frozen=True)
class Loads:
    """One value per floor: its seismic weight; the load on each joint, per length of beam, and leaning on it."""

    weights: Sequence[float]
    joint: Sequence[float]
    beam: Sequence[float]
    leaning: Sequence[float]
    # The joint loads of the column lines that have their own, and the masonry's weight per length of each beam.
    by_line: Mapping[int, Sequence[float]] = field(default_factory=dict)
    masonry: Mapping[Place, float] = field(default_factory=dict)

    def on_joint(self, spot: Spot) -> float:
        floor, line = spot
        return self.by_line.get(int(line), self.joint)[floor - 1] if floor and line % 1 == 0 else 0.0

    def on_beam(self, place: Place) -> float:
        return self.beam[place.storey - 1] + self.masonry.get(place, 0.0)


def _per_floor(values: Sequence[float], floors: int, field: str) -> list[float]:
    if len(values) == floors:
        return list(values)
    if len(values) > 1:
        raise InvalidInput(field, f"There are {len(values)} values for {floors} floors: give one each, or one for all.")
    return [values[0] if values else 0.0] * floors


def beam_lengths(layout: Layout) -> list[float]:
    lengths = [0.0] * len(layout.grid.storey_bays)
    for place in (*layout.members, *layout.arms):
        if place.kind is Kind.BEAM:
            lengths[place.storey - 1] += layout.length(ends_of(place))
    return lengths


def _area_loads(frame: Frame, layout: Layout, notes: Notes) -> Loads:
    area, floors = frame.area_loads, len(frame.storey_heights_m)
    if frame.floor_weights_n or frame.HasField("gravity"):
        raise InvalidInput("frame.area_loads", "Area loads replace floor_weights and gravity: give one or the other.")
    if not area.dead_pa:
        raise InvalidInput("frame.area_loads.dead_pa", "Give the dead load.")
    mass_width = area.mass_width_m if area.HasField("mass_width_m") else area.gravity_width_m
    if mass_width < area.gravity_width_m:
        raise InvalidInput(
            "frame.area_loads.mass_width_m", "The frame holds at least the mass that it carries: widen mass_width."
        )
    share = area.live_share if area.HasField("live_share") else 0.2
    notes.assume(f"Weights and gravity loads are the dead load plus {100 * share:.0f} % of the live load.")
    dead = _per_floor(area.dead_pa, floors, "frame.area_loads.dead_pa")
    live = _per_floor(area.live_pa, floors, "frame.area_loads.live_pa")
    pressures = [d + share * q for d, q in zip(dead, live, strict=True)]
    widths = [sum(frame.bay_widths_m[bay - 1] for bay in bays) for bays in layout.grid.storey_bays]
    weights = [pressure * mass_width * width for pressure, width in zip(pressures, widths, strict=True)]
    beam = [pressure * area.gravity_width_m for pressure in pressures]
    leaning = [max(w - q * length, 0.0) for w, q, length in zip(weights, beam, beam_lengths(layout), strict=True)]
    return Loads(weights, [0.0] * floors, beam, leaning)


def _by_line(frame: Frame) -> dict[int, Sequence[float]]:
    found: dict[int, Sequence[float]] = {}
    for index, entry in enumerate(frame.gravity.by_line):
        path = f"frame.gravity.by_line[{index}]"
        if not entry.joint_loads_n:
            raise InvalidInput(
                f"{path}.joint_loads_n", "Give the load on these lines' joints: one each, or one for all."
            )
        loads = _per_floor(entry.joint_loads_n, len(frame.storey_heights_m), f"{path}.joint_loads_n")
        found |= dict.fromkeys(numbered(entry.lines, len(frame.bay_widths_m) + 1, f"{path}.lines", "line"), loads)
    return found


def with_masonry(loads: Loads, frame: Frame, panel_weights: Mapping[Place, float]) -> Loads:
    """A panel stands on the beam below it, and sways half with that floor and half with the next."""
    weights, on_beams = [0.0, *loads.weights], {}
    for place, weight in panel_weights.items():
        weights[place.storey - 1] += weight / 2
        weights[place.storey] += weight / 2
        on_beams[Place(Kind.BEAM, place.storey - 1, place.position)] = weight / frame.bay_widths_m[place.position - 1]
    return replace(loads, weights=weights[1:], masonry=on_beams)


def resolve_loads(frame: Frame, layout: Layout, joint_counts: Sequence[int], notes: Notes) -> Loads:
    floors = len(frame.storey_heights_m)
    if frame.HasField("area_loads"):
        return _area_loads(frame, layout, notes)
    if not frame.floor_weights_n:
        raise InvalidInput("frame.floor_weights_n", "Give the floors' seismic weights, or area_loads.")
    weights = _per_floor(frame.floor_weights_n, floors, "frame.floor_weights_n")
    if frame.HasField("gravity"):
        return Loads(
            weights,
            _per_floor(frame.gravity.joint_loads_n, floors, "frame.gravity.joint_loads_n"),
            _per_floor(frame.gravity.beam_loads_n_per_m, floors, "frame.gravity.beam_loads_n_per_m"),
            _per_floor(frame.gravity.leaning_loads_n, floors, "frame.gravity.leaning_loads_n"),
            _by_line(frame),
        )
    notes.assume("The floor weights lie on the beams, with no leaning column.")
    lengths = beam_lengths(layout)
    joint = [0.0 if length else w / count for w, length, count in zip(weights, lengths, joint_counts, strict=True)]
    beam = [w / length if length else 0.0 for w, length in zip(weights, lengths, strict=True)]
    return Loads(weights, joint, beam, [0.0] * floors)


def axial_loads(layout: Layout, loads: Loads, joints: Sequence[Spot]) -> dict[Place, float]:
    """The compression in each column and wall: each load goes to the supports on either side, by the lever rule."""
    arriving: dict[int, list[tuple[Spot, float]]] = defaultdict(list)
    supports: dict[int, list[tuple[float, Place]]] = defaultdict(list)
    for floor, line in joints:
        if floor and line % 1 == 0:
            arriving[floor].append(((floor, line), loads.on_joint((floor, line))))
    for place in (*layout.members, *layout.arms):
        ends = ends_of(place)
        if place.kind is Kind.BEAM:
            middle = (place.storey, place.position + 0.5)
            half = loads.on_beam(place) * layout.length(ends) / 2
            arriving[place.storey] += [(middle if place in layout.arms else end, half) for end in ends]
        else:
            supports[place.storey].append((layout.point(ends[1])[0], place))

    axial: dict[Place, float] = defaultdict(float)
    for storey in sorted(supports, reverse=True):
        row = sorted(supports[storey])
        positions = [x for x, _ in row]
        for spot, load in arriving[storey]:
            x = layout.point(spot)[0]
            index = bisect_left(positions, x)
            (x0, left), (x1, right) = row[max(index - 1, 0)], row[min(index, len(row) - 1)]
            share = (x - x0) / (x1 - x0) if x1 > x0 else 1.0
            axial[left] += load * (1 - share)
            axial[right] += load * share
        arriving[storey - 1] += [(ends_of(place)[0], axial[place]) for _, place in row]
    return dict(axial)
