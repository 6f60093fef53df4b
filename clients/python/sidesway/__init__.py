"""Seismic assessment of planar building frames: the client.

    with sidesway.connect() as client:
        ida = client.ida(sidesway.load_frame("office.yaml"), sidesway.load_records("motions/"), on_run=print)

Each name is imported on first use, so that the command line and the server's workers start quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from sidesway import errors as errors

if TYPE_CHECKING:
    from sidesway.async_client import AsyncClient
    from sidesway.building import build, power_law, record
    from sidesway.client import Client
    from sidesway.connecting import connect, connect_async
    from sidesway.credentials import Tls
    from sidesway.errors import (
        AuthenticationError,
        DeadlineError,
        FileError,
        InvalidInputError,
        ServerBusyError,
        ServerError,
        ServerUnavailableError,
        SideswayError,
        SideswayWarning,
        UnstableFrameError,
    )
    from sidesway.files.frames import dump_frame, dump_message, load_frame, parse_frame
    from sidesway.files.hazard import load_hazard
    from sidesway.files.ida import load_ida
    from sidesway.files.loops import load_loop
    from sidesway.files.records import load_records
    from sidesway.files.results import load_result, save_result
    from sidesway.plotting import plot, table
    from sidesway.tabulating import arrays, columns
    from sidesway.v1.frame_pb2 import Frame
    from sidesway.v1.history_pb2 import RunResult, RunSettings
    from sidesway.v1.ida_pb2 import IdaCurve, IdaResult, IdaRun
    from sidesway.v1.psda_pb2 import Hazard
    from sidesway.v1.record_pb2 import Record
    from sidesway.v1.section_pb2 import Section

__all__ = [
    "AsyncClient",
    "AuthenticationError",
    "Client",
    "DeadlineError",
    "FileError",
    "Frame",
    "Hazard",
    "IdaCurve",
    "IdaResult",
    "IdaRun",
    "InvalidInputError",
    "Record",
    "RunResult",
    "RunSettings",
    "Section",
    "ServerBusyError",
    "ServerError",
    "ServerUnavailableError",
    "SideswayError",
    "SideswayWarning",
    "Tls",
    "UnstableFrameError",
    "arrays",
    "build",
    "columns",
    "connect",
    "connect_async",
    "dump_frame",
    "dump_message",
    "load_frame",
    "load_hazard",
    "load_ida",
    "load_loop",
    "load_records",
    "load_result",
    "parse_frame",
    "plot",
    "power_law",
    "record",
    "save_result",
    "table",
]

_NAMES = {
    "async_client": ("AsyncClient",),
    "building": ("build", "power_law", "record"),
    "client": ("Client",),
    "connecting": ("connect", "connect_async"),
    "credentials": ("Tls",),
    "errors": (
        "AuthenticationError",
        "DeadlineError",
        "FileError",
        "InvalidInputError",
        "ServerBusyError",
        "ServerError",
        "ServerUnavailableError",
        "SideswayError",
        "SideswayWarning",
        "UnstableFrameError",
    ),
    "files.frames": ("dump_frame", "dump_message", "load_frame", "parse_frame"),
    "files.hazard": ("load_hazard",),
    "files.ida": ("load_ida",),
    "files.loops": ("load_loop",),
    "files.records": ("load_records",),
    "files.results": ("load_result", "save_result"),
    "plotting": ("plot", "table"),
    "tabulating": ("arrays", "columns"),
    "v1.frame_pb2": ("Frame",),
    "v1.history_pb2": ("RunResult", "RunSettings"),
    "v1.ida_pb2": ("IdaCurve", "IdaResult", "IdaRun"),
    "v1.psda_pb2": ("Hazard",),
    "v1.record_pb2": ("Record",),
    "v1.section_pb2": ("Section",),
}

# Hidden from type checkers, which would otherwise accept any name at all.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"sidesway.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'sidesway' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
