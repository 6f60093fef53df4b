"""What a release wrote still opens, whole."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

from google.protobuf.json_format import MessageToDict

import sidesway
from tests.support.commands import serving
from tools.interface import run
from tools.release import engine_source

MARK = 0.0777


def as_saved(message):
    return MessageToDict(message, preserving_proto_field_name=True)


def test_frame_files_mean_what_they_meant(release):
    paths = sorted((release / "frames").glob("*.yaml"))
    assert paths
    for path in paths:
        assert as_saved(sidesway.load_frame(path)) == json.loads(path.with_suffix(".json").read_text())["result"]
    assert sidesway.load_frame(release / "assessment/analysed-frame.yaml") == sidesway.load_frame(
        release / "frame.yaml"
    )


def test_every_saved_result_opens_with_every_value(release):
    paths = [path for path in (release / "assessment").glob("*.json") if path.name != "assessment.json"]
    assert len(paths) >= 7
    for path in paths:
        saved, result = json.loads(path.read_text("utf-8")), sidesway.load_result(path)
        assert (result.DESCRIPTOR.full_name, as_saved(result)) == (saved["type"], saved["result"])


def test_a_saved_ida_opens_from_json_and_from_csv(release):
    def points(ida):
        runs = ((curve.record, run) for curve in ida.curves for run in curve.runs)
        return ida.period_s, [(name, run.sa_g, run.result.peak_drift_ratio, run.result.outcome) for name, run in runs]

    saved = sidesway.load_result(release / "assessment/ida.json")
    assert sidesway.load_ida(release / "assessment/ida.json") == saved
    assert points(sidesway.load_ida(release / "assessment/ida.csv")) == points(saved)


def test_an_assessment_gives_its_report_and_its_columns_again(release, tmp_path):
    folder = shutil.copytree(release / "assessment", tmp_path / "out", ignore=shutil.ignore_patterns("*.csv"))
    run("report", folder)
    assert "two-storey-hinges" in (folder / "report.html").read_text("utf-8")
    for path in (release / "assessment").glob("*.csv"):
        then, now = (table.read_text().splitlines()[0].split(",") for table in (path, folder / path.name))
        assert set(then) <= set(now), path.name


def stored_runs(path):
    with closing(sqlite3.connect(path)) as database:
        return dict(database.execute("SELECT key, value FROM runs"))


def mark_runs(path):
    """Gives every stored run a drift that shows if it is served, sealed as the release sealed it."""
    with closing(sqlite3.connect(path)) as database, database:
        for key, value in stored_runs(path).items():
            result = sidesway.RunResult.FromString(value[16:])
            result.peak_drift_ratio = MARK
            content = result.SerializeToString()
            sealed = hashlib.sha256(key + content).digest()[:16] + content
            database.execute("UPDATE runs SET value = ? WHERE key = ?", (sealed, key))


def test_the_run_store_opens_and_serves_no_run_of_another_engine(release, tmp_path):
    store = shutil.copy(release / "runs.sqlite", tmp_path)
    mark_runs(store)
    before = stored_runs(store)
    frame, records = sidesway.load_frame(release / "frame.yaml"), sidesway.load_records(release / "motions")
    with serving(tmp_path, "--workers=1", f"--store={tmp_path}") as address, sidesway.connect(address) as client:
        ida = client.ida(frame, records, levels_g=[0.3, 1], check_runs=0)
    drifts = [run.result.peak_drift_ratio for curve in ida.curves for run in curve.runs]
    assert len(drifts) == len(before) == 6
    assert MARK not in drifts or engine_source() == (release / "engine.sha256").read_text().strip()
    after = stored_runs(store)
    assert before.items() <= after.items()
    assert len(after) == len(before) + sum(drift != MARK for drift in drifts)
