from contextlib import suppress

import pytest
from google.protobuf.message import DecodeError
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway_server.faults import InvalidInput
from sidesway_server.service.intake.census import MOST_FIELDS, MOST_MESSAGES, take_census
from sidesway_server.service.validation import walk
from tests.support.jobs import small_frame, suite

REQUEST = RunIdaRequest(frame=small_frame(), records=suite(2, 20), levels_g=[0.1])
CONTENT = REQUEST.SerializeToString()


def test_it_counts_the_messages_that_parsing_makes():
    entries = len(REQUEST.frame.sections)
    assert take_census(CONTENT, REQUEST.DESCRIPTOR).messages == len(list(walk(REQUEST))) + entries


@settings(max_examples=200)
@given(st.integers(0, len(CONTENT)), st.integers(0, 3), st.binary(max_size=3))
def test_damaged_bytes_are_counted_or_called_undecodable(at, cut, put):
    with suppress(DecodeError):
        content = CONTENT[:at] + put + CONTENT[at + cut :]
        counted = take_census(content, REQUEST.DESCRIPTOR).messages
        assert counted >= len(list(walk(RunIdaRequest.FromString(content))))


def test_whole_numbers_count_one_by_one_though_they_are_packed():
    request = RunIdaRequest(frame={"damping": {"modes": [1] * MOST_FIELDS}})
    with pytest.raises(InvalidInput, match=r"frame.damping: .* 3,000,000 fields"):
        take_census(request.SerializeToString(), request.DESCRIPTOR)


def test_the_most_messages_pass():
    content = RunIdaRequest(records=[{}]).SerializeToString() * (MOST_MESSAGES - 1)
    assert take_census(content, REQUEST.DESCRIPTOR).messages == MOST_MESSAGES
