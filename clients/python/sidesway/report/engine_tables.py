"""Which engine ran, and its check on OpenSeesPy."""

from sidesway.report.tables import Table
from sidesway.report.units import PERCENT
from sidesway.report.wording import ABSENT, number
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult
from sidesway.v1.engine_pb2 import ENGINE_COMPILED, ENGINE_OPENSEES
from sidesway.v1.ida_pb2 import IdaResult
from sidesway.v1.uncertainty_pb2 import UncertaintyResult

ENGINE_NAMES = {ENGINE_COMPILED: "the compiled engine", ENGINE_OPENSEES: "OpenSeesPy"}
_TITLE = "Engine check"
_UNCHECKED = {
    ENGINE_COMPILED: "The compiled engine ran, and no run was repeated on OpenSeesPy.",
    ENGINE_OPENSEES: "The runs are OpenSeesPy's own, so they need no check.",
}


def check_tables(result: IdaResult | BehaviourFactorResult | UncertaintyResult) -> list[Table]:
    """None where there are no runs, or the result does not say which engine made them."""
    if not result.HasField("engine_check"):
        has_runs = isinstance(result, IdaResult) or result.records
        return [Table(_TITLE, (), (), _UNCHECKED[result.engine])] if has_runs and result.engine in _UNCHECKED else []
    rows = [
        (
            run.record,
            number(run.sa_g),
            f"{PERCENT.of(run.compiled_drift_ratio):.3f}",
            f"{PERCENT.of(run.opensees_drift_ratio):.3f}",
            f"{PERCENT.of(run.difference):+z.2f}" if run.HasField("difference") else ABSENT,
        )
        for run in result.engine_check.runs
    ]
    headings = "Record", "Intensity (g)", "Drift, compiled (%)", "Drift, OpenSeesPy (%)", "Difference (%)"
    return [Table(_TITLE, headings, rows, result.engine_check.summary)]
