import pytest

import sidesway
from sidesway.v1.place_pb2 import PART_KIND_COLUMN
from tests.support.portals import portal, section

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

CROSS_BRACED = """
name: store
storey_heights: [4.5 m, 3.5 m]
bay_widths: [7 m, 5 m]
base: pinned
area_loads: {dead: 5 kPa, live: 3 kPa, gravity_width: 3 m, mass_width: 20 m}
sections:
  column: {steel: {shape: HEB240, grade: S355}}
  beam: {steel: {shape: IPE400, grade: S355, unbraced_length: 1.5 m}}
  brace: {steel: {box: {depth: 120 mm, thickness: 6 mm}, grade: S355}}
columns: [{section: column}]
beams: [{section: beam, connection: pinned}]
braces:
  - {section: brace, bays: [2], layout: chevron}
  - {storeys: [2], bays: [2], layout: v}
"""


def test_a_buckled_brace_is_told_from_one_that_yielded(client):
    brace = section(1e-6, area=1e-3) | {"axial": {"tension_n": 3e5, "compression_n": 1e5}}
    braces = [{"section": "brace", "layout": "BRACE_LAYOUT_X"}]
    beams = [{"section": "beam", "connection": {"pinned": {}}}]
    frame = portal(sections={"brace": brace}, braces=braces, beams=beams, base="BASE_PINNED")
    mechanism = client.pushover(frame, roof_drift_ratio=0.02).mechanism
    assert mechanism.description == "The whole frame sways. Yielded: 1 brace, 1 buckled brace."


def test_what_yields_just_after_the_ultimate_displacement_is_not_counted(client, tmp_path):
    """A column yields 0.6 mm after the first brace fails, within one step of the push."""
    (tmp_path / "frame.yaml").write_text(CROSS_BRACED)
    push = client.pushover(sidesway.load_frame(tmp_path / "frame.yaml"), roof_drift_ratio=0.1)
    column = next(event for event in push.events if event.site.place.kind == PART_KIND_COLUMN)
    assert 0 < column.roof_displacement_m - push.ultimate_displacement_m < 0.001
    assert push.mechanism.description == "Storey 1 sways by itself. Yielded: 1 brace, 1 buckled brace."
