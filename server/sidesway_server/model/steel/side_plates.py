"""The hinge at the end of side plates."""

from dataclasses import replace

from sidesway.v1.damage_pb2 import DAMAGE_PRESET_BANAZADEH_JALALI, MehannyDeierlein
from sidesway.v1.section_pb2 import Section
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.frame_spring import fit_frame_spring
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone, ReferenceSpring
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Hinge
from sidesway_server.model.setting import Setting

_PRESETS = {DAMAGE_PRESET_BANAZADEH_JALALI: DamageLaw(capacity=0.15, alpha=1.5, beta=2.0, gamma=2.0)}


def damage_law(given: MehannyDeierlein, default: DamageLaw) -> DamageLaw:
    values = {field.name.removesuffix("_rad"): value for field, value in given.ListFields() if field.name != "preset"}
    return replace(_PRESETS.get(given.preset, default), **values)


def law_message(law: DamageLaw) -> MehannyDeierlein:
    return MehannyDeierlein(
        capacity_rad=law.capacity, alpha=law.alpha, beta=law.beta, gamma=law.gamma, tolerance_rad=law.tolerance
    )


def side_plate_hinge(hinge: Hinge, damage: MehannyDeierlein, section: Section, setting: Setting, notes: Notes) -> Hinge:
    """`hinge`, deteriorating as the reference spring with those damage parameters would."""
    if hinge.peak_oriented:
        raise InvalidInput(f"{setting.field}.hinge.hysteresis", "Side plates have bilinear loops: remove hysteresis.")
    if section.hinge.HasField("deterioration"):
        notes.warn_of(
            "idle deterioration",
            setting.section_name,
            f"Side plates deteriorate by their `damage` parameters, not by the `deterioration` of section "
            f"{setting.section_name!r}.",
        )
    spring = fit_frame_spring(
        damage_law(damage, DamageLaw()),
        hinge.peak_ratio,
        hinge.plastic_rotation,
        hinge.post_peak_rotation,
        hinge.residual_ratio,
        hinge.ultimate_rotation,
    )
    return replace(hinge, side_plate=spring)


def reference_spring(hinge: Hinge, stiffness: float) -> ReferenceSpring:
    """The spring that a side-plate hinge stands for, undamaged."""
    assert hinge.side_plate is not None
    backbone = Backbone(
        stiffness,
        hinge.yield_moment,
        hinge.peak_ratio,
        hinge.plastic_rotation,
        hinge.post_peak_rotation,
        hinge.residual_ratio,
        hinge.ultimate_rotation,
    )
    return ReferenceSpring(backbone, hinge.side_plate.law)
