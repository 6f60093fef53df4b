"""The client."""

import threading
import time
from collections.abc import Callable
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


class Client:
    """Made by `sidesway.connect`. Threads may share one.

    Each method takes the other fields of its request as keywords, and `timeout` in seconds.
    """

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._channel: grpc.Channel | None = None
        self._opening = threading.Lock()

    def modes(self, frame: Frame, **options: Unpack[keywords.Modes]) -> AnalyzeModesResponse:
        """Periods, shapes and participation of the sway modes, and the frame as it was understood."""
        return self._call(AnalyzeModesResponse, frame=frame, **options)

    def spectra(self, records: Records, **options: Unpack[keywords.Spectra]) -> ComputeSpectraResponse:
        """Peak values, duration and response spectrum of each record."""
        return self._call(ComputeSpectraResponse, records=records, **options)

    def history(self, frame: Frame, record: Record, **options: Unpack[keywords.History]) -> RunTimeHistoryResponse:
        """Peaks and, on request, histories and hinge damage of one run."""
        return self._call(RunTimeHistoryResponse, frame=frame, record=record, **options)

    def ida(
        self,
        frame: Frame,
        records: Records,
        *,
        on_run: Callable[[IdaRun], object] | None = None,
        on_event: Callable[[RunIdaResponse], object] | None = None,
        **options: Unpack[keywords.Ida],
    ) -> IdaResult:
        """Incremental dynamic analysis. `on_run` gets each run once, as it ends, and `on_event` each event."""
        return self._stream(RunIdaResponse, on_run, on_event, frame=frame, records=records, **options).result

    def psda(self, ida: IdaResult, hazard: Hazard, **options: Unpack[keywords.Psda]) -> RunPsdaResponse:
        """Fragilities, demand hazard and annual rates."""
        return self._call(RunPsdaResponse, ida=ida, hazard=hazard, **options)

    def stiffness(self, frame: Frame, **options: Unpack[keywords.Stiffness]) -> ComputeStoreyStiffnessResponse:
        """Storey stiffness by each method, storey strength and irregularity verdicts."""
        return self._call(ComputeStoreyStiffnessResponse, frame=frame, **options)

    def pushover(self, frame: Frame, **options: Unpack[keywords.Pushover]) -> RunPushoverResponse:
        """Capacity curve, hinge sequence, idealisation and target displacement."""
        return self._call(RunPushoverResponse, frame=frame, **options)

    def connection_test(self, **options: Unpack[keywords.ConnectionTest]) -> RunConnectionTestResponse:
        """Cyclic response and damage indices of one connection, or its calibration to a measured loop."""
        return self._call(RunConnectionTestResponse, **options)

    def behaviour_factor(
        self,
        frame: Frame,
        records: Records = (),
        *,
        on_run: Callable[[IdaRun], object] | None = None,
        on_event: Callable[[ComputeBehaviourFactorResponse], object] | None = None,
        **options: Unpack[keywords.BehaviourFactor],
    ) -> BehaviourFactorResult:
        """The behaviour factor R and its parts: by pushover, and by IDA too if there are records."""
        return self._stream(
            ComputeBehaviourFactorResponse, on_run, on_event, frame=frame, records=records, **options
        ).result

    def uncertainty(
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
            self._stream(EstimateUncertaintyResponse, on_run, on_event, frame=frame, records=records, **options)
        ).result

    def size(self, frame: Frame, **options: Unpack[keywords.Size]) -> SizeFrameResponse:
        """The frame with preliminary member sizes, and the checks that governed."""
        return self._call(SizeFrameResponse, frame=frame, **options)

    def versions(self) -> dict[str, str]:
        """The versions of `sidesway`, `openseespy` and `python` on the server that last answered; empty before that."""
        return dict(self._endpoint.versions)

    def close(self) -> None:
        """Cancel the calls in progress, and stop the server if it is embedded."""
        self._endpoint.is_closed = True
        if self._channel:
            self._channel.close()
        self._endpoint.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self) -> grpc.Channel:
        with self._opening:
            self._endpoint.check_open()
            if self._channel is None:
                self._channel = self._endpoint.channel(grpc)
            return self._channel

    def _call(self, response_type: type[M], /, timeout: float | None = None, **fields: Any) -> M:
        attempts = Attempts(self._endpoint, make_request(response_type, fields), timeout)
        while True:
            # Read as a stream of one, which is the same on the wire, its headers are seen before its response.
            method: Any = self._open().unary_stream(path_of(response_type), None, response_type.FromString)
            call, failed = method(attempts.content, **attempts.begin()), None
            try:
                attempts.heed(call.initial_metadata())
                responses: list[M] = list(call)
                if responses:
                    attempts.succeeded(call.trailing_metadata())
                    return responses[0]
            except grpc.RpcError as failure:
                failed = failure
            finally:
                # After Ctrl-C, this is what stops the work on the server.
                call.cancel()
            time.sleep(attempts.delay_after(failed))

    def _stream(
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
            method: Any = self._open().unary_stream(path_of(event_type), None, event_type.FromString)
            call = method(attempts.content, **attempts.begin())
            failed = None
            try:
                attempts.heed(call.initial_metadata())
                for event in call:
                    for callback, argument in attempts.deliveries(event, on_run, on_event):
                        callback(argument)
                attempts.succeeded(call.trailing_metadata())
            except grpc.RpcError as failure:
                # A callback's own gRPC errors are not ours to retry.
                if failure is not call:
                    raise
                failed = failure
            finally:
                call.cancel()
            if attempts.last_event is not None:
                last: M = attempts.last_event
                return last
            time.sleep(attempts.delay_after(failed))
