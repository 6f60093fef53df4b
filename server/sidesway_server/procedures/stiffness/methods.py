"""Every method's stiffnesses and soft-storey verdicts, side by side."""

from math import isfinite

from sidesway.v1 import stiffness_pb2 as pb
from sidesway_server.formulas import exact_stiffness
from sidesway_server.formulas.exact_stiffness import Values
from sidesway_server.formulas.irregularity import Check, Code, Verdict, too_low
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.structure import Model
from sidesway_server.procedures.stiffness.flexibility import Flexibility
from sidesway_server.procedures.stiffness.hand_methods import PRINTED_FORMULAS

_POOR_JUDGES = {
    "held_floors": "It inflates the storeys below the top, and can go negative.",
    "isolated_storey": "It ignores the neighbouring storeys, and takes every floor below as rigid.",
    "shear_building": "It ignores the beams, so it overstates every storey and misses one that slender beams soften.",
    "heidebrecht": "It ignores what holds the feet of the columns, and understates the ground storey.",
}
_RECONSTRUCTION = "A reconstruction from a description of the method, not its published equations."
_FOR_WALLS = "Its treatment of walls is a reconstruction, not its published equations."
_WEAKNESSES = _POOR_JUDGES | {
    "hosseini": "It overstates the top storey, so it can call the one below soft.",
    "ramasco": _RECONSTRUCTION,
    "caterino": _RECONSTRUCTION,
}
_RATIO_FIELDS = {1: "ratio_to_above", 3: "ratio_to_mean_above", -1: "ratio_to_below", -3: "ratio_to_mean_below"}
_REGULARITY = {verdict: pb.Regularity.Value(f"REGULARITY_{verdict.name}") for verdict in Verdict if verdict}
FAILING = (pb.REGULARITY_IRREGULAR, pb.REGULARITY_EXTREME)


def method_name(method: pb.StiffnessMethod.ValueType) -> str:
    return pb.StiffnessMethod.Name(method).removeprefix("STIFFNESS_METHOD_").lower()


def set_check(message: pb.IrregularityCheck, check: Check) -> None:
    message.verdict = _REGULARITY.get(check.verdict, pb.REGULARITY_UNSPECIFIED)
    for reach, ratio in check.ratios.items():
        setattr(message, _RATIO_FIELDS[reach], ratio)
    if check.governing:
        message.governing_ratio, message.limit = check.governing


def _exact(flexibility: Flexibility, shears: Values) -> dict[str, Values]:
    drifts = flexibility.drifts
    return {
        "roof_load": exact_stiffness.roof_load(drifts),
        "floor_load": exact_stiffness.floor_load(drifts),
        "seismic_load": exact_stiffness.seismic_load(drifts, shears),
        "held_floors": exact_stiffness.held_floors(drifts),
        "force_pair": exact_stiffness.force_pair(drifts),
        "isolated_storey": flexibility.isolated,
    }


def _left_out_by_hand(model: Model) -> str:
    ends = (end for member in model.members for end in member.properties.ends)
    features = {
        "rigid joints and connections": any(end.hinge_offset for end in ends),
        "panel zones": any(joint.panel_zone for joint in model.joints),
        "shear deformation": any(m.shear_deformation and m.place.kind is not Kind.WALL for m in model.members),
        "flexible floors": not model.rigid_floors,
    }
    left_out = ["the stretching of columns", *(name for name, present in features.items() if present)]
    return f"Hand methods take members on their centrelines, and leave out {'; '.join(left_out)}."


def _add_values(entry: pb.MethodStiffness, values: list[float], reference: list[float], code: Code) -> None:
    for number, (value, exact, check) in enumerate(zip(values, reference, too_low(values, code.soft), strict=True), 1):
        storey = entry.storeys.add(storey=number, soft_limit_n_per_m=check.least)
        set_check(storey.soft, check)
        if isfinite(value):
            storey.stiffness_n_per_m = value
            if exact > 0 and isfinite(exact):
                storey.error_ratio = value / exact - 1


def _adopt(response: pb.ComputeStoreyStiffnessResponse, chosen: pb.MethodStiffness) -> None:
    """Gives each storey the chosen method's verdict, and the methods that differ from it."""
    for storey, found in zip(response.storeys, chosen.storeys, strict=True):
        storey.soft.CopyFrom(found.soft)
        if found.HasField("stiffness_n_per_m"):
            storey.stiffness_n_per_m = found.stiffness_n_per_m
    verdicts = [storey.soft.verdict for storey in chosen.storeys]
    for entry in response.methods:
        for storey, ours, other in zip(response.storeys, verdicts, entry.storeys, strict=False):
            theirs = other.soft.verdict
            if ours and theirs and (ours in FAILING) != (theirs in FAILING):
                storey.methods_disagree = True
                storey.dissenting_methods.append(entry.method)


def add_methods(
    response: pb.ComputeStoreyStiffnessResponse,
    model: Model,
    flexibility: Flexibility,
    shears: Values,
    by_hand: dict[str, Values | str],
    code: Code,
    notes: Notes,
) -> None:
    exact = _exact(flexibility, shears)
    reference = exact["seismic_load"].tolist()
    for name, values in {**exact, **by_hand}.items():
        entry = response.methods.add(
            method=pb.StiffnessMethod.Value(f"STIFFNESS_METHOD_{name.upper()}"),
            exact=name in exact,
            poor_judge=name in _POOR_JUDGES,
            caution=_FOR_WALLS if name == "hosseini" and model.of_kind(Kind.WALL) else _WEAKNESSES.get(name, ""),
            formula=PRINTED_FORMULAS.get(name, ""),
        )
        if isinstance(values, str):
            entry.not_covered = values
        else:
            _add_values(entry, values.tolist(), reference, code)
    notes.assume(_left_out_by_hand(model))

    chosen = next(entry for entry in response.methods if entry.method == response.method)
    _adopt(response, chosen)
    if chosen.poor_judge:
        notes.warn(f"{method_name(chosen.method)} is a poor judge of a soft storey. {chosen.caution}")
    if any(pb.STIFFNESS_METHOD_SEISMIC_LOAD in storey.dissenting_methods for storey in response.storeys):
        notes.warn(
            f"{method_name(chosen.method)} and seismic_load, the usual method, differ on which storeys are soft."
        )
    if lost := next((storey.storey for storey in chosen.storeys if storey.stiffness_n_per_m <= 0), None):
        notes.warn(
            f"By {method_name(chosen.method)}, the stiffness of storey {lost} is not a positive number, so the storeys "
            "that are compared with it get no soft-storey verdict. Try force_pair, which is always positive."
        )
