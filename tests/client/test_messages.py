"""Python values into messages, and messages into arrays."""

import inspect
import re
from typing import Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import arrays

import sidesway
from sidesway.building import enum_names
from sidesway.v1 import service_pb2
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_AVERAGE_SA, RunIdaRequest
from sidesway.v1.modes_pb2 import Mode
from tests.support.processes import ROOT

# The manual's table of methods says which RPC each one calls.
METHODS = re.findall(
    r"^\| `(\w+)\(.*?\[`(\w+)Request`\]", (ROOT / "docs/how-to/python-client.md").read_text("utf-8"), re.M
)
RPCS = service_pb2.DESCRIPTOR.services_by_name["SideswayService"].methods_by_name


def test_the_manual_has_a_method_for_every_rpc():
    assert sorted(rpc for _, rpc in METHODS) == sorted(RPCS)


@pytest.mark.parametrize(("name", "rpc"), METHODS)
def test_both_clients_take_every_field_of_the_request(name, rpc):
    method = getattr(sidesway.Client, name)
    assert inspect.signature(method) == inspect.signature(getattr(sidesway.AsyncClient, name))
    hints = get_type_hints(method)
    keywords = get_type_hints(get_args(hints.pop("options"))[0])
    fields = RPCS[rpc].input_type.fields_by_name
    assert {*hints, *keywords} - {"return", "on_run", "on_event", "timeout"} == set(fields)
    for keyword, hint in keywords.items():
        if keyword != "timeout" and (enum := fields[keyword].enum_type):
            assert choices(hint) == {name for number, name in enum_names(enum).items() if number}


def choices(hint):
    return set(get_args(hint)) if get_origin(hint) is Literal else {x for part in get_args(hint) for x in choices(part)}


def test_every_public_name_exists():
    assert all(getattr(sidesway, name).__name__ == name for name in sidesway.__all__)
    assert not hasattr(sidesway, "invented")


@given(arrays(np.float64, 9) | arrays(np.float32, 9) | arrays(">f8", 9) | arrays(np.int16, 9))
def test_an_array_comes_back_as_it_went_in(values):
    record = sidesway.record("any", 0.01, values[::-2])
    np.testing.assert_array_equal(sidesway.arrays(record)["accelerations_g"], values[::-2])


def test_dicts_short_names_and_lone_values_build_a_request():
    built = sidesway.build(
        RunIdaRequest, intensity_measure="Average-Sa", levels_g=0.5, period_s=None, settings={"early_stop": False}
    )
    assert built == RunIdaRequest(
        intensity_measure=INTENSITY_MEASURE_AVERAGE_SA, levels_g=[0.5], settings={"early_stop": False}
    )


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"frame": "office.yaml"}, "frame", "load_frame"),
        ({"records": "motions/"}, "records[0]", "load_records"),
        ({"levels_g": np.ones((9, 2))}, "levels_g", "one dimension"),
        ({"levels_g": "0.1,0.2"}, "levels_g", "str"),
        ({"levels_g": np.ma.masked_greater([0.1, 9.0], 1)}, "levels_g", "cannot take"),
        ({"levels_g": np.array([1j])}, "levels_g", "cannot take"),
        ({"intensity_measure": "pgv"}, "intensity_measure", "sa_t1, pga"),
        ({"hunt_and_fill": {"max_run": 3}}, "hunt_and_fill.max_run", "max_runs"),
        ({"hunt_and_fill": {"max_runs": 2.5}}, "hunt_and_fill.max_runs", "float"),
        ({"settings": {"early_stop": "no"}}, "settings.early_stop", "str"),
    ],
)
def test_a_wrong_value_is_named(fields, field, words):
    with pytest.raises(sidesway.InvalidInputError, match=words) as error:
        sidesway.build(RunIdaRequest, **fields)
    assert error.value.field == field


def test_rows_become_columns_and_what_is_unset_is_not_zero():
    first = sidesway.IdaRun(record="a", result={"outcome": "OUTCOME_COLLAPSED", "peak_drift_ratios": [0.1, 0.2]})
    second = sidesway.IdaRun(record="b", result={"ultimate_ratio": 0, "peak_drift_ratios": [0.3]})
    table = sidesway.columns([first, second])
    assert table["record"].tolist() == ["a", "b"]
    assert table["result.outcome"].tolist() == ["collapsed", "unspecified"]
    np.testing.assert_array_equal(table["result.ultimate_ratio"], [np.nan, 0])
    np.testing.assert_array_equal(table["result.peak_drift_ratios"], [[0.1, 0.2], [0.3, np.nan]])
    assert sidesway.columns([]) == {}
    with pytest.raises(sidesway.InvalidInputError):
        sidesway.columns([first, Mode()])
