"""The choice of engine through real servers: with both engines, without OpenSeesPy, and with a law that is wrong."""

import json
import logging
import os
import shutil
from pathlib import Path

import pytest

import sidesway_server
from sidesway.report.folder import load_assessment
from sidesway.v1 import engine_pb2 as pb
from sidesway_server.procedures.engines import COMPILING
from tests.client.conftest import connected
from tests.support.commands import FRAMES, POWER_LAW, run
from tests.support.jobs import small_frame, suite
from tests.support.processes import Server

pytestmark = pytest.mark.usefixtures("here")
CONNECTION = "connection", "--beam=IPE400", "--column=HEB400", "--grade=S235", "--drifts=0.01"


def result(*arguments):
    ran = run(*arguments, "--json")
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


def before_the_path(folder):
    return os.pathsep.join(filter(None, (str(folder), os.environ.get("PYTHONPATH"))))


@pytest.mark.parametrize(
    ("command", "usual"),
    [
        (("modes", "frame.yaml"), "OPENSEES"),
        (("stiffness", "frame.yaml"), "OPENSEES"),
        (("pushover", "frame.yaml", "--roof-drift=0.01"), "OPENSEES"),
        (("size", FRAMES.parent / "release/0.1.0/plan.yaml"), "OPENSEES"),
        (CONNECTION, "OPENSEES"),
        (("behaviour-factor", "frame.yaml"), "OPENSEES"),
        (("history", "frame.yaml", "a.AT2"), "COMPILED"),
        (("ida", "frame.yaml", "a.AT2", "--levels=0.5"), "COMPILED"),
        (("uncertainty", "frame.yaml", "a.AT2", "--samples=2", "--max-runs=2"), "COMPILED"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_every_command_takes_an_engine_and_says_which_ran(command, usual, motions):
    shutil.copy(motions / "a.AT2", ".")
    other = {"OPENSEES": "COMPILED", "COMPILED": "OPENSEES"}[usual]
    assert result(*command)["engine"] == f"ENGINE_{usual}"
    assert result(*command, "--engine", other.lower())["engine"] == f"ENGINE_{other}"


def test_the_behaviour_factor_is_checked_too(motions):
    ran = run("behaviour-factor", "frame.yaml", motions / "a.AT2", "--check-runs", 1, "--assumptions")
    assert "OpenSeesPy repeated 1 of its runs" in ran.out and "past the 5 %" not in ran.err
    assert "The pushover ran on OpenSeesPy, and the time histories on the compiled engine." in ran.err


def test_a_whole_assessment_needs_no_opensees(motions, tmp_path):
    (tmp_path / "openseespy.py").write_text("raise ImportError('There is no wheel for this processor')")
    with Server("--workers=1", "--no-store", PYTHONPATH=before_the_path(tmp_path)) as server:
        ran = run("assess", "frame.yaml", motions, *POWER_LAW, "--out=out", "--server", server.address)
        refused = run("modes", "frame.yaml", "--engine=opensees", "--server", server.address)
    assert ran.status == 0, ran.err
    saved = load_assessment(Path("out"))
    analyses = saved.modes, saved.stiffness, saved.pushover, saved.behaviour_factor, saved.ida
    assert {each.engine for each in analyses} == {pb.ENGINE_COMPILED}
    assert all(any("no wheel" in sentence for sentence in each.assumptions) for each in analyses)
    assert saved.ida.engine_check.verdict == pb.CHECK_VERDICT_IMPOSSIBLE and "could not be checked" in ran.out
    assert "--engine: OpenSeesPy does not load" in refused.error and "no wheel" in refused.error


def test_a_caller_hears_of_compiling_while_it_waits_and_other_work_does_not_wait(tmp_path):
    class Heard(Exception):
        pass

    class Listener(logging.Handler):
        def emit(self, record):
            raise Heard(record.getMessage())

    logging.getLogger("sidesway").addHandler(listener := Listener())
    try:
        with Server("--workers=1", "--no-store", SIDESWAY_ENGINE_CACHE=str(tmp_path / "empty")) as server:
            for flavour in ("sync", "async"):
                with connected(flavour, server.address) as client:
                    assert client.modes(small_frame()).modes
                    with pytest.raises(Heard, match=COMPILING):
                        client.history(small_frame(), suite(1)[0])
                    with pytest.raises(Heard, match=COMPILING):
                        client.ida(small_frame(), suite(1))
    finally:
        logging.getLogger("sidesway").removeHandler(listener)


def test_a_law_that_is_wrong_makes_the_check_warn(motions, tmp_path):
    """In a copy of the server whose hinges yield too soon. It is not compiled, which would take longer than the run."""
    source = shutil.copytree(Path(sidesway_server.__file__).parent, tmp_path / "source/sidesway_server")
    law, right = source / "engine/compiled/laws/imk.py", "moment, slope = rising + hardening * rotation"
    assert right in law.read_text("utf-8")
    law.write_text(law.read_text("utf-8").replace(right, right.replace("rising", "0.6 * rising")), "utf-8")
    command = "ida", "frame.yaml", motions / "a.AT2", "--levels=0.9"
    settings = {"PYTHONPATH": before_the_path(source.parent), "NUMBA_DISABLE_JIT": "1"}
    with Server("--workers=1", "--no-store", SIDESWAY_ENGINE_CACHE=str(tmp_path / "cache"), **settings) as server:
        wrong = run(*command, "--server", server.address)
    assert wrong.status == 0 and "Warning: The compiled engine ran" in wrong.err and "--engine opensees" in wrong.err
    assert result(*command)["engine_check"]["verdict"] == "CHECK_VERDICT_AGREES"
