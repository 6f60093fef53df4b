import pytest

import sidesway
from sidesway.report.folder import load_assessment
from sidesway.report.sections import connections, sections_table
from sidesway.report.units import SI
from sidesway_server.model.describe import describe_with_input
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.report.conftest import RELEASED

FRAME = """
storey_heights: [4 m, 4 m]
bay_widths: [7 m, 7 m]
floor_weights: [200 kN]
sections: {s: {steel: {shape: W24x76, grade: A992}}}
columns: [{section: s}]
"""


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("section: s", "welded"),
        ("connection: side_plate", "side plates"),
        ("connection: pinned, bays: [2]", "welded in bay 1; pinned in bay 2"),
        ("connection: reduced_beam_section, storeys: [1]", "reduced beam sections in storey 1; welded in storey 2"),
        (
            "connection: {pinned: {ends: right}}, bays: [2], storeys: [2]",
            "welded in parts of bays 1–2 of storeys 1–2; welded with the right end pinned in bay 2 of storey 2",
        ),
    ],
)
def test_the_connections_are_named_with_their_places(rule, said, tmp_path):
    (tmp_path / "frame.yaml").write_text(f"{FRAME}beams: [{{section: s}}, {{{rule}}}]")
    frame = sidesway.load_frame(tmp_path / "frame.yaml")
    described = describe_with_input(resolve_frame(frame, Notes(), nonlinear=False), frame)
    assert connections(described) == f"Beam connections: {said}."


def test_nothing_is_guessed_for_a_result_of_the_first_release():
    assert connections(load_assessment(RELEASED).modes.frame) == ""


def test_the_table_gives_each_mark_the_name_that_warnings_use():
    table = sections_table(load_assessment(RELEASED).modes.frame, SI)
    assert [row[:2] for row in table.rows] == [("Column C1", "column"), ("Beam B1", "beam")]
