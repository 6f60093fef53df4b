"""Each study's command, on its smallest frame and one short motion."""

import shutil
import sys
from pathlib import Path

import pytest

from sidesway.report.tables import Table
from studies.concrete.__main__ import main as concrete
from studies.page import markdown
from studies.steel.__main__ import main as steel
from tests.support.commands import write_motions

DOCS = Path(__file__).parents[2] / "docs" / "evidence"


@pytest.mark.parametrize(
    ("name", "main", "flags", "saves", "row"),
    [
        ("steel", steel, ["--frames", "side-plate-3", "--cross-check", "0"], 1, "| 3 | CP |"),
        ("concrete", concrete, ["--frames", "3T0"], 9, "| 3T0 infilled | 5.1 |"),
    ],
)
def test_a_study_writes_its_page_and_resumes(name, main, flags, saves, row, tmp_path, monkeypatch, capsys):
    page, results = Path(shutil.copy(DOCS / f"{name}-study.md", tmp_path)), tmp_path / "results"
    motions = write_motions(tmp_path / "motions", ["ABBAR--L.AT2"])
    arguments = [name, motions, *flags, "--results", results, "--page", page, "--workers", 1]
    monkeypatch.setattr(sys, "argv", list(map(str, arguments)))
    before = page.read_text()
    main()
    written = page.read_text()
    assert capsys.readouterr().err.count(": done in") == len(list(results.iterdir())) == saves
    assert row in written
    assert written != before
    assert written.partition("<!-- table")[0] == before.partition("<!-- table")[0]
    pictures = [path.name for path in (tmp_path / "images").iterdir()]
    assert pictures
    assert all(f"(images/{picture})" in written for picture in pictures)

    main()
    assert ": done in" not in capsys.readouterr().err
    assert page.read_text() == written


def test_names_stay_text_in_a_table():
    assert markdown(Table("", ("Record",), [("a|b\n<!-- end -->",)])).endswith(r"| a\|b &lt;!-- end --&gt; |")
