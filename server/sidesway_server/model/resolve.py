"""From a Frame message to a Model."""

from collections import Counter
from collections.abc import Sequence

from sidesway.v1.frame_pb2 import BASE_PINNED, MATERIAL_CONCRETE, MATERIAL_STEEL, Frame
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.assembly import Assembly
from sidesway_server.model.layout import Layout, lay_out
from sidesway_server.model.layout.loads import beam_lengths, resolve_loads
from sidesway_server.model.layout.supports import supported_joints
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import note_doubtful_input, note_nonlinear_limits
from sidesway_server.model.notes.idle import note_idle_input
from sidesway_server.model.notes.joints import note_undone_splices, note_weak_panel_zones
from sidesway_server.model.notes.shear import note_panel_shear
from sidesway_server.model.structure import Material, Model


def _material(frame: Frame, layout: Layout) -> Material:
    kinds = {frame.sections[name].WhichOneof("kind") for name in layout.member_sections}
    if frame.material == MATERIAL_CONCRETE or (not frame.material and "concrete" in kinds):
        return Material.CONCRETE
    return Material.STEEL if frame.material == MATERIAL_STEEL or "steel" in kinds else Material.UNKNOWN


def _damping_modes(frame: Frame, notes: Notes) -> tuple[int, int]:
    asked, storeys = frame.damping.modes or (1, 3), len(frame.storey_heights_m)
    if len(asked) > 2 or min(asked) < 1:
        raise InvalidInput("frame.damping.modes", "Rayleigh damping is set in two modes, counted from 1: say [1, 3].")
    if frame.damping.modes and max(asked) > storeys:
        notes.warn(f"Damping is set in mode {storeys}, the frame's highest, in place of mode {max(asked)}.")
    return min(*asked, storeys), min(max(asked), storeys)


def _note_choices(frame: Frame, model: Model, notes: Notes) -> None:
    joints = "rigid joints" if frame.modelling.rigid_joints else "centreline members"
    choices = (
        "pinned bases" if model.pinned_base else "fixed bases",
        "rigid floors" if model.rigid_floors else "flexible floors",
        "panel zones" if frame.modelling.panel_zones else joints,
        "shear deformation" if frame.modelling.shear_deformation else "no shear deformation of columns and beams",
    )
    notes.assume(f"The frame is planar, with {', '.join(choices[:-1])} and {choices[-1]}.")


def _floor_loads(assembly: Assembly, lengths: Sequence[float]) -> tuple[float, ...]:
    loads = assembly.loads
    totals = [beam * length + leaning for beam, length, leaning in zip(loads.beam, lengths, loads.leaning, strict=True)]
    for spot in assembly.spots:
        totals[spot[0] - 1] += loads.on_joint(spot)
    for place, load in loads.masonry.items():
        if place.storey:
            totals[place.storey - 1] += load * assembly.frame.bay_widths_m[place.position - 1]
    return tuple(totals)


def resolve_frame(frame: Frame, notes: Notes, *, nonlinear: bool, struts: bool = True) -> Model:
    """The model of a frame. For a `nonlinear` analysis, the notes also say what the model cannot show.

    Without `struts`, masonry only adds its weight.
    """
    modelling = frame.modelling
    pinned_base = frame.base == BASE_PINNED
    rigid_floors = modelling.rigid_floors or not modelling.HasField("rigid_floors")
    layout = lay_out(frame)
    spots = supported_joints(layout, pinned_base=pinned_base, rigid_floors=rigid_floors)
    on_lines = Counter(floor for floor, line in spots if line % 1 == 0)
    joint_counts = [on_lines[floor] for floor in range(1, len(layout.floor_levels))]
    assembly = Assembly(frame, layout, spots, resolve_loads(frame, layout, joint_counts, notes), notes)
    members = assembly.members()
    material = _material(frame, layout)
    usual_damping = 0.05 if material is Material.CONCRETE else 0.02
    model = Model(
        storey_heights=tuple(frame.storey_heights_m),
        bay_widths=tuple(frame.bay_widths_m),
        storey_bays=layout.grid.storey_bays,
        floor_masses=tuple(weight / GRAVITY for weight in assembly.loads.weights),
        floor_loads=_floor_loads(assembly, beam_lengths(layout)),
        joints=tuple(assembly.joints()),
        members=tuple(members.values()),
        braces=tuple(assembly.braces()),
        infills=tuple(assembly.infills(members)) if struts else (),
        material=material,
        pinned_base=pinned_base,
        rigid_floors=rigid_floors,
        p_delta=modelling.p_delta or not modelling.HasField("p_delta"),
        damping_ratio=frame.damping.ratio if frame.damping.HasField("ratio") else usual_damping,
        damping_modes=_damping_modes(frame, notes),
    )
    _note_choices(frame, model, notes)
    note_idle_input(frame, layout, notes)
    note_doubtful_input(model, notes)
    note_undone_splices(model, notes)
    note_panel_shear(model, notes)
    if nonlinear:
        note_nonlinear_limits(model, notes)
        note_weak_panel_zones(frame, model, notes)
    return model
