import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.errors import FileError, SideswayWarning
from sidesway.files.records import load_records
from tests.support import record_formats as formats
from tests.support.file_forms import damages, encodings
from tests.support.record_formats import FORMATS, motion

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.errors.SideswayWarning")

PRINTED = 6e-5  # in g: half the last digit of the coarsest layout
WITHOUT_A_PEAK = (formats.peer, formats.peer_west1, formats.bhrc, formats.slist, formats.usc)


def test_every_real_channel_has_its_step_length_and_peak(data):
    rows = list(csv.DictReader((data / "records/formats.csv").read_text().splitlines()))
    assert len(rows) > 40
    for file in {row["file"] for row in rows}:
        path, expected = data / "records/formats" / file, [row for row in rows if row["file"] == file]
        unit = "m/s2" if "eqsig" in file else None
        records = load_records(path, components="all", unit=unit)
        for record, row in zip(records, expected, strict=True):
            assert record.name.startswith(path.name)
            assert (record.dt_s, len(record.accelerations_g)) == (float(row["dt_s"]), int(row["npts"])), file
            assert np.abs(record.accelerations_g).max() == pytest.approx(float(row["pga_computed_g"]), rel=1e-5)


def test_the_real_verticals_are_told_from_the_horizontals(data):
    verticals = load_records(data / "records/formats", components="vertical")
    assert sorted(record.name.rpartition(":")[2][-11:] for record in verticals) == sorted(
        ["U-D", "V2", "up", ".--.acc.V2c", "UP", "UP", "Up", "UP"]
    )


@pytest.mark.parametrize("write", FORMATS)
@settings(max_examples=12)
@given(seed=st.integers(0, 999), count=st.integers(30, 300), peak=st.floats(0.05, 1), encode=encodings())
def test_what_is_written_reads_back(saved, write, seed, count, peak, encode):
    values = motion(seed, count, peak)
    for record in load_records(saved(encode(write(values)), "no-extension")):
        assert record.dt_s == 0.01
        assert record.accelerations_g == pytest.approx(values, abs=PRINTED)


@pytest.mark.parametrize("write", FORMATS)
@settings(max_examples=60)
@given(damage=damages())
def test_damage_gives_our_error_or_the_right_numbers(saved, write, damage):
    values = motion(count=120)
    try:
        records = load_records(saved(damage(write(values).encode())))
    except FileError:
        return
    for record in records:
        assert record.dt_s == 0.01
        assert record.accelerations_g == pytest.approx(values, abs=PRINTED)


@pytest.mark.parametrize("write", [formats.peer, formats.itaca, formats.smc, formats.dyna, formats.knet])
@pytest.mark.parametrize("lost", [2, 4])
def test_a_cut_within_the_last_number_is_noticed(saved, write, lost):
    with pytest.raises(FileError, match="truncated"):
        load_records(saved(write(motion())[:-lost]))


def test_a_truncated_file_states_both_counts(saved):
    with pytest.raises(FileError, match=r"cut\.AT2: the header states 200 points but 100 follow.*truncated"):
        load_records(saved("".join(formats.peer(motion()).splitlines(keepends=True)[:24]), "cut.AT2"))


def test_more_values_than_stated_are_refused_unless_they_are_padding(saved):
    text = formats.peer(motion(count=198))
    assert len(load_records(saved(text + " 0.0 0.0\n"))[0].accelerations_g) == 198
    with pytest.raises(FileError, match="198 points but 200 follow"):
        load_records(saved(text + " 0.1 0.0\n"))


@pytest.mark.parametrize("write", [f for f in FORMATS if f not in WITHOUT_A_PEAK])
def test_data_that_miss_the_stated_peak_are_refused(saved, write, monkeypatch):
    block, values = formats.block, motion()
    halved = lambda numbers, *form: block(numbers // 2 if numbers.dtype == int else numbers / 2, *form)  # noqa: E731
    monkeypatch.setattr(formats, "block", lambda n, *form: (halved if len(n) >= len(values) else block)(n, *form))
    with pytest.raises(FileError, match="states a peak of"):
        load_records(saved(write(values)))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (formats.peer(motion(), kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), "velocity"),
        (formats.peer(motion(), kind="DISPLACEMENT TIME SERIES IN UNITS OF CM"), "displacement"),
        (formats.dyna(motion(), kind="VELOCITY"), "velocity"),
        (formats.dyna(motion(), kind="ACCELERATION RESPONSE SPECTRUM"), "a spectrum"),
        (formats.smc(motion(), kind="4 DISPLACEMENT"), "displacement"),
    ],
    ids=range(5),
)
def test_other_motions_are_refused_by_name(saved, text, kind):
    with pytest.raises(FileError, match=f"it holds {kind}, not ground acceleration"):
        load_records(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        *(formats.peer(motion(), name) for name in ("UP", "DWN", "V", "V1", "UD", "HNZ", "UP (USGS STATION 1)")),
        formats.dyna(motion(), "HGZ"),
        formats.knet(motion(), "U-D"),
        formats.knet(motion(), "6"),
        formats.smc(motion(), tilt=180),
    ],
    ids=range(11),
)
def test_a_vertical_is_taken_only_when_asked_for(saved, text):
    with pytest.raises(FileError, match=r"No horizontal record.*vertical component"):
        load_records(saved(text))
    assert len(load_records(saved(text), components="vertical")) == 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (formats.csmip_v1(motion()), "uncorrected"),
        (formats.geonet(motion(), corrected=False), "uncorrected"),
        (formats.knet(motion(), "2"), "borehole"),
        (formats.cosmos(motion(), station_type=10), "on a structure"),
        (formats.smc(motion(), _19=1), "on a structure"),
        (formats.smc(motion(), _18=1), "flagged a problem"),
    ],
    ids=range(6),
)
def test_data_to_be_careful_with_are_warned_of(saved, text, warning):
    with pytest.warns(SideswayWarning, match=warning):
        load_records(saved(text))


@pytest.mark.parametrize("write", [formats.smc, formats.csmip_pairs])
def test_film_digitised_at_uneven_times_is_interpolated(saved, write):
    times = np.cumsum(np.append(0, np.random.default_rng(0).integers(2, 9, 400))) / 1000
    with pytest.warns(SideswayWarning, match="interpolated to 0.005 s"):
        (record,) = load_records(saved(write(0.3 * np.sin(6 * times), times)))
    even = 0.005 * np.arange(len(record.accelerations_g))
    assert even[-1] == pytest.approx(times[-1], abs=0.005)
    assert record.accelerations_g == pytest.approx(0.3 * np.sin(6 * even), abs=2e-4)


def test_a_cosmos_vertical_may_be_marked_in_the_azimuth_relative_to_the_structure(saved):
    text = formats.cosmos(motion()).replace("     400    -999", "    -999     400")
    assert [record.name for record in load_records(saved(text))] == ["file.txt:90"]


@pytest.mark.parametrize("kind", ["*", "0 UNKNOWN"])
def test_an_smc_file_that_does_not_say_what_it_holds_is_refused(saved, kind):
    with pytest.raises(FileError, match="SMC file does not say what it holds"):
        load_records(saved(formats.smc(motion(), kind=kind)))


def test_a_peer_file_in_another_unit_is_converted(saved):
    text = formats.peer(motion() * formats.GAL, kind="ACCELERATION TIME SERIES IN UNITS OF CM/S/S")
    assert load_records(saved(text))[0].accelerations_g == pytest.approx(motion(), abs=1e-7)
