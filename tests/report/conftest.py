from pathlib import Path

import pytest

from tests.cli.conftest import shared_server  # noqa: F401
from tests.support.commands import FRAMES, POWER_LAW, run, write_motions

FRAME_NAME = "../x<script>console.error(1)</script>$x^$"
SECTION_NAME = '"><img src=x>$y^$'
RECORD_NAMES = ["<script>console.error(2)<.AT2", "=1+1", "$x^$", "_{{ 7 * 7 }}"]
AUTHOR = "<b>`seismic_load` --force</b>"
RELEASED = Path(__file__).parents[1] / "release/0.1.0/assessment"


@pytest.fixture(scope="session")
def assessed(shared_server, tmp_path_factory):  # noqa: F811
    """The folder of an assessment in which every name is one that could be taken for something else."""
    folder = tmp_path_factory.mktemp("names")
    text = (FRAMES / "two-storey-hinges.yaml").read_text().replace("name: two-storey-hinges", f"name: '{FRAME_NAME}'")
    text = text.replace("  beam:", f"  '{SECTION_NAME}':").replace("section: beam", f"section: '{SECTION_NAME}'")
    (folder / "frame.yaml").write_text(text)
    motions = write_motions(folder / "motions", RECORD_NAMES)
    flags = "--out", folder / "out", "--server", shared_server, "--author", AUTHOR
    ran = run("assess", folder / "frame.yaml", motions, *POWER_LAW, *flags)
    assert ran.status == 0, ran.err
    return folder / "out"
