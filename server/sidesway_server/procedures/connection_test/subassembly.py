"""From a RunConnectionTestRequest to the cruciform that it describes, and the drifts to impose on it."""

from dataclasses import dataclass, replace

from sidesway.v1 import connection_test_pb2
from sidesway.v1.connection_test_pb2 import RunConnectionTestRequest
from sidesway.v1.frame_pb2 import Modelling
from sidesway.v1.steel_pb2 import Connection, SidePlate
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.cruciform import Cruciform, travel
from sidesway_server.formulas.cyclic_protocols import aisc_341, fema_461
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Hinge, Kind, PanelZone, Place, Properties
from sidesway_server.model.sections import member_properties
from sidesway_server.model.setting import Setting
from sidesway_server.model.steel import steel_depth, steel_panel_zone
from sidesway_server.model.steel.connections import complete_connection
from sidesway_server.model.steel.section import shape_of, steel_of

_MOST_DRIFTS = 1000
_LONGEST_TRAVEL = 40
# As in frames, the hinge is ten times as stiff as its beam, whose elastic part is stiffened to make up for it.
_STIFFENING = 1.1


@dataclass(frozen=True)
class Subassembly:
    cruciform: Cruciform
    hinge: Hinge
    connection: Connection
    # The whole beam's, at its nominal and its expected strength.
    plastic_moments: tuple[float, float]
    yield_rotation: float
    # The column's shear for a unit moment at the hinges.
    shear_per_moment: float
    # The moment at the column's face over that at the hinge.
    face_ratio: float
    # The hinge moments at which the column, and a panel zone that is modelled as elastic, would yield.
    column_limit: float
    panel_limit: float | None


def protocol_drifts(request: RunConnectionTestRequest, notes: Notes) -> list[float]:
    if drifts := list(request.drift_ratios):
        if request.protocol or request.max_drift_ratio:
            raise InvalidInput("drift_ratios", "Give a standard protocol or your own drift ratios, not both.")
        if len(drifts) > _MOST_DRIFTS or not 1e-5 <= travel(drifts) <= _LONGEST_TRAVEL:
            raise InvalidInput(
                "drift_ratios",
                f"Give at most {_MOST_DRIFTS} turning points, such as 0.01, -0.01, whose steps add up to between "
                f"0.00001 and {_LONGEST_TRAVEL}.",
            )
        return drifts
    largest = request.max_drift_ratio or 0.04
    if request.protocol == connection_test_pb2.CYCLIC_PROTOCOL_MONOTONIC:
        notes.assume(f"The subassembly is pushed once, to {100 * largest:g} % drift.")
        return [largest]
    is_fema = request.protocol == connection_test_pb2.CYCLIC_PROTOCOL_FEMA_461
    notes.assume(f"The protocol is that of {'FEMA 461' if is_fema else 'AISC 341'}, to {100 * largest:g} % drift.")
    return (fema_461 if is_fema else aisc_341)(largest)


def _settings(request: RunConnectionTestRequest, notes: Notes) -> tuple[Setting, Setting]:
    """The beam's and the column's, as whole members of a frame of such joints."""
    for name in ("beam", "column"):
        if not getattr(request, name).HasField("steel"):
            raise InvalidInput(name, f"Give the {name} as a steel section, such as {{shape: IPE300, grade: S235}}.")
    rigid = request.rigid_joint or not request.HasField("rigid_joint")
    modelling = Modelling(rigid_joints=rigid, panel_zones=request.panel_zone)
    span, height = request.bay_width_m or 6.0, request.storey_height_m or 3.5
    joint = "yields in shear" if request.panel_zone else "is rigid" if rigid else "is a point"
    notes.assume(
        f"The subassembly is {span:g} m wide and {height:g} m high, with no gravity load. Its column stays elastic, "
        f"and its joint {joint}."
    )
    beam_depth, column_depth = steel_depth(request.beam.steel, "beam"), steel_depth(request.column.steel, "column")
    if column_depth / span + beam_depth / height > 0.8:
        field = "bay_width_m" if column_depth / span > beam_depth / height else "storey_height_m"
        raise InvalidInput(field, "The joint fills most of the subassembly: check the sizes and their units.")
    connection = request.connection if request.connection.WhichOneof("kind") else Connection(side_plate=SidePlate())
    beam = Setting(Place(Kind.BEAM, 1, 1), "beam", "beam", span, (column_depth / 2,) * 2, 0, 0, modelling)
    column = Setting(Place(Kind.COLUMN, 1, 1), "column", "column", height, (beam_depth / 2,) * 2, 0, 0, modelling)
    return replace(beam, connection=connection, connection_field="connection"), column


