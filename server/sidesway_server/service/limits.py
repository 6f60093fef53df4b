"""The stated limits on a request. Each refusal names the setting, and comes before any work."""

from collections.abc import Sequence
from typing import Any

from google.protobuf.message import Message

from sidesway.v1.behaviour_factor_pb2 import ComputeBehaviourFactorRequest
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.history_pb2 import RunTimeHistoryRequest
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway.v1.psda_pb2 import RunPsdaRequest
from sidesway.v1.record_pb2 import Record
from sidesway.v1.spectra_pb2 import ComputeSpectraRequest
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyRequest
from sidesway_server.faults import InvalidInput
from sidesway_server.service.settings import MIB, Settings, flag

# A record's name is repeated in every run.
MOST_NAME_CHARACTERS = 500
# A frame at the limits of storeys and bays, with a rule and a section for every member, takes half of this.
MOST_FRAME_BYTES = 8 * MIB
_USUAL_RUNS = 12
_USUAL_PERIODS = 61
_USUAL_SAMPLES, _USUAL_RECORDS_EACH = 100, 3
# What a run takes in a result beside its lists and its record's name: numbers, tags and the reason why it ended.
_RUN_BYTES = 250


def check_limits(request: Message, settings: Settings) -> int:
    """Returns the bytes of the response, where the request foretells them and they build up as the call goes on."""
    records: Sequence[Record] = ()
    for field, value in request.ListFields():
        if field.message_type is Frame.DESCRIPTOR:
            _check_frame(value, field.name, settings)
        elif field.message_type is Record.DESCRIPTOR and field.is_repeated:
            _check(len(value), "records", field.name, settings, "max_records", "send them in several requests")
            records = value
            for index, record in enumerate(records):
                _check_record(record, f"{field.name}[{index}]", settings)
            points = sum(len(record.accelerations_g) for record in records)
            _check(points, "points in all", field.name, settings, "max_request_points", "send fewer at a time")
        elif field.message_type is Record.DESCRIPTOR:
            _check_record(value, field.name, settings)
            _check(len(value.accelerations_g), "points in all", field.name, settings, "max_request_points", "trim it")
    if isinstance(request, EstimateUncertaintyRequest):
        runs = request.hunt_and_fill.max_runs or _USUAL_RUNS
        _check(runs, "runs a record", "hunt_and_fill.max_runs", settings, "max_runs_per_record", "ask for fewer")
        pairs = min(request.records_per_sample or _USUAL_RECORDS_EACH, len(records))
        models = _check_response((request.samples or _USUAL_SAMPLES) * (_RUN_BYTES + 32 * pairs), "samples", settings)
        return _runs_bytes(request, runs) + models
    elif isinstance(request, RunIdaRequest):
        path = "levels_g" if request.levels_g else "hunt_and_fill.max_runs"
        runs = len(request.levels_g) or request.hunt_and_fill.max_runs or _USUAL_RUNS
        _check(runs, "runs a record", path, settings, "max_runs_per_record", "ask for fewer")
        return _check_response(_runs_bytes(request, runs), "records", settings)
    elif isinstance(request, ComputeBehaviourFactorRequest):
        return _check_response(_runs_bytes(request, 2 * _USUAL_RUNS), "records", settings)
    elif isinstance(request, ComputeSpectraRequest):
        periods = len(request.periods_s) or _USUAL_PERIODS
        return _check_response(8 * (periods + 12) * (len(records) + 2), "periods_s", settings)
    elif isinstance(request, RunPsdaRequest):
        _check(len(request.ida.curves), "records", "ida.curves", settings, "max_records", "send fewer")
    return 0


def check_histories(request: Message, settings: Settings) -> None:
    """Refuses what the record's length alone makes too large, without waiting for a worker to find the periods.

    The request's numbers must be known to be in range.
    """
    if not (isinstance(request, RunTimeHistoryRequest) and request.histories):
        return
    record, run = request.record, request.settings
    has_accelerations = run.floor_accelerations or not run.HasField("floor_accelerations")
    # Without floor accelerations, the periods may allow a longer step than the record's.
    if record.accelerations_g and (run.time_step_s or has_accelerations):
        steps = len(record.accelerations_g) * (record.dt_s / run.time_step_s if run.time_step_s else 1)
        lists = 2 + (2 + has_accelerations) * len(request.frame.storey_heights_m)
        _check_response(round(8 * lists * steps), "histories", settings, "ask for the peaks alone, or trim the record")


def _check(count: int, what: str, path: str, settings: Settings, name: str, cure: str) -> None:
    limit = getattr(settings, name)
    if count > limit:
        raise InvalidInput(path, f"There are {count:,} {what}, and the limit is {limit:,} ({flag(name)}): {cure}.")


def _check_frame(frame: Frame, path: str, settings: Settings) -> None:
    cure = "analyse a smaller frame"
    _check(len(frame.storey_heights_m), "storeys", f"{path}.storey_heights_m", settings, "max_storeys", cure)
    _check(len(frame.bay_widths_m), "bays", f"{path}.bay_widths_m", settings, "max_bays", cure)
    if frame.ByteSize() > MOST_FRAME_BYTES:
        raise InvalidInput(path, f"The frame passes the limit of {MOST_FRAME_BYTES // MIB} MiB: use fewer rules.")


def _check_record(record: Record, path: str, settings: Settings) -> None:
    points = len(record.accelerations_g)
    _check(points, "points", f"{path}.accelerations_g", settings, "max_record_points", "trim or resample the record")
    if len(record.name) > MOST_NAME_CHARACTERS:
        raise InvalidInput(f"{path}.name", f"It is longer than the limit of {MOST_NAME_CHARACTERS} characters.")


def _runs_bytes(request: Any, runs: int) -> int:
    """The size of a result that holds `runs` runs of each record."""
    lists = 3 if request.settings.floor_accelerations else 2
    each = _RUN_BYTES + 8 * lists * len(request.frame.storey_heights_m)
    return runs * sum(each + 2 * len(record.name.encode()) for record in request.records)


def _check_response(
    size: int, path: str, settings: Settings, cure: str = "send the records in several requests"
) -> int:
    if size > settings.max_message_mib * MIB:
        raise InvalidInput(
            path,
            f"The response would take about {size / MIB:,.1f} MiB, and the limit is {settings.max_message_mib} MiB "
            f"({flag('max_message_mib')}): {cure}.",
        )
    return size
