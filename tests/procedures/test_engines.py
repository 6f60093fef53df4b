"""What `auto` means, and what is said of the engine that ran."""

import asyncio

import pytest

from sidesway.v1 import engine_pb2 as pb
from sidesway_server.engine.choice import Engine
from sidesway_server.faults import InvalidInput
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.procedures.engines import choose_engine, note_springs
from tests.support.scripted import ScriptedWorkers
from tests.support.steel import steel_portal

OPENSEES, COMPILED = Engine.OPENSEES, Engine.COMPILED
ABSENT = "OpenSeesPy is not installed."


def chosen(asked, setting=None, trouble=None):
    """For static work and for time histories, then the notes."""

    async def opensees_trouble():
        return trouble

    workers, notes = ScriptedWorkers(None), Notes()
    workers.engine, workers.opensees_trouble = setting, opensees_trouble
    return *(asyncio.run(choose_engine(asked, workers, notes, shaking=shaking)) for shaking in (False, True)), notes


@pytest.mark.parametrize(
    ("asked", "setting", "engines"),
    [
        (pb.ENGINE_UNSPECIFIED, None, (OPENSEES, COMPILED)),
        (pb.ENGINE_AUTO, None, (OPENSEES, COMPILED)),
        (pb.ENGINE_OPENSEES, None, (OPENSEES, OPENSEES)),
        (pb.ENGINE_COMPILED, None, (COMPILED, COMPILED)),
        (pb.ENGINE_AUTO, OPENSEES, (OPENSEES, OPENSEES)),
        (pb.ENGINE_AUTO, COMPILED, (COMPILED, COMPILED)),
        (pb.ENGINE_COMPILED, OPENSEES, (COMPILED, COMPILED)),
    ],
)
def test_the_request_chooses_and_then_the_server(asked, setting, engines):
    assert chosen(asked, setting) == (*engines, Notes())


def test_without_opensees_auto_is_compiled_and_says_so_but_asking_for_it_is_an_error():
    static, shaking, notes = chosen(pb.ENGINE_AUTO, trouble=ABSENT)
    assert (static, shaking, notes.assumptions) == (
        COMPILED,
        COMPILED,
        [f"{ABSENT} The compiled engine took its place."],
    )
    with pytest.raises(InvalidInput, match=f"engine: {ABSENT}.*compiled"):
        chosen(pb.ENGINE_OPENSEES, trouble=ABSENT)


def test_the_fitted_spring_is_spoken_of_only_where_it_runs():
    frame, said = steel_portal(connection={"side_plate": {"damage": {"capacity_rad": 0.05}}}), {}
    for engine in Engine:
        notes = Notes()
        note_springs(resolve_frame(frame, notes, nonlinear=True), engine, notes)
        said[engine] = " ".join(notes.assumptions), " ".join(notes.warnings)
    assert "IMK spring fitted" in said[OPENSEES][0] and "more than 10 % from" in said[OPENSEES][1]
    assert "spring itself" in said[COMPILED][0] and "IMK" not in said[COMPILED][0] and "10 %" not in said[COMPILED][1]