def _with_panel(cruciform: Cruciform, zone: PanelZone, moment_ratio: float, clear: float) -> Cruciform:
    """The panel's moment is `moment_ratio` times the hinge's, and its strain adds `clear` times itself to the drift."""
    elastic = zone.yield_rotation / zone.yield_moment
    yielding = (zone.plastic_rotation - zone.yield_rotation) / (zone.plastic_moment - zone.yield_moment)
    kinks = ((zone.yield_moment, yielding - elastic), (zone.plastic_moment, elastic / zone.hardening - yielding))
    return replace(
        cruciform,
        flexibility=cruciform.flexibility + elastic * moment_ratio * clear,
        panel_kinks=tuple((moment / moment_ratio, added * moment_ratio * clear) for moment, added in kinks),
    )


def _cruciform(beam: Properties, column: Properties, span: float, height: float) -> Cruciform:
    end, half = beam.ends[0], span / 2
    arm, rigidity = half - end.hinge_offset, beam.elastic.modulus * beam.elastic.inertia
    tip_flexibility = arm**3 / (3 * _STIFFENING * rigidity)
    if end.stub_length:
        tip_flexibility += ((arm + end.stub_length) ** 3 - arm**3) / (3 * beam.elastic.modulus * end.stub_inertia)
    column_arm = height / 2 - column.ends[0].rigid_length
    sway_flexibility = 2 * column_arm**3 / (3 * column.elastic.modulus * column.elastic.inertia)
    flexibility = (tip_flexibility / half + sway_flexibility * span / height**2) / arm
    return Cruciform(arm / half, flexibility, hinge_stiffness=3 * rigidity / arm * _STIFFENING / (_STIFFENING - 1))


def resolve_subassembly(request: RunConnectionTestRequest, notes: Notes) -> Subassembly:
    beam_setting, column_setting = _settings(request, notes)
    beam = member_properties(request.beam, beam_setting, notes)
    steel_of(request.column.steel, "column", notes)
    # The column stays elastic, so what is said of its hinges does not apply.
    column = member_properties(request.column, column_setting, Notes())
    hinge, span, height = beam.ends[0].hinge, beam_setting.length, column_setting.length
    assert hinge is not None and column.strengths is not None
    if hinge.hogging_yield_moment != hinge.yield_moment:
        raise InvalidInput("beam.hinge.hogging_yield_moment_n_m", "The test takes a symmetric hinge: remove this.")

    cruciform, arm = _cruciform(beam, column, span, height), span / 2 - beam.ends[0].hinge_offset
    shape, steel = shape_of(request.beam.steel, "beam"), steel_of(request.beam.steel, "beam")
    shear_per_moment = span / (height * arm)
    zone = steel_panel_zone(request.column.steel, shape.depth, "column")
    clear = beam_setting.clear_length / span - shape.depth / height
    panel_ratio = shear_per_moment * height * clear
    return Subassembly(
        _with_panel(cruciform, zone, panel_ratio, clear) if request.panel_zone else cruciform,
        hinge,
        complete_connection(shape, beam_setting, notes),
        (shape.plastic_modulus * steel.nominal_strength, shape.plastic_modulus * steel.expected_strength),
        yield_rotation=hinge.yield_moment * arm / (3 * steel.modulus * shape.inertia),
        shear_per_moment=shear_per_moment,
        face_ratio=beam_setting.clear_length / 2 / arm,
        column_limit=column.strengths[0] / (shear_per_moment * column_setting.clear_length / 2),
        panel_limit=None if request.panel_zone else zone.yield_moment / panel_ratio,
    )
