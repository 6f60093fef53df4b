import json

import pytest

import sidesway
from sidesway.files.frames import dump_frame
from sidesway.v1.section_pb2 import Section
from tests.support.commands import POWER_LAW, run
from tests.support.steel import rolled


def test_an_assessment_reports_the_weaker_direction(here, motions):
    frame = sidesway.load_frame("frame.yaml")
    frame.sections["brace"].CopyFrom(Section(**rolled("HEA100")))
    frame.braces.add(section="brace", bays=[1])
    (here / "frame.yaml").write_text(dump_frame(frame))
    flags = ("--levels", "0.1", "--engine", "compiled", "--out", "out")
    ran = run("assess", "frame.yaml", motions / "a.AT2", *POWER_LAW, *flags)
    assert ran.status == 0, ran.err
    assert "Pushed to the left; to the right, the peak is" in " ".join(ran.out.split())


def test_a_negative_sa_reverses_the_record(here, motions):
    forward, back = (
        json.loads(run("history", "frame.yaml", motions / "a.AT2", f"--sa={sa}", "--json").out) for sa in (0.2, -0.4)
    )
    assert back["scale"] == pytest.approx(-2 * forward["scale"])
    assert "not both" in run("history", "frame.yaml", motions / "a.AT2", "--sa", "1", "--scale", "2").error
