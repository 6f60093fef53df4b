"""A Design message with its defaults filled in, and the sentences that state them."""

from dataclasses import dataclass

from sidesway.v1.design_pb2 import Design
from sidesway.v1.frame_pb2 import MATERIAL_CONCRETE, MATERIAL_STEEL, Frame
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import standard_2800
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.design_forces import check_soil, is_special

# The tallest intermediate frames that Standard 2800 allows, of concrete and of steel.
_TALLEST_INTERMEDIATE = {True: 35.0, False: 50.0}


@dataclass(frozen=True)
class Basis:
    design: Design
    special: bool
    amplification: float
    drift_limit: float
    stability_limit: float
    strong_column_ratio: float
    storeys_per_group: int


def _check(frame: Frame) -> None:
    if not frame.design.WhichOneof("seismic_load"):
        raise InvalidInput("frame.design", "Sizing needs a `design` with standard_2800 or a seismic_coefficient.")
    if not frame.design.WhichOneof("members"):
        raise InvalidInput("frame.design", "Say what the members are made of: add `steel` or `concrete` to the design.")
    check_soil(frame.design)
    if frame.material == (MATERIAL_STEEL if frame.design.HasField("concrete") else MATERIAL_CONCRETE):
        raise InvalidInput("frame.material", "The design is for the other material: remove this, or change that.")
    for name in ("braces", "walls"):
        if getattr(frame, name):
            raise InvalidInput(f"frame.{name}", f"Sizing covers moment frames: size this one without its {name}.")
    if frame.design.HasField("concrete"):
        if frame.modelling.panel_zones:
            raise InvalidInput("frame.modelling.panel_zones", "Panel zones are for steel: use rigid_joints.")
        for index, rule in enumerate(frame.beams):
            if rule.HasField("connection") and not rule.connection.HasField("pinned"):
                raise InvalidInput(f"frame.beams[{index}].connection", "Connections are for steel: remove this one.")


def resolve_basis(frame: Frame, notes: Notes) -> Basis:
    _check(frame)
    design = frame.design
    concrete, special = design.HasField("concrete"), is_special(design)
    behaviour_factor, usual_amplification = standard_2800.system_factors(concrete=concrete, special=special)
    amplification = design.deflection_amplification or usual_amplification
    usual_ratio = (1.2 if concrete else 1.0) if special else 0.0
    basis = Basis(
        design,
        special,
        amplification,
        design.drift_limit_ratio or standard_2800.drift_limit(len(frame.storey_heights_m)),
        standard_2800.stability_limit(amplification),
        design.strong_column_ratio if design.HasField("strong_column_ratio") else usual_ratio,
        design.storeys_per_group or 3,
    )
    notes.warn("These sizes make an archetype for analysis, not a design to build from.")
    notes.assume(
        f"The frame is {'special' if special else 'intermediate'}: {amplification:g} times its elastic drift stays "
        f"within {100 * basis.drift_limit:g} %, and its stability coefficient within {basis.stability_limit:.3f}."
    )
    notes.assume(
        f"Below the roof, a joint's columns are at least {basis.strong_column_ratio:g} times as strong as its beams, "
        "each column taking an equal share."
        if basis.strong_column_ratio
        else "Columns need not be stronger than beams."
    )
    notes.assume("Torsion, vertical shaking, wind, overstrength, deflection and the joints themselves are not checked.")
    if design.HasField("standard_2800"):
        code = design.standard_2800
        notes.assume(
            f"Forces follow Standard 2800 with Ru = {code.behaviour_factor or behaviour_factor:g} and "
            f"I = {code.importance or 1:g}."
        )
        if not special and sum(frame.storey_heights_m) > (tallest := _TALLEST_INTERMEDIATE[concrete]):
            notes.warn(f"Standard 2800 allows an intermediate frame of this material only up to {tallest:g} m.")
    if frame.infills:
        notes.assume("The members are sized as a bare frame: the infills take no load.")
    if not frame.HasField("area_loads"):
        notes.assume("Without area_loads, all the gravity load counts as dead load.")
    return basis
