"""Sets of records whose steps are kept in other files."""

import json
import shutil

import numpy as np
import pytest

from sidesway import FileError, load_records
from sidesway.cli.inputs import Reading
from tests.support.reading import heard, lines, write_files
from tests.support.record_formats import motion

STEPS = {"gm1": 0.02, "gm2": 0.005, "gm3": 0.01}
BACKWARDS = dict(reversed(STEPS.items()))
RECORDS = {f"{name}.txt": lines(motion(seed, 40)) for seed, name in enumerate(STEPS)}


def table(row, top=""):
    return top + "".join(
        row.format(name=n, dt=dt, number=n[-1], ms=dt * 1000, hz=1 / dt) + "\n" for n, dt in BACKWARDS.items()
    )


def times(dt, count=40):
    return lines(np.arange(count) * dt)


LISTS = {
    "names": {"list.dat": table("{name}.txt {dt}")},
    "stems": {"a.csv": table("{dt};{name}").replace(".", ",")},
    "numbers": {"steps.txt": table("{number}\t{dt}")},
    "other suffixes": {"files.txt": table("C:\\set\\{name}.AT2, {dt}, 40")},
    "an index": {"index.csv": table("{number},{name}.txt,0.03,6.7,-118.2,{dt},40", "No,File,PGA,Mw,lon,dt (s),NPTS\n")},
    "an unknown title": {"list.csv": table("{name}.txt,{dt},0.05", "acc_file,h,PGA\n")},
    "milliseconds": {"info.csv": table("{name},{ms}", "record,time step (ms)\n")},
    "rates": {"info.csv": table("{name},{hz}", "Record name,Sampling rate (Hz)\n")},
    "yaml": {"dt.yaml": table("{name}: {dt}")},
    "assignments": {"notes.txt": table("{name}.txt dt={dt}")},
    "parallel": {"a_names.txt": table("{name}.txt"), "a_dts.txt": table("{dt}"), "a_durs.txt": table("0.8")},
    "parallel on a line": {"names.txt": " ".join(BACKWARDS), "dt.txt": ",".join(map(str, BACKWARDS.values()))},
    "in order": {"dts.txt": lines(STEPS.values())},
    "json": {"meta.json": json.dumps(BACKWARDS, indent=1)},
    "json objects": {"meta.json": json.dumps({name: {"dt": dt, "pga": 0.03} for name, dt in BACKWARDS.items()})},
    "json list": {"m.json": json.dumps({"set": [{"file": f"{n}.txt", "dT": dt} for n, dt in BACKWARDS.items()]})},
    "json lists": {"m.json": json.dumps({"names": list(BACKWARDS), "dt": list(BACKWARDS.values())})},
    "json nested": {"m.json": json.dumps({"version": 2, "dt": BACKWARDS})},
    "a file for each": {f"{name}.dt": f"{dt}\n" for name, dt in STEPS.items()},
    "by number alone": {f"DtFile_({name[-1]}).txt": f"{dt}\n" for name, dt in STEPS.items()},
    "times beside": {f"{name}_time.txt": times(dt) for name, dt in STEPS.items()},
    "times below": {f"time/{name}.txt": times(dt) for name, dt in STEPS.items()},
    "a sister folder": {f"../dt/dt_{name}.txt": f"{dt}\n" for name, dt in STEPS.items()},
    "one folder up": {"../time_steps.csv": table("{name},{dt}")},
}


def make(tmp_path, files):
    return write_files(tmp_path / "set" / "acc", RECORDS | files)


def steps_of(records):
    return {record.name.removesuffix(".txt"): record.dt_s for record in records}


@pytest.mark.parametrize("kind", LISTS)
def test_steps_are_found_beside_the_records(tmp_path, kind):
    records, said = heard(load_records, make(tmp_path, LISTS[kind]), unit="g", dt=0.01)
    assert steps_of(records) == STEPS
    assert "the step is taken from" in said
    assert "in place of --dt 0.01" in said


@pytest.mark.parametrize("kind", ["names", "parallel", "json", "times beside"])
@pytest.mark.parametrize("given", ["zip", "every file", "the records"])
def test_however_the_set_is_named(tmp_path, kind, given):
    folder = make(tmp_path, LISTS[kind])
    sources = {
        "zip": [shutil.make_archive(tmp_path / "download", "zip", folder.parent)],
        "every file": sorted(folder.iterdir()),
        "the records": [folder / name for name in RECORDS],
    }
    assert steps_of(heard(load_records, *sources[given], unit="g")[0]) == STEPS


