import shutil
import sys
from pathlib import Path

from studies.stiffness.__main__ import main

PAGE = Path(__file__).parents[2] / "docs" / "evidence" / "stiffness-study.md"


def test_the_page_is_what_the_command_writes(tmp_path, monkeypatch):
    page = Path(shutil.copy(PAGE, tmp_path))
    page.write_text(page.read_text("utf-8").replace("| holds", "| ?"), "utf-8")
    monkeypatch.setattr(sys, "argv", ["stiffness", "--page", str(page)])
    main()
    assert page.read_text("utf-8") == PAGE.read_text("utf-8"), "Run python -m studies.stiffness."
    assert (tmp_path / "images" / "stiffness-study-ratios.png").exists()
