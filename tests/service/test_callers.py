"""Named callers, and the credentials of a server that stays up."""

import asyncio
import re
import shutil
import socket
import ssl

import grpc
import pytest

import sidesway
from sidesway_server.service.access.tokens import Holder, Tokens, Unauthenticated
from sidesway_server.service.monitoring.logs import trace_ids
from sidesway_server.service.monitoring.metrics import MOST_CALLERS
from tests.support.certificates import certify
from tests.support.jobs import endless, small_frame, suite
from tests.support.processes import Server, wait_until

BRIDGES, TOWERS, PLAIN = "first-token-0123456789", "other-token-0123456789", "plain-token-0123456789"
TOKENS = f"bridges: {BRIDGES}\ntowers: {TOWERS}\n{PLAIN}\n"
TRACE, SPAN = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    authority = certify(folder, "ca")
    for name in ("server", "renewed", "portal"):
        certify(folder, name, authority)
    certify(folder, "newcomer", certify(folder, "next-ca"))
    for source, target in (("server.pem", "tls.crt"), ("server.key", "tls.key"), ("ca.pem", "clients.pem")):
        shutil.copy(folder / source, folder / target)
    (folder / "tokens").write_text(TOKENS)
    return folder


@pytest.fixture(scope="module")
def server(keys):
    tls = [f"--tls-cert={keys}/tls.crt", f"--tls-key={keys}/tls.key", f"--tls-client-ca={keys}/clients.pem"]
    with Server("--workers=1", "--no-store", "--max-streams-per-caller=2", f"--token-file={keys}/tokens", *tls) as it:
        yield it
        assert not any("-token-" in text for text in [*it.lines, it.metrics_text()])


def tls(keys, name="portal"):
    return sidesway.Tls(keys / "ca.pem", keys / f"{name}.pem", keys / f"{name}.key")


def spectra(server, keys, token, name="portal"):
    with server.connect(token=token, tls=tls(keys, name)) as client:
        return client.spectra(suite(1), periods_s=[1]).records


def raw_call(server, keys, *metadatas):
    pems = [(keys / name).read_bytes() for name in ("ca.pem", "portal.key", "portal.pem")]
    credentials = grpc.ssl_channel_credentials(*pems)
    with grpc.secure_channel(server.address, credentials, [("grpc.enable_http_proxy", 0)]) as channel:
        for metadata in metadatas:
            with pytest.raises(grpc.RpcError, match="There is no record"):
                channel.unary_unary("/sidesway.v1.SideswayService/ComputeSpectra")(b"", metadata=metadata)


def test_a_caller_has_its_token_s_name_or_else_its_certificate_s(server, keys, monkeypatch):
    monkeypatch.setenv("SIDESWAY_TOKEN_FILE", str(keys / "tokens"))
    for token, name in ((None, "bridges"), (PLAIN, "portal")):
        with server.connect(token=token, tls=tls(keys)) as client:
            client.ida(small_frame(), suite(1), levels_g=[0.1, 0.2], check_runs=0)
        server.wait_for("stream started", caller=name)
        server.wait_for("call", caller=name, code="OK")
        assert server.metric("caller_calls_total", caller=name, code="OK") == 1
        assert server.metric("caller_runs_total", caller=name) == 2


def test_a_caller_at_its_limit_of_streams_shuts_out_nobody_else(server, keys):
    def streams(name):
        sample = re.search(rf'^sidesway_caller_streams{{caller="{name}"}} (.+)', server.metrics_text(), re.MULTILINE)
        return float(sample[1]) if sample else 0

    async def scenario():
        def connect(token):
            return sidesway.connect_async(server.address, token=token, tls=tls(keys), patience_s=0)

        async with connect(BRIDGES) as bridges, connect(TOWERS) as towers:
            calls = [asyncio.create_task(each.ida(small_frame(), **endless())) for each in (bridges, bridges)]
            await asyncio.to_thread(wait_until, lambda: streams("bridges") == 2)
            with pytest.raises(sidesway.ServerBusyError, match=r"bridges has 2 streams.*--max-streams-per-caller"):
                await bridges.ida(small_frame(), suite(1))
            calls.append(asyncio.create_task(towers.ida(small_frame(), **endless())))
            await asyncio.to_thread(wait_until, lambda: streams("towers") == 1)
            for call in calls:
                call.cancel()
            await asyncio.wait(calls)

    asyncio.run(scenario())
    wait_until(lambda: not streams("bridges"))


