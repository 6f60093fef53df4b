"""Each storey's strength and its weak-storey verdict."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf, isfinite

import numpy as np

from sidesway.v1 import stiffness_pb2 as pb
from sidesway_server.faults import UnstableFrame
from sidesway_server.formulas.exact_stiffness import seismic_shears
from sidesway_server.formulas.irregularity import Check, Code, Verdict, too_low
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import check_beams_stand
from sidesway_server.model.parts import Kind
from sidesway_server.model.structure import Model
from sidesway_server.procedures.stiffness.methods import FAILING, set_check
from sidesway_server.procedures.stiffness.storey_strength import Strength, storey_strengths, unbreakable_parts
from sidesway_server.procedures.stiffness.storeys import like_the_storey_above
from sidesway_server.procedures.stiffness.verdicts import ratios_named, storeys_named, weak_in_columns_only

# How much weaker a mixed mechanism must be for the caller to hear of it.
_MIXED_SHARE = 0.9
# Gravity alone makes the lower of two identical storeys a little weaker. Up to this ratio that is no irregularity.
_ALIKE_LIMIT = 0.8
# Columns that are this many times as strong as beam sway asks, and keep this ratio to those above, do not hinge.
_OUT_OF_REACH, _LEAST_SHIELDED = 1.5, 0.75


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
        "between two storeys gives half to each; in the weak-storey rule a roof beam gives half too. So the beam "
        "mechanism is an index, and a storey can carry more."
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
    if bare := [number for number, strength in strengths.items() if not strength.least]:
        notes.warn(
            f"The strength index of {storeys_named(bare)} is 0: no brace, wall, infill or moment connection resists "
            "sway there, only the bending of continuous columns. See a pushover."
        )
    shares = {number: strength.mixed / strength.least for number, strength in strengths.items() if strength.least}
    # It is usual for columns to hinge under the roof, and no rule can find the top storey weak.
    shares.pop(model.storeys if model.storeys > 1 else 0, None)
    if mixed := [number for number, share in shares.items() if share < _MIXED_SHARE]:
        notes.warn(
            f"In {storeys_named(mixed)}, hinges in the columns at some joints and in the beams at others make a "
            f"mechanism up to {100 * (1 - min(shares.values())):.0f} % weaker than the strength index: see a pushover."
        )
    try:
        check_beams_stand(model)
    except UnstableFrame as fault:
        notes.warn(f"The storey strengths mean little. {fault}")


class _Rule:
    """A code's weak-storey rule, for one frame."""

    def __init__(self, model: Model, code: Code, notes: Notes) -> None:
        self._limits, self._alike, self._notes = code.weak, like_the_storey_above(model), notes

    def check(self, strengths: Sequence[float]) -> list[Check]:
        eased = [replace(limit, irregular=min(limit.irregular, _ALIKE_LIMIT)) for limit in self._limits]
        checks = too_low(strengths, self._limits)
        for index, check in enumerate(too_low(strengths, eased)):
            if self._alike[index] and check.verdict < checks[index].verdict:
                checks[index] = check
                self._notes.assume(
                    "A storey that is built like the one above, and is weaker only by its gravity load, is held to a "
                    f"limit of {100 * _ALIKE_LIMIT:g} %."
                )
        return checks

    def check_index(self, strengths: Sequence[float]) -> list[Check]:
        """An index of nothing is known, and is the weakest of all."""
        checks = self.check(strengths)
        for index, (own, above) in enumerate(pairwise(strengths)):
            if not own and above:
                checks[index] = Check(Verdict.EXTREME if self._limits[0].extreme else Verdict.IRREGULAR, {1: 0.0})
            elif 0 < own < inf and not above:
                checks[index] = Check(Verdict.REGULAR, {})
        return checks


def _note_one_way(response: pb.ComputeStoreyStiffnessResponse, checks: Sequence[Check], way: str, notes: Notes) -> None:
    """Diagonals that alternate make each storey the weaker one way, which their least strengths hide."""
    pairs = zip(response.storeys, checks, strict=True)
    if hidden := [
        s.storey for s, check in pairs if check.verdict >= Verdict.IRREGULAR and s.weak.verdict not in FAILING
    ]:
        notes.warn(f"Comparing only the strengths in a push to the {way} would find {storeys_named(hidden)} weak.")


def _shears_at_beam_sway(model: Model, strengths: Sequence[Strength]) -> list[float]:
    """Each storey's shear under the seismic load when the whole frame sways on its beams' hinges, by virtual work."""
    shears, heights = seismic_shears(model.floor_masses, model.floor_heights), np.array(model.storey_heights)
    return list(shears * (heights @ [strength.beams for strength in strengths]) / (heights @ shears))


def _add_column_checks(
    response: pb.ComputeStoreyStiffnessResponse,
    model: Model,
    pushes: Sequence[list[Strength]],
    rule: _Rule,
    notes: Notes,
) -> None:
    """Where the beams set the index, it is blind to the columns, which are what lets one storey sway alone."""
    shears = [min(strength.columns for strength in both) for both in zip(*pushes, strict=True)]
    # Under pinned beams the columns are no part of what resists sway, and the index is the braces' own strength.
    framed = {beam.place.storey for beam in model.of_kind(Kind.BEAM) if not all(e.pinned for e in beam.properties.ends)}
    demands = np.max([_shears_at_beam_sway(model, push) for push in pushes], axis=0)
    for storey, shear, demand, check in zip(response.storeys, shears, demands, rule.check(shears), strict=True):
        if not isfinite(shear) or storey.storey not in framed:
            continue
        set_check(storey.weak_columns, check)
        storey.strength.column_mechanism_n = shear
        if check.verdict is Verdict.IRREGULAR and check.ratios[1] > _LEAST_SHIELDED and shear > _OUT_OF_REACH * demand:
            notes.assume(
                f"A column mechanism that fails the weak-storey limit narrowly gets no warning where it needs over "
                f"{_OUT_OF_REACH:g} times the load at which the whole frame's beams hinge."
            )
        else:
            storey.may_sway_alone = check.verdict >= Verdict.IRREGULAR and storey.weak.verdict not in FAILING
    if hidden := weak_in_columns_only(response):
        notes.warn(
            f"The column mechanism of {storeys_named(list(hidden))} fails the weak-storey limit of "
            f"{response.code_name}, at {ratios_named(hidden)}. The strength index hides that, and such a storey may "
            "sway alone: see a pushover."
        )


def add_strengths(response: pb.ComputeStoreyStiffnessResponse, model: Model, code: Code, notes: Notes) -> None:
    to_right, to_left = storey_strengths(model)
    both_ways, rule = list(zip(to_right, to_left, strict=True)), _Rule(model, code, notes)
    compared = [min(right.compared, left.compared) for right, left in both_ways]
    known: dict[int, Strength] = {}
    unbreakable = unbreakable_parts(model)
    for index, (storey, check) in enumerate(zip(response.storeys, rule.check_index(compared), strict=True)):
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
            _note_one_way(response, rule.check([strength.compared for strength in strengths]), way, notes)
        _add_column_checks(response, model, (to_right, to_left), rule, notes)