def test_each_folder_keeps_to_its_own_list(tmp_path):
    write_files(tmp_path / "a", RECORDS | {"steps.txt": table("{name} {dt}")})
    write_files(tmp_path / "b", RECORDS | {"steps.txt": table("{name} 0.004")})
    assert [one.dt_s for one in heard(load_records, tmp_path, unit="g")[0]] == [*STEPS.values(), *[0.004] * 3]
    (tmp_path / "b/steps.txt").unlink()
    with pytest.raises(FileError, match="no time step"):
        load_records(tmp_path, unit="g")


def test_a_flag_names_a_list_that_is_not_found(tmp_path):
    folder = str(make(tmp_path, {}))
    write_files(tmp_path, {"far/away.txt": table("{name} {dt}"), "far/other.txt": "kobe 0.01\ntabas 0.02\n"})
    with pytest.raises(FileError, match="--steps"):
        Reading().load([folder])
    assert steps_of(heard(Reading(steps=(tmp_path / "far/away.txt",)).load, [folder])[0]) == STEPS
    with pytest.raises(FileError, match="none of these records"):
        load_records(folder, steps=tmp_path / "far/other.txt")


def test_the_user_overrules_a_list(tmp_path):
    records, said = heard(load_records, make(tmp_path, LISTS["names"]), unit="g", dt={"gm2": 0.04})
    assert steps_of(records) == STEPS | {"gm2": 0.04}
    assert "list.dat gives a step of 0.005 s, but --dt 0.04 is used" in said


@pytest.mark.parametrize(
    "files",
    [
        {"dts.txt": "0.02\n0.005\n0.01\n0.01\n"},
        {"dts.txt": "gm1 0.02\ngm2 0.005\n"},
        {"dts.txt": table("{name} {dt}"), "dts_old.txt": table("{name} 0.004")},
        {"dts.txt": table("{name} {dt} 0.03")},
        {"dts.txt": "These were resampled.\nMost have dt = 0.02 s.\nAsk us about the others.\n"},
    ],
)
def test_a_list_that_leaves_doubt_is_named(tmp_path, files):
    folder = make(tmp_path, files)
    with pytest.raises(FileError, match=r"dts\.txt.*--dt FILE=S"):
        load_records(folder, unit="g")
    assert any(
        "dts.txt" in line and "--dt" in line for line in heard(load_records, folder, unit="g", dt=0.01)[1].split("\n")
    )


def test_times_of_another_length_are_refused(tmp_path):
    with pytest.raises(FileError, match=r"40 points, but gm1_time\.txt is for 60"):
        load_records(make(tmp_path, {f"{name}_time.txt": times(dt, 60) for name, dt in STEPS.items()}))


def test_an_index_gives_units_and_names_its_other_columns(tmp_path):
    index = table("{name},{dt},m/s2,2.5", "file,dt,units,scale factor\n")
    records, said = heard(load_records, make(tmp_path, {"index.csv": index}))
    assert np.abs(records[0].accelerations_g).max() == pytest.approx(0.3 / 9.80665, rel=1e-5)
    assert "not used: scale factor" in said


def test_an_index_marks_verticals_and_a_readme_is_quoted(tmp_path):
    others = {"index.csv": "file,component\ngm1.txt,NS\ngm2.txt,UD\n", "README": "Notes\nAll records are in m/s2.\n"}
    records, said = heard(load_records, make(tmp_path, others), dt=0.01)
    assert list(steps_of(records)) == ["gm1", "gm3"]
    assert "'All records are in m/s2.'" in said


def test_a_list_of_peaks_is_not_taken_for_steps(tmp_path):
    with pytest.raises(FileError, match="no time step"):
        load_records(make(tmp_path, {"pga.txt": table("{name} 0.05"), "x.txt": table("{name} 0.0731")}))


def test_an_index_a_dead_record_and_a_folder_of_velocities_are_left_out(tmp_path):
    index = "RSN,Mw,epsilon\n" + "".join(f"{7 * n},{6 + n / 50},{(-1) ** n * 0.4}\n" for n in range(1, 45))
    others = {"selection.csv": index, "dead.txt": "0.0\n" * 40, "../vel/gm1.txt": lines(motion(9, 40))}
    records, said = heard(load_records, make(tmp_path, others).parent, unit="g", dt=0.01)
    assert list(steps_of(records)) == list(STEPS)
    assert all(text in said for text in ("selection.csv", "dead.txt: a dead channel", "it holds velocity"))
