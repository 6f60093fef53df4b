import json

import pytest

from sidesway.report.folder import load_assessment
from sidesway.report.wording import storey_names
from tests.report.conftest import FRAME_NAME, RELEASED
from tests.support.commands import run
from tests.support.pages import Page, chromium, jargon


def test_a_released_assessment_is_compared_with_a_new_one_and_names_stay_text(assessed, tmp_path):
    ran = run("compare", RELEASED, assessed, "--out", tmp_path / "both.html", "--csv")
    assert [row["frame"] for row in ran.rows] == ["two-storey-hinges", FRAME_NAME]
    then = json.loads((RELEASED / "psda.json").read_text())["result"]["limit_states"][-1]["annual_rate"]
    assert ran.column("annual_rate_collapse") == [then, load_assessment(assessed).psda.limit_states[-1].annual_rate]
    assert "different records" in ran.err
    page = Page(tmp_path / "both.html")
    assert FRAME_NAME in page.shown and "script" not in {tag for tag, _ in page.tags}
    assert jargon(page) == []
    assert chromium(tmp_path / "both.html", tmp_path, "--dump-dom") == ([], [])


def test_frames_of_one_name_are_told_apart_and_nothing_else_is_said_to_differ():
    ran = run("compare", RELEASED, RELEASED, "--csv")
    assert len({row["frame"] for row in ran.rows}) == 2
    assert ran.err == ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([RELEASED], "from 2 to 8"),
        ([RELEASED, RELEASED.parent], "holds no assessment.json"),
        ([RELEASED, RELEASED, "--out=x.doc"], "must end in"),
    ],
)
def test_what_cannot_be_compared_is_refused(arguments, words):
    assert words in run("compare", *arguments).error


@pytest.mark.parametrize(("storeys", "words"), [([], ""), ([2], "storey 2"), ([1, 2, 5], "storeys 1–2, 5")])
def test_several_storeys_are_named_in_the_plural(storeys, words):
    assert storey_names(storeys) == words
