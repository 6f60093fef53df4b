"""The analyses of an assessment, in order: the quick ones first, and each saved as it ends."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import log
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from google.protobuf.message import Message

from sidesway.cli import terminal
from sidesway.cli.engines import CHECKING, Checking
from sidesway.cli.progress import following
from sidesway.cli.risk import MARGIN, Margin
from sidesway.client import Client
from sidesway.errors import InvalidInputError, SideswayError, UnstableFrameError
from sidesway.report.assessment import ANALYSES, Assessment, Circumstances
from sidesway.report.engine_tables import ENGINE_NAMES
from sidesway.report.folder import save_assessment
from sidesway.report.ida_tables import shortfall, surviving_runs
from sidesway.report.records_tables import plot_periods
from sidesway.report.versions import client_version
from sidesway.report.wording import counted
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.history_pb2 import RunResult, RunSettings, RunTimeHistoryResponse
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_AVERAGE_SA, IdaCurve, IdaResult, IdaRun, IntensityMeasure
from sidesway.v1.modes_pb2 import AnalyzeModesResponse
from sidesway.v1.psda_pb2 import Hazard
from sidesway.v1.record_pb2 import Record


@dataclass(frozen=True)
class Plan:
    """What to analyse. Each mapping holds further fields of that analysis's request."""

    frame: Frame
    records: list[Record]
    hazard: Hazard
    stiffness: Mapping[str, Any] = field(default_factory=dict)
    pushover: Mapping[str, Any] = field(default_factory=dict)
    design_shear: float | None = None
    ida: Mapping[str, Any] = field(default_factory=dict)
    margin: Margin = MARGIN
    r_by_ida: bool = False
    # None unless model uncertainty is asked for.
    uncertainty: Mapping[str, Any] | None = None
    solving: Checking = CHECKING


# Told of each analysis as it ends.
Ended = Callable[[Assessment, str], None]


def run_analyses(client: Client, plan: Plan, circumstances: Circumstances, folder: Path, ended: Ended) -> Assessment:
    """The analyses run side by side, which keeps every worker busy, and are taken in order."""
    calls = ThreadPoolExecutor(8, "sidesway-call")
    try:
        return _run(client, plan, circumstances, folder, ended, calls)
    finally:
        # Calls that are left end when the client is closed.
        calls.shutdown(wait=False, cancel_futures=True)


