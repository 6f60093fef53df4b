import csv
import re
import shutil
import socket

import pytest

from sidesway.examples import example_text
from sidesway.report.elevation import elevation_figure
from sidesway.report.figures import render
from sidesway.report.folder import FILES, load_assessment
from sidesway.report.plain import Plain
from tests.report.conftest import AUTHOR, FRAME_NAME, RECORD_NAMES, RELEASED, SECTION_NAME
from tests.support.commands import POWER_LAW, run, write_motions
from tests.support.pages import Page, chromium, jargon


@pytest.fixture(scope="module")
def page(assessed):
    return Page(assessed / "report.html")


def test_verdicts_come_first_and_then_each_analysis(page):
    body, appendix = (
        "modes stiffness pushover behaviour_factor ida psda",
        "assumptions members methods records versions",
    )
    assert [
        name for name in page.values("id") if name != "warnings"
    ] == f"verdicts deformation run {body} {appendix}".split()


def test_it_has_no_field_name_flag_or_backtick(page):
    assert jargon(page, *RECORD_NAMES, AUTHOR) == []


def test_the_verdicts_give_r_and_the_risk_of_collapse(page, assessed):
    saved = load_assessment(assessed)
    after = lambda topic: page.texts[page.texts.index(topic) + 1]  # noqa: E731
    assert float(after("R by pushover")) == pytest.approx(saved.behaviour_factor.factors[0].behaviour_factor, rel=5e-3)
    percent = 100 * saved.psda.limit_states[-1].probability_in_50_years
    assert float(after("Collapse").removesuffix(" % in 50 years").lstrip("≤ ")) == pytest.approx(percent, rel=0.05)


def test_every_assumption_and_warning_is_there(page, assessed):
    saved = load_assessment(assessed)
    results = saved.modes, saved.stiffness, saved.pushover, saved.behaviour_factor, saved.ida, saved.psda, saved.records
    sentences = {sentence for result in results for sentence in (*result.assumptions, *result.warnings)}
    assert len(sentences) > 10
    # This frame is not concrete, so the regression for R is left out with what is said of it.
    assert {Plain(RECORD_NAMES)(each) for each in sentences if "regression estimate" not in each} <= set(page.texts)
    assert "egression" not in "".join(page.shown)
    assert "OpenSeesPy" in page.texts


def test_it_refers_to_nothing_outside_itself(page):
    anchors = {f"#{name}" for name in page.values("id")}
    assert all(target in anchors or target.startswith("data:") for target in page.values("src", "href"))
    assert not re.search(r"url\(|@import", "".join(page.texts))


def test_names_stay_text_in_the_page(page):
    assert {FRAME_NAME, SECTION_NAME, AUTHOR, *RECORD_NAMES} <= set(page.texts)
    assert [tag for tag, _ in page.tags].count("script") == 1  # the player's


def test_names_stay_text_in_the_tables_and_make_no_file(assessed):
    assert {path.name for path in assessed.parent.iterdir()} == {"frame.yaml", "motions", "out"}
    not_asked_for = {"uncertainty.json", "uncertainty.csv", "uncertainty.png", "parameter-effects.csv"}
    assert {path.name for path in assessed.iterdir()} == set(FILES) - not_asked_for
    cells = {
        cell for path in assessed.glob("*.csv") for row in csv.reader(path.read_text().splitlines()) for cell in row
    }
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_the_embedded_run_is_the_last_survivor_of_the_middle_record(assessed):
    saved = load_assessment(assessed)
    middle = sorted(saved.ida.curves, key=lambda curve: curve.capacities[-1].sa_g)[1]
    [own] = [run for run in middle.runs if run.sa_g == middle.capacities[-1].sa_g]
    assert (saved.run.playback.record, saved.run.scale) == (middle.record, own.scale)
    assert saved.run.result.peak_drift_ratios == pytest.approx(own.result.peak_drift_ratios, rel=0.01)


def test_page_one_stands_alone_for_a_steel_frame_whose_hazard_is_at_another_period(shared_server, tmp_path):
    (tmp_path / "frame.yaml").write_text(example_text("steel-4"))
    motions = write_motions(tmp_path / "motions", ["a.AT2", "b.AT2"])
    flags = "--hazard-period=0.5", "--design-shear=92 kip", "--project=Mill Street", "--max-runs=5", "--check-runs=1"
    ran = run(
        "assess", tmp_path / "frame.yaml", motions, *POWER_LAW, *flags, "--out", tmp_path, "--server", shared_server
    )
    assert ran.status == 0, ran.err
    saved, page = load_assessment(tmp_path), Page(tmp_path / "report.html")
    assert saved.ida.period_s == 0.5
    assert saved.pushover.overstrength == pytest.approx(saved.pushover.peak_base_shear_n / (92 * 4448.222))
    assert saved.modes.frame.floor_leaning_loads_n[0] == pytest.approx(693.45 * 4448.222)
    first = " ".join(page.shown[: page.shown.index("How the frame deforms")])
    wanted = "Mill Street|W24x103|A992|scaled by Sa at 0.5 s|% interval|is needed|against 0.|OpenSeesPy repeated"
    assert [words for words in wanted.split("|") if words not in first] == []
    assert "fewer than 7 records" in first
    assert "Beam connections: reduced beam sections" in first
    assert jargon(page) == []


def test_a_report_of_the_first_release_has_no_jargon_and_takes_a_checker(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "old")
    assert run("report", folder, "--checker", "The checker").status == 0
    page = Page(folder / "report.html")
    assert jargon(page) == []
    assert {"The checker", "Drift, 2,475-year earthquake"} <= set(page.shown)


def test_names_stay_text_in_the_plots(assessed):
    figure = elevation_figure(load_assessment(assessed).modes.frame)
    # Matplotlib copies each text that it draws into a comment, and raises an error if it takes `$y^$` for a formula.
    assert "$y^$" in render(figure, "svg").decode()


def test_chromium_prints_it_with_no_console_message_and_no_request(assessed, tmp_path):
    assert chromium(assessed / "report.html", tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}") == ([], [])
    assert 4 < len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) < 16


def test_it_fits_a_phone_and_that_check_would_see_an_error_or_a_request(assessed, tmp_path):
    """The page is framed, because Chromium's window is never narrower than 500 pixels."""
    text = re.sub(r'<meta http-equiv="Content-Security-Policy".*', "", (assessed / "report.html").read_text("utf-8"))
    probe = """<script>onload = () => console.error(
        "width", document.documentElement.scrollWidth, [...document.images].filter(i => i.naturalWidth).length
    )</script>"""
    (tmp_path / "phone.html").write_text('<iframe src="probed.html" width="360" height="700"></iframe>')
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        picture = f"http://127.0.0.1:{own.getsockname()[1]}/x.png"
        (tmp_path / "probed.html").write_text(f'{text}<img src="{picture}">{probe}', "utf-8")
        messages, requests = chromium(tmp_path / "phone.html", tmp_path, "--dump-dom")
    width, pictures = map(int, re.search(r"width (\d+) (\d+)", "".join(messages)).groups())
    assert width <= 360
    assert pictures == len(list(assessed.glob("*.png")))
    assert requests == [picture]
