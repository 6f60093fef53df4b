"""Programs written against a release keep working: names may be added, but none removed or newly required."""

import subprocess

import pytest

from tools import interface
from tools.release import BUF, ROOT


def test_the_protos_do_not_break(release):
    command = [BUF, "breaking", "--against", release / "protos.binpb"]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


@pytest.mark.parametrize(("name", "today"), [("commands", interface.commands), ("python", interface.python_names)])
def test_names_and_arguments_are_kept(release, name, today):
    then, now = set((release / f"{name}.txt").read_text().splitlines()), set(today())
    assert sorted(line for line in then - now if not line.endswith(interface.REQUIRED)) == []
    demands = [line for line in now - then if line.endswith(interface.REQUIRED)]
    assert [line for line in demands if line.split()[0].partition("(")[0] in then] == []


def test_csv_columns_are_kept(release, shared_server):
    then = (release / "columns.txt").read_text().splitlines()
    now = set(interface.csv_columns(release, "--server", shared_server))
    assert [line for line in then if line not in now] == []
