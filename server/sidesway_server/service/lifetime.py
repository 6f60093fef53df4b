"""A server from its start to its end."""

import asyncio
import logging
import os
import signal
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sidesway_server.engine.choice import Engine
from sidesway_server.service import embedding
from sidesway_server.service.access.tokens import Tokens
from sidesway_server.service.settings import MIB, BadSettings, Settings, misspelt_variables
from sidesway_server.service.threads import Threads
from sidesway_server.workers.cores import allowed_cores
from sidesway_server.workers.jobs import Backend, Limits, WorkerLost
from sidesway_server.workers.local import LocalBackend
from sidesway_server.workers.tally import Tally

if TYPE_CHECKING:
    from sidesway_server.service.listening import Listener
    from sidesway_server.workers.pool import Pool
    from sidesway_server.workers.store import Store

_log = logging.getLogger(__name__)
# An embedded server often makes one short call, so on a large machine its other workers wait until there is work.
_EMBEDDED_WARM = 4


async def serve(settings: Settings) -> None:
    """Returns once told to stop, with no process left behind."""
    drain, halt, changed = asyncio.Event(), asyncio.Event(), asyncio.Event()
    tokens = _listen_for_the_end(settings, drain, halt)
    for given, meant in misspelt_variables(os.environ).items():
        _log.warning("unknown variable", extra={"variable": given, "nearest": meant})
    asyncio.get_running_loop().set_default_executor(threads := Threads(settings.run_time_limit_s))
    tally = Tally()
    backend = _backend(settings, tally)
    async with AsyncExitStack() as stack:

        def begin(coroutine: Any) -> asyncio.Task[Any]:
            task = asyncio.create_task(coroutine)
            stack.push_async_callback(_end, task)
            return task

        working = begin(backend.serve(changed.set))
        # The first worker is launched now, and loads while we import gRPC and NumPy.
        await asyncio.sleep(0.002)
        from sidesway_server.service.listening import Listener
        from sidesway_server.workers.pool import Pool

        if store := _store(settings, tally):
            stack.push_async_callback(store.close)
        engine = None if settings.engine == "auto" else Engine(settings.engine)
        pool = Pool(backend, store, tally, remote=bool(settings.dask), engine=engine)
        listener = Listener(settings, pool, tokens, threads)
        stack.push_async_callback(listener.close)
        await listener.start()
        begin(_follow_workers(changed, pool, listener))
        if settings.embedded:
            embedding.announce(listener.ports["port"])
            # It stays up even without an engine: calls that need one say why there is none, and the others work.
            await halt.wait()
            return
        begin(asyncio.to_thread(_load_procedures))
        if tokens:
            begin(_follow_tokens(tokens))
        halted = begin(halt.wait())
        await asyncio.wait([working, halted, begin(drain.wait())], return_when=asyncio.FIRST_COMPLETED)
        if working.done():
            try:
                working.result()
            except WorkerLost as error:
                raise BadSettings(f"No worker can start: {error}") from None
        if not halt.is_set():
            await asyncio.wait([halted, begin(listener.drain())], return_when=asyncio.FIRST_COMPLETED)
    _log.info("stopped")


def _listen_for_the_end(settings: Settings, drain: asyncio.Event, halt: asyncio.Event) -> Tokens | None:
    """SIGTERM drains; a second one, Ctrl-C or the end of an embedding client halts. Returns the tokens to ask for."""
    loop = asyncio.get_running_loop()

    def on(number: signal.Signals, action: Callable[[], None]) -> None:
        try:
            loop.add_signal_handler(number, action)
        except NotImplementedError:
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(action))

    on(signal.SIGTERM, lambda: (halt if drain.is_set() or settings.embedded else drain).set())
    on(signal.SIGINT, halt.set)
    if settings.embedded:
        token, client = embedding.read_token()

        def stop() -> None:
            loop.call_soon_threadsafe(halt.set)

        embedding.watch_client(client, stop)
        return Tokens([token])
    return Tokens(path=Path(settings.token_file)) if settings.token_file else None


def _backend(settings: Settings, tally: Tally) -> Backend:
    if not settings.dask:
        warm = _EMBEDDED_WARM if settings.embedded else None
        return LocalBackend(
            settings.workers or allowed_cores(),
            settings.run_time_limit_s,
            tally.restarted,
            warm,
            memory_mib=settings.worker_memory_mib,
            head_start=[] if settings.engine == Engine.COMPILED else [Engine.OPENSEES],
        )
    try:
        from sidesway_server.workers.cluster import ClusterBackend
    except ModuleNotFoundError as error:
        raise BadSettings(f"--dask needs {error.name}: pip install 'sidesway[dask]'.") from None
    return ClusterBackend(settings.dask, Limits(settings.run_time_limit_s, settings.worker_memory_mib), tally)


def _store(settings: Settings, tally: Tally) -> "Store | None":
    if settings.no_store:
        return None
    from sidesway_server.workers.store import Store, open_shelf

    try:
        return Store(open_shelf(settings.store, round(settings.store_mib * MIB)), tally)
    except ModuleNotFoundError as error:
        raise BadSettings(f"This --store needs {error.name}: pip install 'sidesway[redis]'.") from None
    except ValueError:
        # Neither the URL nor the error is repeated, since both may hold the password.
        raise BadSettings("--store is not a sound Redis URL: give redis://[:PASSWORD@]HOST[:PORT][/DB].") from None


async def _follow_workers(changed: asyncio.Event, pool: "Pool", listener: "Listener") -> None:
    while True:
        await changed.wait()
        changed.clear()
        pool.resized()
        await listener.report_health()
        _log.info("ready" if pool.backend.ready else "not ready", extra={"workers": pool.backend.size})


async def _follow_tokens(tokens: Tokens) -> None:
    """A slip in the file shows in the log and the metrics before any caller meets it."""
    while True:
        await asyncio.sleep(2)
        tokens.refresh()


def _load_procedures() -> None:
    """Spares each procedure's first caller the import."""
    from sidesway_server.service.rpcs import RPCS

    for rpc in RPCS:
        try:
            rpc.load()
        except Exception:
            _log.exception("procedure does not load", extra={"method": rpc.name})


async def _end(task: asyncio.Task[Any]) -> None:
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)
