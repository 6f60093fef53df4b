import csv
import json
import os
import re
import shutil
import socket
import subprocess
from html.parser import HTMLParser

import pytest

from sidesway.report.elevation import elevation_figure
from sidesway.report.figures import render
from sidesway.report.folder import FILES, load_assessment
from tests.report.conftest import FRAME_NAME, RECORD_NAMES, SECTION_NAME


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def values(self, *names):
        return [attributes[name] for _, attributes in self.tags for name in names if name in attributes]


@pytest.fixture(scope="module")
def page(assessed):
    return Page(assessed / "report.html")


def test_verdicts_come_first_and_then_each_analysis(page):
    order = "verdicts modes stiffness pushover behaviour_factor ida psda records warnings assumptions versions"
    assert page.values("id") == order.split()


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
    assert sentences <= set(page.texts)
    assert "OpenSeesPy" in page.texts


def test_it_refers_to_nothing_outside_itself(page):
    anchors = {f"#{name}" for name in page.values("id")}
    assert all(target in anchors or target.startswith("data:") for target in page.values("src", "href"))
    assert not re.search(r"url\(|@import", "".join(page.texts))


def test_names_stay_text_in_the_page(page):
    assert {FRAME_NAME, SECTION_NAME, *RECORD_NAMES} <= set(page.texts)
    assert "script" not in {tag for tag, _ in page.tags}


def test_names_stay_text_in_the_tables_and_make_no_file(assessed):
    assert {path.name for path in assessed.parent.iterdir()} == {"frame.yaml", "motions", "out"}
    not_asked_for = {"uncertainty.json", "uncertainty.csv", "uncertainty.png", "parameter-effects.csv"}
    assert {path.name for path in assessed.iterdir()} == set(FILES) - not_asked_for
    cells = {
        cell for path in assessed.glob("*.csv") for row in csv.reader(path.read_text().splitlines()) for cell in row
    }
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_names_stay_text_in_the_plots(assessed):
    figure = elevation_figure(load_assessment(assessed).modes.frame)
    # Matplotlib copies each text that it draws into a comment, and raises an error if it takes `$y^$` for a formula.
    assert "$y^$" in render(figure, "svg").decode()


def chromium(page, folder, *flags):
    """The console's messages, and the addresses that the page asked for."""
    program = shutil.which("chromium") or pytest.skip("system program chromium is missing")
    quiet = "gpu", "quic", "background-networking", "component-update", "sync"
    command = [program, "--headless", "--no-first-run", *(f"--disable-{what}" for what in quiet), *flags]
    # No name resolves and no proxy is used, so that nothing leaves this machine, not even the browser's own calls.
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", f"--user-data-dir={folder / 'profile'}"]
    command += ["--enable-logging=stderr", f"--log-net-log={folder / 'net.json'}"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    done = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=200, check=True)
    events = [event.get("params", {}) for event in json.loads((folder / "net.json").read_text())["events"]]
    # The browser's own requests have no initiator; a local page's have the origin "null".
    requests = [event["url"] for event in events if event.get("initiator") == "null"]
    return [line for line in done.stderr.splitlines() if ":CONSOLE" in line], requests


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
