"""How one frame's capacities move with what the source study leaves in doubt."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import geometric_mean

from sidesway import Client, IdaResult, Record
from sidesway.report.tables import Table
from sidesway.report.wording import ABSENT, counted
from sidesway.v1.damage_pb2 import MehannyDeierlein
from sidesway.v1.frame_pb2 import PLASTICITY_HINGES
from sidesway.v1.ida_pb2 import LimitState
from studies.steel.runs import STUDY_DAMAGE, Outcome, trace, with_damage
from studies.steel.tables import STATES

# Half cycles are far below 1 rad, so a higher alpha and a lower beta both give the smaller cycles more weight.
_READINGS = {
    "Harshest reading": MehannyDeierlein(capacity_rad=0.10, alpha=2, beta=2, gamma=2),
    "Mildest reading": MehannyDeierlein(capacity_rad=0.19, alpha=1, beta=2.6, gamma=2.6),
    "Our default": MehannyDeierlein(capacity_rad=0.2, alpha=1, beta=1.5, gamma=6),
}


def _described(name: str, damage: MehannyDeierlein) -> str:
    return f"{name}: {damage.capacity_rad:g} rad, α {damage.alpha:g}, β {damage.beta:g}, γ {damage.gamma:g}"


def run_variants(client: Client, outcome: Outcome, records: Sequence[Record], folder: Path) -> dict[str, IdaResult]:
    """IDAs by what was changed in them."""
    if not records:
        return {}
    sized = outcome.sizing.frame
    frames = {_described(name, damage): with_damage(sized, damage) for name, damage in _READINGS.items()}
    frames["Hinged columns, which deteriorate"] = hinged = with_damage(sized, STUDY_DAMAGE)
    hinged.modelling.steel_columns = PLASTICITY_HINGES
    return {name: trace(client, outcome.published, "variant", frame, records, folder) for name, frame in frames.items()}


def _by_record(ida: IdaResult, state: LimitState.ValueType) -> dict[str, float]:
    return {
        curve.record: capacity.sa_g
        for curve in ida.curves
        for capacity in curve.capacities
        if capacity.limit_state == state and not capacity.censored
    }


def variants_table(outcome: Outcome, variants: Mapping[str, IdaResult]) -> Table:
    def ratio(variant: IdaResult, state: LimitState.ValueType) -> str:
        main, changed = _by_record(outcome.ida, state), _by_record(variant, state)
        ratios = [changed[record] / main[record] for record in changed if record in main]
        return f"{geometric_mean(ratios):.2f}" if ratios else ABSENT

    rows = [(name, *(ratio(variant, state) for state in STATES)) for name, variant in variants.items()]
    records = counted(max((len(variant.curves) for variant in variants.values()), default=0), "record")
    note = f"Capacity of the {outcome.published.storeys}-storey frame with the change over that without: "
    return Table("Variants", ("Change", *STATES.values()), rows, f"{note}geometric means over {records}.")
