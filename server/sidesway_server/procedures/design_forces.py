"""The equivalent lateral forces that a Design message sets for a frame."""

from sidesway.v1.design_pb2 import FRAME_SYSTEM_INTERMEDIATE, SOIL_I, SOIL_IV, Design
from sidesway.v1.sizing_pb2 import DesignForces
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import p695, standard_2800
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.structure import Material, Model

# Buildings of very high importance keep the cap on their period when their drift is checked.
_VERY_HIGH_IMPORTANCE = 1.4


def is_special(design: Design) -> bool:
    return design.system != FRAME_SYSTEM_INTERMEDIATE


def check_soil(design: Design) -> None:
    if design.HasField("standard_2800") and not SOIL_I <= design.standard_2800.soil <= SOIL_IV:
        raise InvalidInput("frame.design.standard_2800.soil", "Give the soil type: I, II, III or IV.")


def _code_period(design: Design, model: Model, analytical: float, *, infilled: bool, for_drift: bool) -> float:
    code = design.standard_2800
    if code.HasField("period_s"):
        return code.period_s
    if for_drift and code.importance < _VERY_HIGH_IMPORTANCE:
        return analytical
    infilled = code.infilled if code.HasField("infilled") else infilled
    concrete = design.HasField("concrete") or model.material is Material.CONCRETE
    empirical = standard_2800.empirical_period(model.floor_heights[-1], concrete=concrete, infilled=infilled)
    # Members are sized without the infills, and that bare frame's period says nothing of the building's.
    return empirical if infilled else standard_2800.design_period(empirical, analytical)


def design_forces(
    design: Design, model: Model, period: float, *, infilled: bool, for_drift: bool = False
) -> DesignForces:
    """The forces on a frame whose analytical period is `period`. The design must have a seismic load."""
    forces = DesignForces(seismic_coefficient=design.seismic_coefficient, period_s=period)
    if design.HasField("standard_2800"):
        check_soil(design)
        code = design.standard_2800
        usual_factor, _ = standard_2800.system_factors(concrete=design.HasField("concrete"), special=is_special(design))
        forces.period_s = _code_period(design, model, period, infilled=infilled, for_drift=for_drift)
        site = standard_2800.spectrum(code.soil, code.base_acceleration_g)
        forces.reflection_factor = standard_2800.reflection_factor(forces.period_s, site)
        forces.seismic_coefficient = standard_2800.seismic_coefficient(
            code.base_acceleration_g,
            forces.reflection_factor,
            code.importance or 1.0,
            code.behaviour_factor or usual_factor,
        )
    given = design.HasField("force_exponent")
    forces.force_exponent = design.force_exponent if given else standard_2800.force_exponent(forces.period_s)
    forces.base_shear_n = forces.seismic_coefficient * GRAVITY * sum(model.floor_masses)
    shares = standard_2800.force_shares(model.floor_masses, model.floor_heights, forces.force_exponent)
    forces.floor_forces_n.extend(share * forces.base_shear_n for share in shares)
    return forces


def _has_braces_or_walls(model: Model) -> bool:
    return bool(model.braces or model.of_kind(Kind.WALL))


def design_period(design: Design, model: Model, first_period: float) -> float | None:
    """The period that the design forces are for. None if the design has no code, or no rule for such a frame."""
    if not design.HasField("standard_2800") or (_has_braces_or_walls(model) and not design.standard_2800.period_s):
        return None
    return _code_period(design, model, first_period, infilled=bool(model.infills), for_drift=False)


def approximate_period(model: Model) -> float | None:
    """ASCE 7's Ta. None for a moment frame of unknown material."""
    if _has_braces_or_walls(model) or model.infills:
        return p695.approximate_period(model.floor_heights[-1], "other")
    if model.material is Material.UNKNOWN:
        return None
    return p695.approximate_period(model.floor_heights[-1], "steel" if model.material is Material.STEEL else "concrete")


def note_other_system(design: Design, model: Model, notes: Notes) -> None:
    code = design.standard_2800
    is_given = code.behaviour_factor and code.HasField("period_s")
    if design.HasField("standard_2800") and not is_given and _has_braces_or_walls(model):
        notes.warn(
            "The design base shear takes a moment frame's Ru and empirical period, but this frame has braces or walls: "
            "give the design its behaviour_factor and period, or give the design base shear."
        )


def design_coefficient(design: Design, model: Model, period: float) -> float | None:
    """The design base shear over the seismic weight; None if the design has no seismic load."""
    if not design.WhichOneof("seismic_load"):
        return None
    return design_forces(design, model, period, infilled=bool(model.infills)).seismic_coefficient
