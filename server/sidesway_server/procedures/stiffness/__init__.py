"""ComputeStoreyStiffness: each storey's stiffness and strength, by exact and hand methods, and the verdicts on them."""

import asyncio
from dataclasses import dataclass

import numpy as np

from sidesway.v1 import stiffness_pb2 as pb
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import irregularity
from sidesway_server.formulas.exact_stiffness import Values, seismic_shears
from sidesway_server.formulas.irregularity import EQUAL_TOLERANCE, Code, too_high
from sidesway_server.model.describe import describe
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.joints import note_weak_panel_zones
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.structure import Model
from sidesway_server.procedures.engines import ENGINES, choose_engine
from sidesway_server.procedures.stiffness.flexibility import Flexibility, find_flexibility
from sidesway_server.procedures.stiffness.hand_methods import hand_stiffnesses
from sidesway_server.procedures.stiffness.methods import add_methods, method_name, set_check
from sidesway_server.procedures.stiffness.storeys import beam_to_column_ratios, storey_widths
from sidesway_server.procedures.stiffness.verdicts import drift_waiver, verdicts
from sidesway_server.procedures.stiffness.weak_storeys import add_strengths
from sidesway_server.workers.interface import Workers

_CODES = {
    pb.IRREGULARITY_CODE_ASCE_7_10: irregularity.ASCE_7_10,
    pb.IRREGULARITY_CODE_ASCE_7_16: irregularity.ASCE_7_16,
    pb.IRREGULARITY_CODE_ASCE_7_22: irregularity.ASCE_7_22,
    pb.IRREGULARITY_CODE_STANDARD_2800: irregularity.STANDARD_2800,
    pb.IRREGULARITY_CODE_NZS_1170_5: irregularity.NZS_1170_5,
    pb.IRREGULARITY_CODE_IS_1893_2002: irregularity.IS_1893_2002,
    pb.IRREGULARITY_CODE_IS_1893_2016: irregularity.IS_1893_2016,
}


@dataclass(frozen=True)
class _Assessment:
    """A response as it is filled in: first with what needs no analysis, then with the rest."""

    response: pb.ComputeStoreyStiffnessResponse
    model: Model
    by_hand: dict[str, Values | str]
    notes: Notes

    @property
    def code(self) -> Code:
        return _CODES[self.response.code]


def _accept(request: pb.ComputeStoreyStiffnessRequest) -> _Assessment:
    if request.method not in pb.StiffnessMethod.values():
        raise InvalidInput("method", f"There is no method {request.method}: use a value of StiffnessMethod.")
    if request.code not in pb.IrregularityCode.values():
        raise InvalidInput("code", f"There is no code {request.code}: use a value of IrregularityCode.")
    method, code = request.method or pb.STIFFNESS_METHOD_SEISMIC_LOAD, request.code or pb.IRREGULARITY_CODE_ASCE_7_16
    notes = Notes()
    model = resolve_frame(request.frame, notes, nonlinear=False)
    note_weak_panel_zones(request.frame, model, notes)
    by_hand = hand_stiffnesses(model)
    if isinstance(reason := by_hand.get(method_name(method)), str):
        raise InvalidInput(
            "method", f"{method_name(method)} does not cover this frame. {reason} Use seismic_load, which covers any."
        )
    response = pb.ComputeStoreyStiffnessResponse(method=method, code=code, code_name=_CODES[code].name)
    return _Assessment(response, model, by_hand, notes)


def _note_rules(assessment: _Assessment) -> None:
    model, code, notes = assessment.model, assessment.code, assessment.notes
    notes.assume("Stiffness is that of the linear frame, without P-Delta.")
    notes.assume("The seismic load is in proportion to each floor's weight times its height.")
    if not model.rigid_floors:
        notes.assume("A floor's force is shared among its joints by mass, and its sway is their mean by mass.")
    if model.infills:
        notes.assume("Each masonry panel has its initial stiffness, half of it on each diagonal.")
    if model.pinned_base:
        notes.assume("isolated_storey keeps the pinned bases of the ground storey.")
    if any(abs(limit.reach) > 1 for limit in code.soft):
        notes.assume("Where a rule takes the mean of three storeys and there are fewer, it takes those there are.")
    if any(limit.irregular == 1 for limit in (*code.soft, *code.weak)):
        notes.assume(f"A limit of 100 % has a tolerance of {100 * EQUAL_TOLERANCE:g} %.")
    if not code.confirmed:
        assessment.response.code_unconfirmed = True
        notes.warn(f"The limits used for {code.name} are not confirmed against the standard: check them in your copy.")
    if len(code.setback) == 1:
        notes.assume(f"{code.name}'s setback rule finds only a storey that is wider than the one below it.")


def _add_storeys(assessment: _Assessment, name: str) -> None:
    """Everything that needs no worker."""
    response, model, code = assessment.response, assessment.model, assessment.code
    widths, ratios = storey_widths(model), beam_to_column_ratios(model)
    masses, setbacks = too_high(model.floor_masses, code.mass, light_roof_exempt=True), too_high(widths, code.setback)
    for index in range(model.storeys):
        storey = response.storeys.add(storey=index + 1, width_m=widths[index], beam_to_column_ratio=ratios[index])
        set_check(storey.setback, setbacks[index])
        if code.mass:
            set_check(storey.mass, masses[index])
    response.beam_to_column_ratio = ratios[int(np.searchsorted(model.floor_heights, model.floor_heights[-1] / 2))]
    _note_rules(assessment)
    add_strengths(response, model, code, assessment.notes)
    response.frame.CopyFrom(describe(model, name))


def _add_stiffness(assessment: _Assessment, flexibility: Flexibility) -> None:
    response, model, code, notes = assessment.response, assessment.model, assessment.code, assessment.notes
    shears = seismic_shears(model.floor_masses, model.floor_heights)
    add_methods(response, model, flexibility, shears, assessment.by_hand, code, notes)
    if code.has_drift_waiver:
        response.waiver.CopyFrom(drift_waiver((flexibility.drifts @ shears / model.storey_heights).tolist(), code))
    response.findings.extend(verdicts(response))
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)


async def compute_storey_stiffness(
    request: pb.ComputeStoreyStiffnessRequest, workers: Workers
) -> pb.ComputeStoreyStiffnessResponse:
    assessment = await asyncio.to_thread(_accept, request)
    engine = await choose_engine(request.engine, workers, assessment.notes)
    assessment.response.engine = ENGINES[engine]
    flexibility, _ = await asyncio.gather(
        workers.call(find_flexibility, assessment.model, engine),
        asyncio.to_thread(_add_storeys, assessment, request.frame.name),
    )
    await asyncio.to_thread(_add_stiffness, assessment, flexibility)
    return assessment.response
