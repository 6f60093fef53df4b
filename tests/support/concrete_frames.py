"""Small concrete frames, bare and infilled, and their models."""

from sidesway.v1.concrete_pb2 import ConcreteSection
from sidesway_server.model.concrete.layout import lay_out
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.support.portals import portal

HINGES = {"concrete_members": "PLASTICITY_HINGES", "p_delta": False}
BRICK = {"thickness_m": 0.2, "strength_pa": 10e6}


def bars(count, diameter, **fields):
    return {"count": count, "diameter_m": diameter, **fields}


def concrete(**fields):
    """400 mm square, with eight bars of 20 mm whose centres lie 60 mm from the faces. None leaves a field out."""
    defaults = {
        "width_m": 0.4,
        "depth_m": 0.4,
        "strength_pa": 30e6,
        "bar_strength_pa": 400e6,
        "bars": None if "top_bars" in fields else bars(8, 0.02),
        "ties": {"diameter_m": 0.01, "spacing_m": 0.1, "legs": 3},
    }
    return {"concrete": defaults | fields}


def reinforced(**fields):
    return lay_out(ConcreteSection(**concrete(**fields)["concrete"]), "section")


def infilled(masonry=None, **fields):
    """A concrete portal with brick in every panel."""
    defaults = {"masonry": {"brick": BRICK | (masonry or {})}, "infills": [{"masonry": "brick"}]}
    return portal(**{"column": concrete(), "beam": concrete()} | defaults | fields)


def model_of(frame, notes=None):
    return resolve_frame(frame, notes or Notes(), nonlinear=True)


def warnings_of(frame):
    notes = Notes()
    model_of(frame, notes)
    return "\n".join(notes.warnings)