def test_a_bad_line_is_logged_and_counted_and_locks_nobody_out(server, keys):
    (keys / "tokens").write_text(TOKENS + "a-token-\n")
    assert server.wait_for("line of the token file ignored")["line"] == 4
    assert (server.metric("bad_token_lines"), server.metric("tokens")) == (1, 3)
    assert spectra(server, keys, TOWERS)


@pytest.mark.parametrize(
    "line", ["short", "team: short", "a-team-with-a-long-name:", f"{TOWERS} towers", f"é: {TOWERS}", f"twin: {PLAIN}"]
)
def test_lines_that_give_no_token(tmp_path, line):
    (tmp_path / "tokens").write_text(f"# old form\n{PLAIN}\n{line}\n", "utf-8")
    tokens = Tokens(path=tmp_path / "tokens")
    assert list(tokens.bad_lines) == [3] and tokens.check([f"Bearer {PLAIN}"]) == Holder(line=2)
    with pytest.raises(Unauthenticated):
        tokens.check([f"Bearer {line}"])


def test_a_name_without_its_space_stays_part_of_the_token_and_is_warned_of(tmp_path, caplog):
    (tmp_path / "tokens").write_text(f"{PLAIN}\ntowers:{TOWERS}\n")
    assert Tokens(path=tmp_path / "tokens").check([f"Bearer towers:{TOWERS}"]).name is None
    [warning] = caplog.records
    assert warning.line == 2 and "a space after the colon" in warning.error and TOWERS not in warning.error


def test_the_trace_of_a_call_is_in_its_log(server, keys):
    raw_call(server, keys, [("authorization", f"Bearer {TOWERS}"), ("traceparent", f"00-{TRACE}-{SPAN}-01")])
    assert server.wait_for("call", trace_id=TRACE)["span_id"] == SPAN
    assert trace_ids(f"01-{TRACE}-{SPAN}-01-more")
    unsound = [f"00-{TRACE}-{SPAN}-01-more", f"ff-{TRACE}-{SPAN}-01", f"00-{'0' * 32}-{SPAN}-01", TRACE, ""]
    assert not any(map(trace_ids, [*unsound, f"00-{TRACE.upper()}-{SPAN}-01", f"00-{TRACE}-{'0' * 16}-01"]))


def test_renewed_certificates_are_served_without_a_restart(server, keys):
    def served():
        context = ssl.create_default_context(cafile=keys / "ca.pem")
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        context.load_cert_chain(keys / "portal.pem", keys / "portal.key")
        context.set_alpn_protocols(["h2"])
        with context.wrap_socket(socket.socket(), server_hostname="127.0.0.1") as connection:
            connection.connect(("127.0.0.1", server.port))
            return connection.getpeercert()["subject"][0][0][1]

    shutil.copy(keys / "renewed.pem", keys / "tls.crt")
    assert served() == "server"
    server.wait_for("new certificates unusable; keeping the old")
    (keys / "tls.key").unlink()
    assert served() == "server"
    shutil.copy(keys / "renewed.key", keys / "tls.key")
    assert served() == "renewed"

    with pytest.raises(sidesway.ServerUnavailableError):
        spectra(server, keys, TOWERS, "newcomer")
    (keys / "clients.pem").write_text((keys / "ca.pem").read_text() + (keys / "next-ca.pem").read_text())
    assert spectra(server, keys, TOWERS, "newcomer")


def test_the_names_in_the_metrics_are_bounded(server, keys):
    many = {f"team{number}": f"{PLAIN}{number}" for number in range(MOST_CALLERS + 5)}
    (keys / "tokens").write_text(TOKENS + "".join(f"{name}: {token}\n" for name, token in many.items()))
    wait_until(lambda: server.metric("tokens") == len(many) + 3)
    raw_call(server, keys, *([("authorization", f"Bearer {token}")] for token in many.values()))
    server.wait_for("call", caller=f"team{MOST_CALLERS + 4}")
    assert server.metrics_text().count("sidesway_caller_runs_total{") == MOST_CALLERS + 1
    assert server.metric("caller_calls_total", caller="(others)") >= 5
