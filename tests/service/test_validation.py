import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sidesway
from sidesway.v1.history_pb2 import RunTimeHistoryResponse
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyRequest
from sidesway_server.faults import InvalidInput
from sidesway_server.service.rpcs import RPCS
from sidesway_server.service.settings import Settings
from sidesway_server.service.statuses import refusal
from sidesway_server.service.validation import check_request, first_non_finite, walk
from tests.support.jobs import small_frame, suite


def sound():
    return RunIdaRequest(frame=small_frame(), records=suite(4, 30), levels_g=[0.1])


def refused(request):
    with pytest.raises(InvalidInput) as error:
        check_request(request)
    return error.value


def numbers(request):
    """The path of every real number in the request, with a function that sets it."""
    for path, message in walk(request):
        for field, value in message.ListFields():
            name = f"{path}.{field.name}".lstrip(".")
            if field.cpp_type == field.CPPTYPE_DOUBLE and field.is_repeated:
                for index in range(len(value)):
                    yield f"{name}[{index}]", lambda number, v=value, i=index: v.__setitem__(i, number)
            elif field.cpp_type == field.CPPTYPE_DOUBLE:
                yield name, lambda number, m=message, f=field: setattr(m, f.name, number)


@given(st.data(), st.sampled_from([math.nan, math.inf, -math.inf, 1e300, -1e300]))
def test_a_bad_number_anywhere_is_named(data, number):
    request = sound()
    check_request(request)
    places = dict(numbers(request))
    path = data.draw(st.sampled_from(sorted(places)))
    places[path](number)
    assert refused(request).field == path


def test_an_implausible_value_gets_its_range_and_unit():
    request = sound()
    request.frame.storey_heights_m[1] = 3200
    assert str(refused(request)) == (
        "frame.storey_heights_m[1]: 3200 m is out of range: give a value from 0.3 to 50 m. Check that it is in m."
    )


def test_a_required_number_is_missing_only_in_a_message_that_is_present():
    request = sound()
    request.frame.sections["beam"].elastic.modulus_pa = 0
    assert refused(request).field == 'frame.sections["beam"].elastic.modulus_pa'
    request = sound()
    request.records[3].dt_s = 0
    assert str(refused(request)).startswith("records[3].dt_s: It is missing")
    check_request(RunIdaRequest())


def test_an_optional_zero_is_checked_and_the_edges_of_a_range_are_in_it():
    request = sound()
    for runs in (2, 100):
        request.hunt_and_fill.max_runs = runs
        check_request(request)
    request.hunt_and_fill.max_runs = 0
    assert refused(request).field == "hunt_and_fill.max_runs"


def test_what_a_newer_client_sends_is_never_ignored():
    request = sound()
    request.frame.base = 99
    assert "BASE_FIXED, BASE_PINNED" in refused(request).message
    request = sound()
    request.frame.sections["beam"].MergeFromString(b"\xf8\x3e\x01")
    assert refused(request).field == 'frame.sections["beam"]'
    assert "field number 1007 of Section" in refused(request).message


def test_a_response_with_nan_is_found():
    response = sidesway.build(RunTimeHistoryResponse, histories={"floors": [{}, {"drift_ratios": np.zeros(100)}]})
    assert first_non_finite(response) is None
    response.histories.floors[1].drift_ratios[70] = math.inf
    assert first_non_finite(response) == "histories.floors[1].drift_ratios[70]"
    response.histories.floors[1].drift_ratios[:] = [1.7e308] * 2
    assert first_non_finite(response) is None
    response.result.peak_drift_ratio = math.inf
    assert first_non_finite(response) == "result.peak_drift_ratio"
    assert first_non_finite(EstimateUncertaintyRequest(dispersions={"all": math.nan})) == 'dispersions["all"]'
    response.result.peak_drift_ratio = math.nan
    assert first_non_finite(response) == "result.peak_drift_ratio"


def test_a_fault_of_ours_is_explained_only_to_the_server_s_own_user():
    error = FileNotFoundError("/etc/private")
    assert "/etc/private" not in refusal(error, Settings()).message
    assert "/etc/private" in refusal(error, Settings(embedded=True)).message


def test_no_request_holds_bytes_or_a_field_that_could_name_a_file_or_command():
    seen, waiting = set(), [rpc.request_type.DESCRIPTOR for rpc in RPCS]
    while waiting:
        for field in waiting.pop().fields:
            assert field.type != field.TYPE_BYTES
            if field.type == field.TYPE_STRING:
                assert not {"path", "file", "url", "command", "script", "solver"} & set(field.name.split("_"))
            if field.message_type and field.message_type not in seen:
                assert field.message_type.full_name.startswith("sidesway.v1.")
                seen.add(field.message_type)
                waiting.append(field.message_type)
