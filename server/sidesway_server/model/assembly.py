"""Turning a layout into joints, members, braces and infills."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from sidesway.v1.frame_pb2 import BASE_PINNED, Frame
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.layout import Layout, Spot, bars_of, diagonals_of, ends_of
from sidesway_server.model.layout.loads import Loads, axial_loads, with_masonry
from sidesway_server.model.masonry import infill_strut
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.shear import note_frame_member
from sidesway_server.model.parts import Brace, Elastic, Infill, Joint, Kind, Member, PanelZone, Place, Properties
from sidesway_server.model.sections import brace_of, map_field, member_properties, section_depth
from sidesway_server.model.setting import Panel, Setting
from sidesway_server.model.splices import spliced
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
    given_loads: Loads
    notes: Notes

    @cached_property
    def loads(self) -> Loads:
        """Those given, and the weight of the masonry."""
        weights = {}
        for place, ruling in self.layout.infills.items():
            masonry, (height, width) = self.frame.masonry[ruling.rule.masonry], self._clear_size(place)
            weights[place] = masonry.unit_weight_n_per_m3 * masonry.thickness_m * max(height, 0.0) * max(width, 0.0)
        return with_masonry(self.given_loads, self.frame, weights)

    @cached_property
    def _index(self) -> dict[Spot, int]:
        return {spot: index for index, spot in enumerate(self.spots)}

    @cached_property
    def _meeting(self) -> Mapping[tuple[Spot, Kind], list[tuple[Place, str]]]:
        """The members that are rigidly joined at each joint, with their sections there."""
        meeting = defaultdict(list)
        for place in self.layout.members:
            for side, spot in enumerate(ends_of(place)):
                if not self.layout.is_pinned(place, side):
                    meeting[spot, place.kind].append((place, self.layout.section_at(place, side)))
        return meeting

    @cached_property
    def _depths(self) -> dict[str, float]:
        places = (place for place in self.layout.members if place.kind is not Kind.WALL)
        names = {self.layout.section_at(place, side) for place in places for side in (0, 1)}
        needed = self.frame.modelling.rigid_joints or self.frame.modelling.panel_zones
        return {n: section_depth(self.frame.sections[n], _section_field(n), needed=needed) for n in sorted(names)}

    @cached_property
    def _highest_panels(self) -> list[Place]:
        """The highest wall, infill or brace of each bay that has one."""
        walls = (place for place in self.layout.members if place.kind is Kind.WALL)
        panels = sorted((*walls, *self.layout.infills, *self.layout.braces), key=lambda place: place.storey)
        return list({place.position: place for place in panels}.values())

    def _depth(self, spot: Spot, kind: Kind) -> float:
        """The depth of the deepest column, or beam, at a joint."""
        return max((self._depths[name] for _, name in self._meeting[spot, kind]), default=0.0)

    def _faces(self, place: Place) -> tuple[float, float]:
        """A pin is at the column's centreline."""
        crossing = Kind.COLUMN if place.kind is Kind.BEAM else Kind.BEAM
        ends = enumerate(ends_of(place))
        start, end = (0.0 if self.layout.is_pinned(place, side) else self._depth(at, crossing) / 2 for side, at in ends)
        return start, end

    def _clear_size(self, panel: Place) -> tuple[float, float]:
        """The height and width between the members round a panel."""
        storey, bay = panel.storey, panel.position
        beams = (Place(Kind.BEAM, floor, bay) for floor in (storey, storey - 1))
        columns = (Place(Kind.COLUMN, storey, line) for line in (bay, bay + 1))
        down, across = (
            sum(self._depths[self.layout.members[at]] for at in sides if at in self.layout.members) / 2
            for sides in (beams, columns)
        )
        return self.layout.length(ends_of(Place(Kind.COLUMN, storey, bay))) - down, self.layout.length(
            ends_of(Place(Kind.BEAM, storey, bay))
        ) - across

    def _in_single_curvature(self, place: Place) -> bool:
        """Whether a pin, or the want of a beam, leaves an end of it free to turn."""
        if place.kind is not Kind.COLUMN:
            return self.layout.is_pinned(place, 0) or self.layout.is_pinned(place, 1)
        if place.storey == 1 and self.frame.base == BASE_PINNED:
            return True
        beside = (
            (floor, [Place(Kind.BEAM, floor, int(line) - bay) for bay in (0, 1)], line)
            for floor, line in ends_of(place)
        )
        return any(
            floor and not self._meeting[(floor, line), Kind.BEAM] and self.layout.arms.keys().isdisjoint(beams)
            for floor, beams, line in beside
        )

    def _joints_at(self, spots: tuple[Spot, Spot]) -> tuple[int, int]:
        return self._index[spots[0]], self._index[spots[1]]

    def _panel_zone(self, spot: Spot) -> PanelZone | None:
        columns, beams = self._meeting[spot, Kind.COLUMN], self._meeting[spot, Kind.BEAM]
        if not self.frame.modelling.panel_zones or not columns or not beams:
            return None
        column, name = columns[0]
        if not self.frame.sections[name].HasField("steel"):
            raise InvalidInput("frame.modelling.panel_zones", f"Panel zones need steel columns, which {column} is not.")
        zone = steel_panel_zone(self.frame.sections[name].steel, self._depth(spot, Kind.BEAM), _section_field(name))
        # One spring at the joint's centre stands for a panel of finite size (the scissors model), so it is
        # stronger and stiffer by the share of the spans that the panel fills.
        height, span = (fmean(self.layout.length(ends_of(place)) for place, _ in row) for row in (columns, beams))
        clear = 1 - self._depth(spot, Kind.COLUMN) / span - self._depth(spot, Kind.BEAM) / height
        if clear < 0.2:
            raise InvalidInput("frame.modelling.panel_zones", f"The joint over {column} fills most of its panel.")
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
                joint = replace(joint, mass=mass, load=self.loads.on_joint((floor, line)), panel_zone=zone)
            yield joint

    def _setting(self, place: Place, name: str, axial_load: float) -> Setting:
        is_beam, length = place.kind is Kind.BEAM, self.layout.length(ends_of(place))
        load = self.loads.on_beam(place) if is_beam else 0.0
        setting = Setting(
            place,
            name,
            _section_field(name),
            length,
            self._faces(place),
            axial_load,
            load,
            self.frame.modelling,
            is_boundary=any(map(place.props_up, self._highest_panels)),
            pins=(self.layout.is_pinned(place, 0), self.layout.is_pinned(place, 1)),
            is_braced=is_beam and (place.storey, place.position + 0.5) in self._index,
        )
        if setting.clear_length < 0.1 * length:
            raise InvalidInput(
                setting.field, f"The joints leave almost nothing of {place}: check the depths and their units."
            )
        if (ruling := self.layout.connections.get(place)) and not any(setting.pins):
            setting = replace(setting, connection=ruling.rule.connection, connection_field=f"{ruling.field}.connection")
        return setting

    def _member(self, place: Place, name: str, axial_load: float) -> Member:
        setting, sections = self._setting(place, name, axial_load), self.frame.sections
        in_shear = self.frame.modelling.shear_deformation or place.kind is Kind.WALL
        member = Member(
            place,
            name,
            self._joints_at(ends_of(place)),
            setting.length,
            member_properties(sections[name], setting, self.notes, in_shear=in_shear),
            in_shear,
            setting.load,
            self._index[place.storey, place.position + 0.5] if setting.is_braced else None,
            masonry_load=self.loads.masonry.get(place, 0.0),
            single_curvature=self._in_single_curvature(place),
        )
        if ruling := self.layout.splices.get(place):
            upper = ruling.rule.splice.section
            above = member_properties(
                sections[upper], self._setting(place, upper, axial_load), self.notes, in_shear=in_shear
            )
            member = spliced(member, above, ruling, setting.faces)
        if member.hinge_span < 0.05 * setting.length:
            raise InvalidInput(setting.field, f"The hinges of {place} meet: shorten its connections, or widen the bay.")
        if place.kind is not Kind.WALL and sections[name].HasField("concrete"):
            note_frame_member(member, setting.clear_length, self.notes)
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
                load=self.loads.on_beam(place),
                middle_joint=self._index[place.storey, place.position + 0.5],
                is_wall_arm=True,
            )
        return members

    def braces(self) -> Iterator[Brace]:
        for place, ruling in self.layout.braces.items():
            name = ruling.rule.section
            for bar in bars_of(place, ruling.rule):
                length = self.layout.length(bar)
                yield brace_of(place, name, self._joints_at(bar), self.frame.sections[name], length, self.notes)

    def infills(self, members: Mapping[Place, Member]) -> Iterator[Infill]:
        for place, ruling in self.layout.infills.items():
            name, storey, bay = ruling.rule.masonry, place.storey, place.position
            left, right = (members[Place(Kind.COLUMN, storey, line)] for line in (bay, bay + 1))
            above, (clear_height, clear_width) = members[Place(Kind.BEAM, storey, bay)], self._clear_size(place)
            panel = Panel(
                place,
                name,
                map_field("frame.masonry", name),
                height=left.length,
                width=above.length,
                clear_height=clear_height,
                clear_width=clear_width,
                columns=(left.properties, right.properties),
                beam=above.properties,
                is_pinned=any(end.pinned for end in above.properties.ends),
            )
            rising, falling = map(self._joints_at, diagonals_of(place))
            yield Infill(place, name, (rising, falling), infill_strut(self.frame.masonry[name], panel, self.notes))
