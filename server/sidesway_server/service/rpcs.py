"""Which procedure answers each RPC."""

import importlib
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from sidesway.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["SideswayService"]
# The procedure is the function named as the RPC, in snake case, in this module of `procedures`.
_MODULES = {
    "AnalyzeModes": "modes",
    "ComputeSpectra": "spectra",
    "RunTimeHistory": "history",
    "RunIda": "ida",
    "RunPsda": "psda",
    "ComputeStoreyStiffness": "stiffness",
    "RunPushover": "pushover",
    "RunConnectionTest": "connection_test",
    "ComputeBehaviourFactor": "behaviour_factor",
    "SizeFrame": "sizing",
    "EstimateUncertainty": "uncertainty",
}
# Two threads that import modules which share others can each be handed one half made.
_importing = threading.Lock()


@dataclass
class Rpc:
    name: str
    request_type: type[Message]
    response_type: Callable[..., Message]
    streams: bool
    procedure: Callable[..., Any] | None = None

    def load(self) -> Callable[..., Any]:
        """Imports the procedure. That waits for first use, so that a cold start pays for one procedure only."""
        with _importing:
            module = importlib.import_module(f"sidesway_server.procedures.{_MODULES[self.name]}")
        procedure: Callable[..., Any] = getattr(module, re.sub(r"(?<!^)(?=[A-Z])", "_", self.name).lower())
        self.procedure = procedure
        return procedure


RPCS = [
    Rpc(method.name, GetMessageClass(method.input_type), GetMessageClass(method.output_type), method.server_streaming)
    for method in SERVICE.methods
]