def _run(
    client: Client, plan: Plan, circumstances: Circumstances, folder: Path, ended: Ended, calls: Executor
) -> Assessment:
    frame, records, engine = plan.frame, plan.records, plan.solving.engine
    checked: dict[str, Any] = {"engine": engine, "check_runs": plan.solving.check_runs}
    drift = plan.ida["limit_drifts"].cp_drift_ratio if plan.ida else 0
    pushing = {**plan.pushover, "direction": plan.pushover.get("direction") or "both"}
    of_factors = {**pushing, "failure": {"drift_ratio": drift} if drift else None}
    of_factors["settings"] = plan.ida.get("settings")
    of_factors["intensity_measure"] = "pga" if plan.ida.get("intensity_measure") == "pga" else None

    modes = client.modes(frame, engine=engine)
    terminal.warn(modes.warnings)
    period = modes.modes[0].period_s
    spectra = calls.submit(client.spectra, records, periods_s=plot_periods(period))
    plan, notices = _suited_to_hazard(client, plan, period)
    circumstances = replace(circumstances, notices=[*circumstances.notices, *notices])
    _check_sampling(client, plan)
    stiffness = calls.submit(client.stiffness, frame, engine=engine, **plan.stiffness)
    push = calls.submit(
        client.pushover,
        frame,
        engine=engine,
        code_period_s=plan.margin.code_period,
        design_base_shear_n=plan.design_shear,
        **pushing,
    )
    factors = calls.submit(client.behaviour_factor, frame, engine=engine, **of_factors)
    traced = _streamed(calls, "IDA", partial(client.ida, frame, records, **checked, **plan.ida))

    terminal.say(f"The first period is {period:.3g} s. Finding storey stiffness, the pushover curve and R.")
    terminal.warn(spectra.result().warnings)
    assessment = Assessment(replace(circumstances, versions=_versions(client, modes)), modes, spectra.result())
    save_assessment(assessment, folder, "modes", "records")
    ended(assessment, "modes")
    ended(assessment, "records")

    def attempt(analysis: str, run: Callable[[], Message]) -> None:
        nonlocal assessment
        assessment = _attempted(assessment, analysis, run)
        ended(assessment, analysis)
        save_assessment(assessment, folder, analysis)

    attempt("stiffness", stiffness.result)
    attempt("pushover", push.result)
    attempt("behaviour_factor", factors.result)
    terminal.say(f"Running the IDA under {counted(len(records), 'record')}.")
    attempt("ida", traced)
    if ida := assessment.ida:
        shown = calls.submit(_run_to_show, client, plan, ida)
        pushed = assessment.pushover
        p695 = (
            plan.margin.settings(pushed.ductility, pushed.ductility_period_s) if pushed and pushed.ductility else None
        )
        attempt("psda", lambda: client.psda(ida, plan.hazard, p695=p695))
        assessment = replace(assessment, run=shown.result())
        save_assessment(assessment, folder, "run")
    if plan.r_by_ida and ida and assessment.behaviour_factor:
        by_ida = partial(client.behaviour_factor, frame, records, **checked, **of_factors)
        attempt("behaviour_factor", _streamed(calls, "R by IDA", by_ida))
    if plan.uncertainty is not None and ida:
        terminal.say("Drawing models, to measure their uncertainty.")
        fields = {name: value for name, value in plan.ida.items() if name != "levels_g"} | checked
        drawn = partial(client.uncertainty, frame, records, hazard=plan.hazard, **fields, **plan.uncertainty)
        attempt("uncertainty", _streamed(calls, "Model uncertainty", drawn))
    return assessment


