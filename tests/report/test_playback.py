import json
import re

import numpy as np
import pytest

import sidesway
from sidesway.examples import example_text
from sidesway.v1.place_pb2 import PART_KIND_COLUMN
from sidesway.v1.pushover_pb2 import MILESTONE_YIELD
from tests.report.conftest import FRAME_NAME, RECORD_NAMES
from tests.support.commands import run, write_motions
from tests.support.pages import Page, chromium, jargon
from tests.support.portals import HEIGHT, portal, section, shaking

PROBE = """<script>setTimeout(() => {
    const part = (selector) => document.querySelector(selector);
    const played = +part("input").value;
    part(".peak").click();
    const marks = [...document.querySelectorAll(".mark")].filter((mark) => mark.dataset.state).length;
    const columns = part(".frame .column").getAttribute("d");
    part("input").value = 0;
    part("input").dispatchEvent(new Event("input"));
    const early = [...document.querySelectorAll(".mark")].filter((mark) => mark.dataset.state).length;
    console.log(JSON.stringify({played, marks, early, columns}));
}, 1000)</script>"""


@pytest.mark.parametrize("engine", ["compiled", "opensees"])
def test_a_hinge_yields_when_its_moment_first_reaches_its_strength(shared_server, engine):
    frame, strength = portal(section(1e-4, 5e4, area=100)), 5e4
    with sidesway.connect(shared_server) as client:
        response = client.history(
            frame, shaking(), scale=-1.5, histories=True, hinge_histories=True, playback=True, engine=engine
        )
    playback, times = response.playback, np.array(response.histories.times_s)
    yields = [event for event in playback.events if event.milestone == MILESTONE_YIELD]
    assert [event.site.place.kind for event in yields] == [PART_KIND_COLUMN] * 4
    for hinge in response.hinges:
        [event] = [event for event in yields if event.site == hinge.site]
        assert event.time_s == pytest.approx(times[np.argmax(np.abs(hinge.moments_n_m) >= strength)])
    assert np.abs(playback.floors[0].displacements_m).max() / HEIGHT == pytest.approx(response.result.peak_drift_ratio)
    assert np.abs(playback.ground_accelerations_g).max() == pytest.approx(1.5 * np.abs(shaking().accelerations_g).max())


def test_a_long_run_is_thinned_and_keeps_every_storey_s_peak(shared_server):
    frame = sidesway.parse_frame(example_text("braced-4"))
    record = sidesway.record("noise", 0.005, np.random.default_rng(1).normal(0, 0.6, 5000))
    with sidesway.connect(shared_server) as client:
        response = client.history(frame, record, playback=True)
    sways = sidesway.columns(response.playback.floors)["displacements_m"]
    assert sways.shape[1] <= 1500 + 6
    drifts = np.abs(np.diff(sways, axis=0, prepend=0)).max(axis=1) / frame.storey_heights_m
    assert drifts == pytest.approx(response.result.peak_drift_ratios)
    assert any(event.buckled for event in response.playback.events)


def test_it_plays_in_chromium_and_its_frame_at_the_peak_has_the_run_s_drifts(assessed, shared_server, tmp_path):
    [motion] = write_motions(tmp_path / "motions", RECORD_NAMES[:1]).iterdir()
    flags = "--sa=1.5", "--json", "--histories", tmp_path / "steps.csv", "--server", shared_server
    ran = run("history", assessed.parent / "frame.yaml", motion, "--plot", tmp_path / "run.html", *flags)
    page = Page(tmp_path / "run.html")
    assert {FRAME_NAME} <= set(page.shown) and any(text.startswith(RECORD_NAMES[0]) for text in page.shown)
    assert jargon(page) == []
    assert chromium(tmp_path / "run.html", tmp_path, "--dump-dom", "--virtual-time-budget=2000") == ([], [])

    text = re.sub(r'<meta http-equiv="Content-Security-Policy".*', "", (tmp_path / "run.html").read_text("utf-8"))
    (tmp_path / "probed.html").write_text(text + PROBE, "utf-8")
    [message], _ = chromium(tmp_path / "probed.html", tmp_path, "--dump-dom", "--virtual-time-budget=2000")
    seen, response = json.loads(re.search(r"\{.*\}", message)[0]), json.loads(ran.out)
    assert response["playback"]["times_s"][seen["played"]] == pytest.approx(1, abs=0.3)
    assert seen["marks"] > seen["early"] == 0

    # The slope of each column as drawn, from the ground up, less the magnification that the page states.
    stated = re.search(r"magnified (\d+) times", "".join(page.shown))
    columns = np.array(re.findall(r"M([\d.]+),([\d.]+)L([\d.]+),([\d.]+)", seen["columns"]), dtype=float)
    slopes = {foot: (top_x - x) / (foot - top) for x, foot, top_x, top in columns}
    drawn = np.array([slopes[foot] for foot in sorted(slopes, reverse=True)]) / (int(stated[1]) if stated else 1)
    drifts = np.array([floor["drift_ratios"] for floor in response["histories"]["floors"]])
    assert drawn == pytest.approx(drifts[:, np.abs(drifts).max(axis=0).argmax()], abs=2e-5)
    assert np.abs(drawn).max() == pytest.approx(response["result"]["peak_drift_ratio"], rel=2e-3)


def test_only_a_time_history_is_animated(tmp_path):
    assert ".png, .svg or .pdf" in run("pushover", "frame.yaml", "--plot", tmp_path / "run.html").error
