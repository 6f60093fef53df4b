"""The client, for asyncio."""

import asyncio
import inspect
from collections.abc import Callable, Generator
from typing import Any, Self, TypeVar, Unpack

import grpc
from google.protobuf.message import Message

from sidesway import keywords
from sidesway.attempts import Attempts
from sidesway.endpoint import Endpoint
from sidesway.keywords import Records
from sidesway.rpcs import make_request, path_of
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult, ComputeBehaviourFactorResponse
from sidesway.v1.connection_test_pb2 import RunConnectionTestResponse
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.history_pb2 import RunTimeHistoryResponse
from sidesway.v1.ida_pb2 import IdaResult, IdaRun, RunIdaResponse
from sidesway.v1.modes_pb2 import AnalyzeModesResponse
from sidesway.v1.psda_pb2 import Hazard, RunPsdaResponse
from sidesway.v1.pushover_pb2 import RunPushoverResponse
from sidesway.v1.record_pb2 import Record
from sidesway.v1.sizing_pb2 import SizeFrameResponse
from sidesway.v1.spectra_pb2 import ComputeSpectraResponse
from sidesway.v1.stiffness_pb2 import ComputeStoreyStiffnessResponse
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyResponse, UncertaintyResult

M = TypeVar("M", bound=Message)