def _run_to_show(client: Client, plan: Plan, ida: IdaResult) -> RunTimeHistoryResponse | None:
    """The strongest run that the frame survives, under the record whose collapse capacity is the middle one."""
    survived = []
    for record, curve in zip(plan.records, ida.curves, strict=True):
        if runs := surviving_runs(curve):
            survived.append((runs[-1], record))
    if not survived:
        return None
    # Records that the frame never survived have the lowest capacities of all.
    middle = max((len(ida.curves) - 1) // 2 - (len(ida.curves) - len(survived)), 0)
    run, record = sorted(survived, key=lambda pair: pair[0].sa_g)[middle]
    settings = RunSettings(floor_accelerations=False, track_members=False)
    settings.MergeFrom(plan.ida.get("settings") or RunSettings())
    try:
        shown = client.history(
            plan.frame, record, scale=run.scale, settings=settings, playback=True, engine=plan.solving.engine
        )
    except SideswayError as error:
        terminal.say(f"The report has no animation. {error}")
        return None
    shown.ClearField("member_forces")
    return shown if shown.playback.times_s else None


def _streamed(calls: Executor, title: str, call: Callable[..., Message]) -> Callable[[], Message]:
    """Starts a stream of runs. Returns a function that shows its progress, and gives its result."""
    events: SimpleQueue[Any] = SimpleQueue()
    stream = calls.submit(call, on_event=events.put)
    stream.add_done_callback(lambda _: events.put(None))

    def follow() -> Message:
        with following(title) as on_event:
            while (event := events.get()) is not None:
                on_event(event)
        return stream.result()

    return follow


def _versions(client: Client, modes: AnalyzeModesResponse) -> dict[str, str]:
    names = {"sidesway": "Sidesway server", "openseespy": "OpenSeesPy", "python": "Python of the server"}
    versions = {names.get(name, name): version for name, version in client.versions().items()}
    engine = {"Static and modal work by": ENGINE_NAMES[modes.engine]} if modes.engine in ENGINE_NAMES else {}
    return versions | {"Sidesway client": client_version()} | engine


def _attempted(assessment: Assessment, analysis: str, run: Callable[[], Message]) -> Assessment:
    """The assessment with the result of one more analysis, or with the reason that it has none."""
    about = assessment.circumstances
    try:
        result = run()
    except SideswayError as error:
        wrong_input = isinstance(error, InvalidInputError)
        if wrong_input and not assessment.ida and (analysis == "ida" or not _about_frame(error)):
            raise  # The user can mend it, and nothing long has been done yet.
        reason = error.message if isinstance(error, InvalidInputError) and _about_frame(error) else str(error)
        terminal.warn([f"{ANALYSES[analysis]}: {reason}"])
        suits_frame = isinstance(error, UnstableFrameError) or _about_frame(error)
        if suits_frame and analysis not in ("ida", "psda", "uncertainty") and not getattr(assessment, analysis):
            return replace(
                assessment, circumstances=replace(about, inapplicable={**about.inapplicable, analysis: reason})
            )
        return replace(assessment, circumstances=replace(about, failed={**about.failed, analysis: reason}))

    terminal.warn(getattr(result, "warnings", ()))
    if isinstance(result, IdaResult) and (reason := shortfall(result)):
        about = replace(about, failed={**about.failed, analysis: reason})
    elif failures := getattr(result, "failed_runs", 0):
        about = replace(about, failed={**about.failed, analysis: f"{counted(failures, 'run')} failed."})
    return replace(assessment, circumstances=about, **{analysis: result})  # type: ignore[arg-type]


def _about_frame(error: SideswayError) -> bool:
    return isinstance(error, InvalidInputError) and error.field.partition(".")[0] == "frame"


class _Accepted(Exception):
    """The server has checked a request, and begun."""


def _check_sampling(client: Client, plan: Plan) -> None:
    """Begins the estimate of uncertainty and drops it, so that its options are refused now and not after the IDA."""

    def stop(_: object) -> None:
        raise _Accepted

    if plan.uncertainty is not None:
        with suppress(_Accepted):
            client.uncertainty(plan.frame, plan.records, on_event=stop, engine=plan.solving.engine, **plan.uncertainty)


def _suited_to_hazard(client: Client, plan: Plan, first_period: float) -> tuple[Plan, list[str]]:
    """Unless a measure was asked for, a hazard with no curve near the first period has the IDA run at its own."""
    try:
        _check_hazard(client, plan, first_period)
    except InvalidInputError as error:
        curves = [each for each in plan.hazard.curves if each.intensity_measure != INTENSITY_MEASURE_AVERAGE_SA]
        periods = [each.period_s for each in curves if each.period_s] + [plan.hazard.power_law.period_s]
        period = min(filter(None, periods), key=lambda each: abs(log(each / first_period)), default=None)
        is_chosen = plan.ida.get("intensity_measure") or plan.ida.get("period_s") or plan.ida.get("levels_g")
        if is_chosen or not period or not error.message.startswith("The hazard is for"):
            raise
        plan = replace(plan, ida={**plan.ida, "period_s": period})
        _check_hazard(client, plan, first_period)
        notice = (
            f"The hazard has no curve near the frame's first period, {first_period:.3g} s, so the records are scaled "
            f"by Sa at {period:g} s. The rates are for that measure, and scatter more from record to record."
        )
        return plan, [notice]
    return plan, []


def _check_hazard(client: Client, plan: Plan, first_period: float) -> None:
    """Tries the hazard on a made-up IDA of the same intensity measure, so that it is refused now and not later."""
    measure = plan.ida.get("intensity_measure") or ("sa" if plan.ida.get("period_s") else "sa_t1")
    runs = [IdaRun(sa_g=sa, result=RunResult(peak_drift_ratio=drift)) for sa, drift in ((0.1, 0.001), (0.2, 0.5))]
    trial = IdaResult(
        intensity_measure=IntensityMeasure.Value(f"INTENSITY_MEASURE_{measure.upper()}"),
        period_s=0 if measure == "pga" else plan.ida.get("period_s") or first_period,
        first_period_s=first_period,
        curves=[IdaCurve(record="trial", runs=runs)],
    )
    response = client.psda(trial, plan.hazard, p695=plan.margin.settings(ductility=1))
    # The other warnings are about the made-up runs.
    terminal.warn(
        warning for warning in response.warnings if warning.startswith(("The hazard is for", "The hazard at"))
    )
