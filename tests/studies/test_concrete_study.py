"""Which records the concrete study takes, and how it compares its frames."""

import sys

import pytest

from sidesway.errors import FileError
from sidesway.v1.behaviour_factor_pb2 import ROUTE_IDA, BehaviourFactorResult
from sidesway.v1.sizing_pb2 import SizeFrameResponse
from studies import command
from studies.concrete.__main__ import main
from studies.concrete.frames import Layout
from studies.concrete.runs import DEFAULTS, NEAREST, Outcome
from studies.concrete.stations import load_stations, missing_stations
from studies.concrete.tables import tables
from tests.support.commands import write_motions


def test_only_the_stations_of_the_study_are_taken(tmp_path):
    ours = ["ALH360.AT2", "RSN139_TABAS_DAY-L1.AT2", "RSN1633_MANJIL_ABBAR--T.AT2"]
    folder = write_motions(tmp_path / "motions", [*ours, "RSN6_IMPVALL.I_I-ELC180.AT2", "MONDAY-1.AT2"])
    records = load_stations([str(folder)])
    assert [record.name for record in records] == ours
    assert missing_stations(records) == ["Pasadena", "Taft"]


def test_without_a_folder_there_is_abbar_alone():
    assert [record.name[-8:] for record in load_stations([])] == ["ABBAR--L", "ABBAR--T"]


def test_a_folder_without_the_stations_is_refused(tmp_path):
    with pytest.raises(FileError, match="no record of the study's stations"):
        load_stations([str(write_motions(tmp_path / "motions", ["other.AT2"]))])
    with pytest.raises(FileError, match="no such file or folder"):
        load_stations([str(tmp_path / "absent")])


def test_the_manual_is_left_alone_when_a_station_is_missing(tmp_path, monkeypatch, capsys):
    """With no frame to run, and a manual that has no such page to read."""
    monkeypatch.setattr("studies.concrete.__main__.LAYOUTS", ())
    monkeypatch.setattr(command, "_ROOT", tmp_path)
    monkeypatch.setattr(sys, "argv", ["concrete", str(write_motions(tmp_path / "motions", ["ABBAR--L.AT2"]))])
    main()
    said = capsys.readouterr().err
    assert "no record of Alhambra, Dayhook, Pasadena, Taft" in said
    assert "Page:" not in said


def test_the_findings_by_hand():
    """The first failure has half the median's R, and the nearest reading doubles that of the infilled frames."""
    sizing, outcomes = SizeFrameResponse(forces={"base_shear_n": 1.0}), []
    for (kind, is_infilled), factor in {(0, False): 6.0, (1, False): 4.5, (0, True): 3.0, (1, True): 2.7}.items():
        for reading, value in ((DEFAULTS, factor), (NEAREST, factor * (1 + is_infilled))):
            first = {"route": ROUTE_IDA, "behaviour_factor": value / 2}
            result = BehaviourFactorResult(factors=[first], spread={"median": value})
            outcomes.append(Outcome(Layout(3, kind), is_infilled, reading, sizing, result))
    found = tables(outcomes, {}, {})
    assert [tuple(row[2:]) for row in found["findings"].rows] == [
        ("-50", "-50", "+0", "+0"),
        ("-40", "-40", "+20", "+20"),
        ("-25",) * 4,
        ("-10",) * 4,
        ("1", "0", "1", "0"),
    ]
    assert list(found["regular"].rows[1]) == ["3T0 infilled", "5.1", "3.0", "1.5", "6.0", "3.0"]
