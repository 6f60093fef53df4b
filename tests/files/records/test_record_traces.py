"""SLIST, TSPAIR, SAC and miniSEED, as ObsPy itself writes them."""

import warnings

import numpy as np
import pytest

from sidesway import FileError, load_records
from tests.support.reading import heard
from tests.support.record_formats import motion

with warnings.catch_warnings(action="ignore"):
    obspy = pytest.importorskip("obspy")

A = motion(count=300)
SI = A * 9.80665


def trace(values=SI, channel="HNE", unit="M/S**2", start=0, **sac):
    header = {"channel": channel, "station": "AAA", "delta": 0.005, "ascii": {"unit": unit}}
    return obspy.Trace(
        values, header | {"starttime": obspy.UTCDateTime(2019, 3, 4) + start} | ({"sac": sac} if sac else {})
    )


@pytest.fixture
def written(tmp_path):
    def write(form, *traces):
        obspy.Stream(list(traces)).write(str(tmp_path / "trace"), format=form)
        return tmp_path / "trace"

    return write


@pytest.mark.parametrize("form", ["SLIST", "TSPAIR", "MSEED"])
def test_three_components(written, form):
    path = written(form, trace(SI / 3, "HNZ"), trace(), trace(-SI / 2, "HNN"))
    records, said = heard(load_records, path, unit="m/s2" if form == "MSEED" else None)
    assert [(record.name, record.dt_s) for record in records] == [("trace:HNE", 0.005), ("trace:HNN", 0.005)]
    assert [*records[0].accelerations_g, *records[1].accelerations_g] == pytest.approx([*A, *(-A / 2)])
    assert "trace:HNZ: vertical" in said


@pytest.mark.parametrize("form", ["SAC", "SACXY"])
def test_sac_needs_its_unit_unless_it_is_in_nanometres(written, form):
    with pytest.raises(FileError, match="--unit"):
        load_records(written(form, trace()))
    for path, unit in ((written(form, trace()), "m/s2"), (None, None)):
        (record,), _ = heard(load_records, path or written(form, trace(SI * 1e9, idep=8)), unit=unit)
        assert record.dt_s == 0.005
        assert record.accelerations_g == pytest.approx(A, abs=1e-6)


COUNTS = np.round(SI * 4000).astype("int32")


@pytest.mark.parametrize(
    ("form", "traces", "message"),
    [
        ("MSEED", [trace(COUNTS)], "raw counts"),
        ("SAC", [trace(COUNTS)], "raw counts"),
        ("SLIST", [trace(COUNTS, unit="")], "raw counts"),
        ("TSPAIR", [trace(unit="Counts")], "raw counts"),
        ("SLIST", [trace(unit="M/S")], "velocity"),
        ("SAC", [trace(idep=7)], "velocity"),
        ("MSEED", [trace(), trace(start=60)], "2 pieces"),
        ("SLIST", [trace(), trace(start=60)], "2 pieces"),
    ],
)
def test_refusals(written, form, traces, message):
    with pytest.raises(FileError, match=message):
        load_records(written(form, *traces), unit="m/s2")


@pytest.mark.parametrize("form", ["SAC", "MSEED", "SLIST"])
def test_a_file_cut_short_is_refused(written, form):
    path = written(form, trace(np.tile(SI, 5)))
    path.write_bytes(path.read_bytes()[:-700])
    with pytest.raises(FileError, match="Fetch it again"):
        load_records(path, unit="m/s2")
