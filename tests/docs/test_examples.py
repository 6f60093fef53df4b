"""Runs the fenced `sh` and `python` blocks of each page in order, from an empty folder.

A page's Python blocks share their names. A block with `<!-- not run -->` on the line before it is left out.
Each line of a block marked `<!-- printed -->` must be in the output of the `sh` block before it.
"""

import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(
    r"^( *<!-- (?P<mark>not run|printed) -->\s*\n)? *```(?P<language>\w*)\n(?P<code>.*?)^ *```$", re.M | re.S
)


def examples(text):
    return [
        (block["mark"] or block["language"], textwrap.dedent(block["code"]), text.count("\n", 0, block.start("code")))
        for block in FENCE.finditer(text)
        if (block["mark"] or block["language"]) in ("sh", "python", "printed")
    ]


def missing(shown, output):
    """The lines shown that the output lacks. Tables are padded and wrapped to fit, so spacing is ignored."""
    return [line for line in shown.splitlines() if " ".join(line.split()) not in " ".join(output.split())]


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page.read_text("utf-8"))], ids=name)
@pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")
def test_the_examples_run(page, shared_server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SIDESWAY_SERVER", shared_server)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names, output = {"__name__": "__main__"}, ""
    for language, code, line in examples(page.read_text("utf-8")):
        if language == "python":
            exec(compile("\n" * line + code, page, "exec"), names)
        elif language == "printed":
            assert not missing(code, output), f"{name(page)}, line {line}:\n{output}"
        else:
            done = subprocess.run(["bash", "-e", "-c", code], capture_output=True, text=True, stdin=subprocess.DEVNULL)
            assert done.returncode == 0, f"{name(page)}, line {line}:\n{done.stderr}"
            output = done.stdout


def test_blocks_are_found_unless_they_are_marked():
    text = "```sh\na\n```\n\n<!-- not run -->\n```sh\nb\n```\n```yaml\nc\n```\n- item\n  ```python\n  d\n  ```\n"
    assert examples(text) == [("sh", "a\n", 1), ("python", "d\n", 13)]


def test_printed_output_that_has_changed_is_found():
    [(kind, shown, _)] = examples("<!-- printed -->\n```text\nPeak  453 kip\n\nDuctility  7.44\n```\n")
    assert (kind, missing(shown, "Peak      453 kip\nDuctility 7.45\n")) == ("printed", ["Ductility  7.44"])
