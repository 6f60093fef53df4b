"""No process of ours listens where it was not told to. OpenSeesPy's Linux wheel would, on every interface."""

import sys

import psutil
import pytest

from tests.support.jobs import small_frame, suite
from tests.support.processes import Server, engines_under

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems hide a process's sockets")


def listeners(process):
    """The addresses on which a process and its descendants take connections or datagrams."""
    sockets = [each for member in (process, *process.children(recursive=True)) for each in member.net_connections()]
    open_ones = [each.laddr for each in sockets if each.status in (psutil.CONN_LISTEN, psutil.CONN_NONE) and each.laddr]
    return {(address.ip.removeprefix("::ffff:"), address.port) for address in open_ones}


def use_both_engines(client):
    for engine in ("opensees", "compiled"):
        assert client.history(small_frame(), *suite(1), engine=engine).result.peak_drift_ratio


def test_a_server_and_its_workers_listen_only_where_the_settings_say():
    with Server("--workers=1", "--no-store", "--health-port=0") as server, server.connect() as client:
        use_both_engines(client)
        ports = [server.ports[name] for name in ("port", "health_port", "metrics_port")]
        assert server.engines()
        assert listeners(psutil.Process(server.process.pid)) == {("127.0.0.1", port) for port in ports}


def test_an_embedded_server_listens_on_one_port_of_loopback(client):
    use_both_engines(client)
    embedded = [child for child in psutil.Process().children() if "--embedded" in child.cmdline()]
    assert any(engines_under(process.pid) for process in embedded)
    for process in embedded:
        assert [host for host, _ in listeners(process)] == ["127.0.0.1"]
