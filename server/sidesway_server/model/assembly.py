"""Turning a layout into joints, members, braces and infills."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from sidesway.v1.frame_pb2 import Frame
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.layout import Layout, Spot, bars_of, diagonals_of, ends_of
from sidesway_server.model.layout.loads import Loads, axial_loads
from sidesway_server.model.masonry import infill_strut
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Brace, Elastic, Infill, Joint, Kind, Member, PanelZone, Place, Properties
from sidesway_server.model.sections import brace_properties, map_field, member_properties, section_depth
from sidesway_server.model.setting import Panel, Setting
from sidesway_server.model.steel import steel_panel_zone

# A wall's arms are this many times as stiff as the wall: rigid to a part in a thousand, and still well conditioned.
_ARM_STIFFNESS = 5e3


def _section_field(name: str) -> str:
    return map_field("frame.sections", name)


@dataclass(frozen=True)
class Assembly:
    frame: Frame
    layout: Layout
    spots: list[Spot]
    loads: Loads
    notes: Notes

    @cached_property
    def _index(self) -> dict[Spot, int]:
        return {spot: index for index, spot in enumerate(self.spots)}

    @cached_property
    def _meeting(self) -> Mapping[tuple[Spot, Kind], list[Place]]:
        meeting = defaultdict(list)
        for place in self.layout.members:
            for spot in ends_of(place):
                meeting[spot, place.kind].append(place)
        return meeting

    @cached_property
    def _depths(self) -> dict[str, float]:
        names = {name for place, name in self.layout.members.items() if place.kind is not Kind.WALL}
        needed = self.frame.modelling.rigid_joints or self.frame.modelling.panel_zones
        return {n: section_depth(self.frame.sections[n], _section_field(n), needed=needed) for n in sorted(names)}

    @cached_property
    def _walls(self) -> list[Place]:
        """The highest wall of each bay that has one."""
        return list({at.position: at for at in sorted(self.layout.members) if at.kind is Kind.WALL}.values())

    def _depth(self, spot: Spot, kind: Kind) -> float:
        """The depth of the deepest column, or beam, at a joint."""
        return max((self._depths[self.layout.members[place]] for place in self._meeting[spot, kind]), default=0.0)

    def _faces(self, place: Place) -> tuple[float, float]:
        crossing = Kind.COLUMN if place.kind is Kind.BEAM else Kind.BEAM
        start, end = ends_of(place)
        return self._depth(start, crossing) / 2, self._depth(end, crossing) / 2

    def _joints_at(self, spots: tuple[Spot, Spot]) -> tuple[int, int]:
        return self._index[spots[0]], self._index[spots[1]]

    def _panel_zone(self, spot: Spot) -> PanelZone | None:
        columns, beams = self._meeting[spot, Kind.COLUMN], self._meeting[spot, Kind.BEAM]
        if not self.frame.modelling.panel_zones or not columns or not beams:
            return None
        name = self.layout.members[columns[0]]
        if not self.frame.sections[name].HasField("steel"):
            raise InvalidInput(
                "frame.modelling.panel_zones", f"Panel zones need steel columns, which {columns[0]} is not."
            )
        zone = steel_panel_zone(self.frame.sections[name].steel, self._depth(spot, Kind.BEAM), _section_field(name))
        # One spring at the joint's centre stands for a panel of finite size (the scissors model), so it is
        # stronger and stiffer by the share of the spans that the panel fills.
        height, span = (fmean(self.layout.length(ends_of(place)) for place in row) for row in (columns, beams))
        clear = 1 - self._depth(spot, Kind.COLUMN) / span - self._depth(spot, Kind.BEAM) / height
        if clear < 0.2:
            raise InvalidInput("frame.modelling.panel_zones", f"The joint over {columns[0]} fills most of its panel.")
        return replace(
            zone,
            yield_moment=zone.yield_moment / clear,
            plastic_moment=zone.plastic_moment / clear,
            yield_rotation=zone.yield_rotation * clear,
            plastic_rotation=zone.plastic_rotation * clear,
        )

    def joints(self) -> Iterator[Joint]:
        """A floor's mass is shared among its joints by the width that each serves."""
        served: dict[int, dict[float, float]] = defaultdict(dict)
        for floor, line in self.spots:
            if floor and line % 1 == 0:
                bays = {int(line) - 1, int(line)}.intersection(self.layout.grid.storey_bays[floor - 1])
                served[floor][line] = sum(self.frame.bay_widths_m[bay - 1] for bay in bays)
        totals = {floor: sum(widths.values()) for floor, widths in served.items()}
        for floor, line in self.spots:
            joint = Joint(floor, None if line % 1 else int(line), *self.layout.point((floor, line)))
            if line in served[floor]:
                mass = self.loads.weights[floor - 1] / GRAVITY * served[floor][line] / totals[floor]
                zone = self._panel_zone((floor, line))
                joint = replace(joint, mass=mass, load=self.loads.joint[floor - 1], panel_zone=zone)
            yield joint

    def _member(self, place: Place, name: str, axial_load: float) -> Member:
        is_beam, length = place.kind is Kind.BEAM, self.layout.length(ends_of(place))
        load = self.loads.beam[place.storey - 1] if is_beam else 0.0
        field = _section_field(name)
        setting = Setting(place, name, field, length, self._faces(place), axial_load, load, self.frame.modelling)
        setting = replace(setting, height_above=self.layout.floor_levels[-1] - self.layout.point(ends_of(place)[0])[1])
        setting = replace(setting, props_wall=any(map(place.props_up, self._walls)))
        if setting.clear_length < 0.1 * length:
            raise InvalidInput(field, f"The joints leave almost nothing of {place}: check the depths and their units.")
        if ruling := self.layout.connections.get(place):
            setting = replace(setting, connection=ruling.rule.connection, connection_field=f"{ruling.field}.connection")
        in_shear = self.frame.modelling.shear_deformation or place.kind is Kind.WALL
        properties = member_properties(self.frame.sections[name], setting, self.notes, in_shear=in_shear)
        middle = self._index.get((place.storey, place.position + 0.5)) if is_beam else None
        member = Member(place, name, self._joints_at(ends_of(place)), length, properties, in_shear, load, middle)
        if member.hinge_span < 0.05 * length:
            raise InvalidInput(field, f"The hinges of {place} meet: shorten its connections, or widen the bay.")
        return member

    def members(self) -> dict[Place, Member]:
        axial = axial_loads(self.layout, self.loads, self.spots)
        members = {at: self._member(at, name, axial.get(at, 0.0)) for at, name in self.layout.members.items()}
        for place, name in self.layout.arms.items():
            below, above = (Place(Kind.WALL, storey, place.position) for storey in (place.storey, place.storey + 1))
            wall = (members.get(below) or members[above]).properties.elastic
            reach = max(1.0, self.layout.length(ends_of(place)) / min(self.frame.storey_heights_m))
            stiff = Elastic(wall.modulus * _ARM_STIFFNESS, wall.area, wall.inertia * reach**3, wall.shear_rigidity)
            members[place] = Member(
                place,
                name,
                self._joints_at(ends_of(place)),
                self.layout.length(ends_of(place)),
                Properties(stiff),
                load=self.loads.beam[place.storey - 1],
                middle_joint=self._index[place.storey, place.position + 0.5],
                is_wall_arm=True,
            )
        return members

    def braces(self) -> Iterator[Brace]:
        for place, ruling in self.layout.braces.items():
            name = ruling.rule.section
            for bar in bars_of(place, ruling.rule):
                length = self.layout.length(bar)
                properties = brace_properties(self.frame.sections[name], length, _section_field(name), self.notes)
                yield Brace(place, name, self._joints_at(bar), *properties)

    def infills(self, members: Mapping[Place, Member]) -> Iterator[Infill]:
        for place, ruling in self.layout.infills.items():
            name, storey, bay = ruling.rule.masonry, place.storey, place.position
            left, right = (members[Place(Kind.COLUMN, storey, line)] for line in (bay, bay + 1))
            above, below = (members.get(Place(Kind.BEAM, floor, bay)) for floor in (storey, storey - 1))
            assert above is not None
            beams = [beam for beam in (above, below) if beam and not beam.is_wall_arm]
            panel = Panel(
                place,
                name,
                map_field("frame.masonry", name),
                height=left.length,
                width=above.length,
                clear_height=left.length - sum(self._depths[beam.section] for beam in beams) / 2,
                clear_width=above.length - (self._depths[left.section] + self._depths[right.section]) / 2,
                columns=(left.properties, right.properties),
                beam=above.properties,
            )
            rising, falling = map(self._joints_at, diagonals_of(place))
            yield Infill(place, name, (rising, falling), infill_strut(self.frame.masonry[name], panel, self.notes))
