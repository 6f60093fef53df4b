"""Which engine answers a request, and what a result must say of that."""

from collections.abc import Awaitable, Callable
from contextvars import ContextVar

from sidesway.v1 import engine_pb2 as pb
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.compiled.code_cache import VARIABLE
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.frame_spring import FrameSpring
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Model
from sidesway_server.workers.interface import Workers

ENGINES = {Engine.OPENSEES: pb.ENGINE_OPENSEES, Engine.COMPILED: pb.ENGINE_COMPILED}
# Whether the code can be kept is known only where it is compiled, which may be another machine.
COMPILING = (
    "Compiling the engine for this machine, which takes about half a minute. If this happens at every start, set "
    f"{VARIABLE} to a folder that can be written."
)

# Tells the caller of the RPC in progress why it must wait, ahead of any response. The service sets it.
tell_caller: ContextVar[Callable[[str], Awaitable[None]] | None] = ContextVar("tell_caller", default=None)


def named_engine(asked: pb.Engine.ValueType, workers: Workers) -> Engine | None:
    """The engine that the request names or, failing that, the server's setting. None is `auto`."""
    return next((engine for engine, value in ENGINES.items() if value == asked), workers.engine)


async def choose_engine(asked: pb.Engine.ValueType, workers: Workers, notes: Notes, *, shaking: bool = False) -> Engine:
    """The engine for static and modal work or, with `shaking`, for time histories and the modes that they need."""
    named = named_engine(asked, workers)
    engine = named or (Engine.COMPILED if shaking else Engine.OPENSEES)
    if engine is Engine.OPENSEES and (trouble := await workers.opensees_trouble()):
        if named:
            raise InvalidInput("engine", f"{trouble} Choose the engine `compiled`.")
        engine = Engine.COMPILED
        notes.assume(f"{trouble} The compiled engine took its place.")
    if engine is Engine.COMPILED and await workers.is_compiling() and (tell := tell_caller.get()):
        await tell(COMPILING)
    return engine


def side_plates(model: Model) -> list[tuple[str, FrameSpring]]:
    """The section and the fitted spring of each side-plate hinge."""
    hinges = ((member.section, end.hinge) for member in model.members for end in member.properties.ends)
    return [(section, hinge.side_plate) for section, hinge in hinges if hinge and hinge.side_plate]


def note_springs(model: Model, engine: Engine, notes: Notes) -> None:
    """Says which spring a side-plate hinge is, in a nonlinear analysis on that engine."""
    for section, spring in side_plates(model):
        if engine is Engine.COMPILED:
            notes.assume("On the compiled engine, a side-plate hinge is the Mehanny-Deierlein spring itself.")
            return
        notes.assume(
            "On OpenSeesPy, a side-plate hinge is an IMK spring fitted to the Mehanny-Deierlein spring. Beyond about "
            "0.04 rad they can differ by over 10 %: it keeps more strength when it drifts far to one side, as it does "
            "near collapse."
        )
        if spring.protocol_error > 0.1:
            notes.warn_of(
                "poor fit",
                section,
                f"With these damage parameters, the spring that OpenSeesPy runs for section {section!r} is more than "
                "10 % from the Mehanny-Deierlein spring in some peaks of the AISC 341 protocol. The compiled engine "
                "runs that spring itself.",
            )
