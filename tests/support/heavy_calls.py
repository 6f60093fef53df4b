"""A legal request of every RPC that would take from many seconds to hours, and a way to send them all at once."""

from contextlib import contextmanager

import grpc
import numpy as np

import sidesway
from sidesway_server.service.rpcs import RPCS, SERVICE
from tests.support.jobs import frame_of, suite
from tests.support.processes import ROOT


def long_study(records, runs):
    def curve(number):
        levels = np.linspace(0.05, 2, runs) * (1 + number / records)
        results = [{"outcome": "OUTCOME_COMPLETED", "peak_drift_ratio": level / 50} for level in levels]
        return {"record": str(number), "runs": [{"sa_g": x, "result": y} for x, y in zip(levels, results, strict=True)]}

    return {"curves": [curve(number) for number in range(records)]}


def heavy_requests():
    """The serialised requests, by the name of their RPC."""
    vast, records = frame_of(200, 50), suite(2, 200_000)
    unsized = sidesway.load_frame(ROOT / "clients/python/sidesway/examples/side-plate-3.yaml")
    unsized.storey_heights_m[:], unsized.bay_widths_m[:] = vast.storey_heights_m, vast.bay_widths_m
    for rule in (*unsized.columns, *unsized.beams):
        rule.ClearField("storeys")
    unsized.columns[0].ClearField("lines")
    rotations = 0.04 * np.sin(np.linspace(0, 200, 20_000))
    special = {
        "ComputeSpectra": {"periods_s": np.geomspace(0.01, 10, 1000)},
        "RunTimeHistory": {"record": records[0]},
        "RunIda": {"frame": frame_of(2, 1), "average_periods_s": np.geomspace(0.001, 0.01, 100)},
        "RunPsda": {
            "ida": long_study(200, 20),
            "hazard": {"power_law": {"k": 1e-4, "t": -2}},
            "drift_ratios": np.geomspace(1e-4, 0.1, 1000),
        },
        "RunConnectionTest": {"measured": {"rotations_rad": rotations, "moments_n_m": 1e6 * np.tanh(100 * rotations)}},
        "EstimateUncertainty": {"samples": 2},
        "SizeFrame": {"frame": unsized},
    }
    requests = {}
    for rpc in RPCS:
        fields = rpc.request_type.DESCRIPTOR.fields_by_name
        usual = {name: value for name, value in {"frame": vast, "records": records}.items() if name in fields}
        requests[rpc.name] = rpc.request_type(**usual | special.get(rpc.name, {})).SerializeToString()
    return requests


@contextmanager
def channel_to(server):
    options = [("grpc.enable_http_proxy", 0), ("grpc.max_receive_message_length", -1)]
    with grpc.insecure_channel(server.address, options) as channel:
        yield channel


def start(channel, name, content, timeout):
    """The call, under way. Its `code()` waits for its end, but only iterating reads its responses."""
    announced = [("sidesway-request-bytes", str(len(content)))]
    return channel.unary_stream(f"/{SERVICE.full_name}/{name}")(content, timeout=timeout, metadata=announced)
