"""Each storey's strength and its weak-storey verdict."""

from dataclasses import replace
from math import isfinite

from sidesway.v1 import stiffness_pb2 as pb
from sidesway_server.faults import UnstableFrame
from sidesway_server.formulas.irregularity import Code, Verdict, too_low
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import check_beams_stand
from sidesway_server.model.structure import Model
from sidesway_server.procedures.stiffness.methods import FAILING, set_check
from sidesway_server.procedures.stiffness.storey_strength import Strength, storey_strengths, unbreakable_parts
from sidesway_server.procedures.stiffness.verdicts import storeys_named

# How much weaker a mixed mechanism must be for the caller to hear of it.
_MIXED_SHARE = 0.9


def _known(shear: float) -> float | None:
    return shear if isfinite(shear) else None


def _message(strength: Strength, compared: float) -> pb.StoreyStrength:
    in_beams = strength.beams < strength.columns
    beams = pb.STOREY_MECHANISM_PANEL_ZONES if strength.panel_zones_yield else pb.STOREY_MECHANISM_BEAMS
    return pb.StoreyStrength(
        strength_n=strength.least,
        mechanism=beams if in_beams else pb.STOREY_MECHANISM_COLUMNS,
        column_mechanism_n=_known(strength.columns),
        beam_mechanism_n=_known(strength.beams),
        mixed_mechanism_n=strength.mixed,
        compared_strength_n=compared,
        walls_n=strength.walls,
        braces_n=strength.braces[in_beams],
        infills_n=strength.infills,
    )


def _note_limits(model: Model, strengths: dict[int, Strength], notes: Notes) -> None:
    notes.assume(
        "Storey strength is from yield strengths, without hardening or P-Delta, in the weaker direction. A beam "
        "between two storeys gives half to each; in the weak-storey rule a roof beam gives half too."
    )
    if any(brace.strengths and brace.residual_ratio < 1 for brace in model.braces):
        notes.assume(
            "A pair of braces adds the greater of its force at first buckling and its force at tension yield. A single "
            "diagonal adds its buckling load, as if the frame yielded before that fell away."
        )
    if model.infills:
        notes.assume("Masonry panels add their peak strength, as if the frame yielded before they fell away.")
    if partly := [number for number, strength in strengths.items() if not isfinite(strength.columns + strength.beams)]:
        notes.warn(
            f"Members without a strength rule out one of the two mechanisms in {storeys_named(partly)}. If they can "
            "yield, give them a `hinge`: the strength may be lower."
        )
    shares = {number: strength.mixed / strength.least for number, strength in strengths.items() if strength.least}
    if mixed := [number for number, share in shares.items() if share < _MIXED_SHARE]:
        notes.warn(
            f"In {storeys_named(mixed)}, hinges in the columns at some joints and in the beams at others make a "
            f"mechanism up to {100 * (1 - min(shares.values())):.0f} % weaker than the strength given: see a pushover."
        )
    try:
        check_beams_stand(model)
    except UnstableFrame as fault:
        notes.warn(f"The storey strengths mean little. {fault}")


def _note_one_way(
    response: pb.ComputeStoreyStiffnessResponse, compared: list[float], code: Code, way: str, notes: Notes
) -> None:
    """Diagonals that alternate make each storey the weaker one way, which their least strengths hide."""
    checks = zip(response.storeys, too_low(compared, code.weak), strict=True)
    if hidden := [
        s.storey for s, check in checks if check.verdict >= Verdict.IRREGULAR and s.weak.verdict not in FAILING
    ]:
        notes.warn(f"Comparing only the strengths in a push to the {way} would find {storeys_named(hidden)} weak.")


def add_strengths(response: pb.ComputeStoreyStiffnessResponse, model: Model, code: Code, notes: Notes) -> None:
    to_right, to_left = storey_strengths(model)
    both_ways = list(zip(to_right, to_left, strict=True))
    compared = [min(right.compared, left.compared) for right, left in both_ways]
    known: dict[int, Strength] = {}
    unbreakable = unbreakable_parts(model)
    for index, (storey, check) in enumerate(zip(response.storeys, too_low(compared, code.weak), strict=True)):
        set_check(storey.weak, check)
        weaker = min(both_ways[index], key=lambda strength: strength.least)
        # The mixed mechanism may be weaker in the other direction.
        weaker = replace(weaker, mixed=min(strength.mixed for strength in both_ways[index]))
        if isfinite(weaker.least):
            storey.strength.CopyFrom(_message(weaker, compared[index]))
            known[storey.storey] = weaker
        else:
            storey.strength.not_known = (
                f"No strength is given for {unbreakable[index]}, which would have to yield: give a member a `hinge`, "
                "and a brace `axial` strengths."
            )
    if known:
        _note_limits(model, known, notes)
        for way, strengths in (("right", to_right), ("left", to_left)):
            _note_one_way(response, [strength.compared for strength in strengths], code, way, notes)
