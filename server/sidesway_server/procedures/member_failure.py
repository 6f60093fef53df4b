"""What follows when a member fails. A hinge then sheds its strength; a fibre member or a brace does not."""

from math import inf

from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, RunResult
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Place
from sidesway_server.model.structure import Model

KEEPS_STRENGTH = "a fibre member or a brace keeps its strength after it has failed"


def lingering_members(model: Model) -> set[Place]:
    """The fibre members and braces that have an ultimate deformation, and go on resisting beyond it."""
    braces = {brace.place for brace in model.braces if brace.strengths and brace.ductility < inf}
    return braces | {
        member.place
        for member in model.members
        if (section := member.properties.fibres)
        and any(min(gauge.ultimate_tension, gauge.ultimate_compression) < inf for gauge in section.gauges)
    }


def note_survived_failure(model: Model, result: RunResult, notes: Notes) -> None:
    if result.outcome == OUTCOME_COMPLETED and result.ultimate_ratio >= 1:
        reason = KEEPS_STRENGTH if lingering_members(model) else "a failed member still carries its gravity load"
        notes.warn(
            f"A member failed: it reached {result.ultimate_ratio:.2g} times its ultimate rotation or strain. In the "
            f"model {reason}, so the real frame may not survive this record."
        )