class AsyncClient:
    """Made by `sidesway.connect_async`, for use on one event loop. Cancelling a task stops its work on the server.

    Its methods are those of Client. Callbacks may be coroutine functions.
    """

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._channel: grpc.aio.Channel | None = None

    async def modes(self, frame: Frame, **options: Unpack[keywords.Modes]) -> AnalyzeModesResponse:
        """Periods, shapes and participation of the sway modes, and the frame as it was understood."""
        return await self._call(AnalyzeModesResponse, frame=frame, **options)

    async def spectra(self, records: Records, **options: Unpack[keywords.Spectra]) -> ComputeSpectraResponse:
        """Peak values, duration and response spectrum of each record."""
        return await self._call(ComputeSpectraResponse, records=records, **options)

    async def history(
        self, frame: Frame, record: Record, **options: Unpack[keywords.History]
    ) -> RunTimeHistoryResponse:
        """Peaks and, on request, histories and hinge damage of one run."""
        return await self._call(RunTimeHistoryResponse, frame=frame, record=record, **options)

    async def ida(
        self,
        frame: Frame,
        records: Records,
        *,
        on_run: Callable[[IdaRun], object] | None = None,
        on_event: Callable[[RunIdaResponse], object] | None = None,
        **options: Unpack[keywords.Ida],
    ) -> IdaResult:
        """Incremental dynamic analysis. `on_run` gets each run once, as it ends, and `on_event` each event."""
        return (await self._stream(RunIdaResponse, on_run, on_event, frame=frame, records=records, **options)).result

    async def psda(self, ida: IdaResult, hazard: Hazard, **options: Unpack[keywords.Psda]) -> RunPsdaResponse:
        """Fragilities, demand hazard and annual rates."""
        return await self._call(RunPsdaResponse, ida=ida, hazard=hazard, **options)

    async def stiffness(self, frame: Frame, **options: Unpack[keywords.Stiffness]) -> ComputeStoreyStiffnessResponse:
        """Storey stiffness by each method, storey strength and irregularity verdicts."""
        return await self._call(ComputeStoreyStiffnessResponse, frame=frame, **options)

    async def pushover(self, frame: Frame, **options: Unpack[keywords.Pushover]) -> RunPushoverResponse:
        """Capacity curve, hinge sequence, idealisation and target displacement."""
        return await self._call(RunPushoverResponse, frame=frame, **options)

    async def connection_test(self, **options: Unpack[keywords.ConnectionTest]) -> RunConnectionTestResponse:
        """Cyclic response and damage indices of one connection, or its calibration to a measured loop."""
        return await self._call(RunConnectionTestResponse, **options)

    async def behaviour_factor(
        self,
        frame: Frame,
        records: Records = (),
        *,
        on_run: Callable[[IdaRun], object] | None = None,
        on_event: Callable[[ComputeBehaviourFactorResponse], object] | None = None,
        **options: Unpack[keywords.BehaviourFactor],
    ) -> BehaviourFactorResult:
        """The behaviour factor R and its parts: by pushover, and by IDA too if there are records."""
        return (
            await self._stream(
                ComputeBehaviourFactorResponse, on_run, on_event, frame=frame, records=records, **options
            )
        ).result

    async def uncertainty(
        self,
        frame: Frame,
        records: Records,
        *,
        on_run: Callable[[IdaRun], object] | None = None,
        on_event: Callable[[EstimateUncertaintyResponse], object] | None = None,
        **options: Unpack[keywords.Uncertainty],
    ) -> UncertaintyResult:
        """What doubt about the model adds to the dispersion of capacity and, with a `hazard`, to the annual rates."""
        return (
            await self._stream(EstimateUncertaintyResponse, on_run, on_event, frame=frame, records=records, **options)
        ).result

    async def size(self, frame: Frame, **options: Unpack[keywords.Size]) -> SizeFrameResponse:
        """The frame with preliminary member sizes, and the checks that governed."""
        return await self._call(SizeFrameResponse, frame=frame, **options)

    def versions(self) -> dict[str, str]:
        """The versions of `sidesway`, `openseespy` and `python` on the server that last answered; empty before that."""
        return dict(self._endpoint.versions)

    async def close(self) -> None:
        """Cancel the calls in progress, and stop the server if it is embedded."""
        self._endpoint.is_closed = True
        if self._channel:
            await self._channel.close()
        await asyncio.to_thread(self._endpoint.close)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def _open(self) -> grpc.aio.Channel:
        self._endpoint.check_open()
        if self._channel is None:
            await asyncio.to_thread(self._endpoint.target)
            self._endpoint.check_open()
            self._channel = self._channel or self._endpoint.channel(grpc.aio)
        return self._channel

    async def _call(self, response_type: type[M], /, timeout: float | None = None, **fields: Any) -> M:
        attempts = Attempts(self._endpoint, make_request(response_type, fields), timeout)
        while True:
            # Read as a stream of one, which is the same on the wire, its headers are seen before its response.
            method: Any = (await self._open()).unary_stream(path_of(response_type), None, response_type.FromString)
            call, failed = method(attempts.content, **attempts.begin()), None
            try:
                attempts.heed(await call.initial_metadata())
                responses: list[M] = [response async for response in call]
                if responses:
                    attempts.succeeded(await call.trailing_metadata())
                    return responses[0]
            except grpc.RpcError as failure:
                failed = failure
            except asyncio.CancelledError:
                _raise_if_cancelling()
            finally:
                call.cancel()
            await asyncio.sleep(attempts.delay_after(failed))

    async def _stream(
        self,
        event_type: type[M],
        on_run: Callable[[IdaRun], object] | None,
        on_event: Callable[[M], object] | None,
        /,
        timeout: float | None = None,
        **fields: Any,
    ) -> M:
        """The event that holds the result."""
        attempts = Attempts(self._endpoint, make_request(event_type, fields), timeout)
        while True:
            method: Any = (await self._open()).unary_stream(path_of(event_type), None, event_type.FromString)
            call = method(attempts.content, **attempts.begin())
            failed = None
            try:
                attempts.heed(await call.initial_metadata())
                while True:
                    try:
                        event = await call.read()
                    except grpc.RpcError as failure:
                        failed = failure
                        break
                    except asyncio.CancelledError:
                        _raise_if_cancelling()
                        break
                    if event is grpc.aio.EOF:
                        attempts.succeeded(await call.trailing_metadata())
                        break
                    for callback, argument in attempts.deliveries(event, on_run, on_event):
                        if inspect.isawaitable(pending := callback(argument)):
                            await pending
            finally:
                call.cancel()
            if attempts.last_event is not None:
                last: M = attempts.last_event
                return last
            await asyncio.sleep(attempts.delay_after(failed))


def _raise_if_cancelling() -> None:
    """gRPC raises CancelledError too when the call was cancelled but our task was not, as when the channel closes."""
    task = asyncio.current_task()
    if task is None or task.cancelling():
        raise asyncio.CancelledError
