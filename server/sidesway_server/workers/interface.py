"""What a procedure may ask of the workers, wherever they run."""

from collections.abc import Callable
from typing import ParamSpec, Protocol, TypeVar

from sidesway.v1.history_pb2 import RunResult, RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.model.motion import Motion
from sidesway_server.model.structure import Model

P = ParamSpec("P")
R = TypeVar("R")


class Workers(Protocol):
    """The workers, as one RPC sees them. Cancelling a call frees the worker that it holds."""

    @property
    def size(self) -> int:
        """How many runs this caller can usefully have executing at once. It may change during a call."""

    @property
    def room(self) -> int:
        """How many runs to have asked for at once, so that batches are full and no worker idles. It may change too."""

    @property
    def engine(self) -> Engine | None:
        """The engine that the server is set to use where a request names none. None is `auto`."""

    async def opensees_trouble(self) -> str | None:
        """Why OpenSeesPy cannot be used, as a sentence, or None if it can."""

    async def is_compiling(self) -> bool:
        """Whether work on the compiled engine must first wait for it to be compiled.

        Ask as soon as such work is known to be coming: the workers then load that engine in the meantime.
        """

    async def call(self, function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> R:
        """Run a module-level function in a worker, ahead of queued IDA runs.

        Its own exceptions pass through. If the worker dies or hangs it is tried again, then EngineFailure is raised.
        An `Engine` anywhere in its arguments is loaded first, outside the time limit.
        """

    async def run(
        self, model: Model, motion: Motion, scale: float, settings: RunSettings, engine: Engine = Engine.OPENSEES
    ) -> RunResult:
        """One run of an IDA, from the store if it is there, in turn with other callers' runs.

        If the worker dies or hangs it is tried again, then its outcome is `failed`.
        """
