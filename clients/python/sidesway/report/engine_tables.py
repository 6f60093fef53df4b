"""Which engine ran, and its check on OpenSeesPy."""

from sidesway.report.tables import Table
from sidesway.report.units import PERCENT
from sidesway.report.wording import ABSENT, number
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult
from sidesway.v1.engine_pb2 import ENGINE_COMPILED
from sidesway.v1.ida_pb2 import IdaResult
from sidesway.v1.uncertainty_pb2 import UncertaintyResult

_TITLE = "Engine check"


def check_tables(result: IdaResult | BehaviourFactorResult | UncertaintyResult) -> list[Table]:
    """None where the runs are OpenSeesPy's own, or there are no runs."""
    if not result.HasField("engine_check"):
        has_runs = isinstance(result, IdaResult) or result.records
        unchecked = Table(_TITLE, (), (), "The compiled engine ran, and no run was repeated on OpenSeesPy.")
        return [unchecked] if result.engine == ENGINE_COMPILED and has_runs else []
    rows = [
        (
            run.record,
            number(run.sa_g),
            f"{PERCENT.of(run.compiled_drift_ratio):.3f}",
            f"{PERCENT.of(run.opensees_drift_ratio):.3f}",
            f"{PERCENT.of(run.difference):+.2f}" if run.HasField("difference") else ABSENT,
        )
        for run in result.engine_check.runs
    ]
    headings = "Record", "Intensity (g)", "Drift, compiled (%)", "Drift, OpenSeesPy (%)", "Difference (%)"
    return [Table(_TITLE, headings, rows, result.engine_check.summary)]
