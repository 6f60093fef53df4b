import subprocess
import sys
from contextlib import contextmanager

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

import sidesway
from sidesway_server.service.rpcs import RPCS, SERVICE
from tests.support.certificates import certify
from tests.support.jobs import small_frame, suite
from tests.support.processes import Server, clean_environment, wait_until

TOKEN, OTHER, WRONG = "first-token-0123456789", "other-token-0123456789", "wrong-token-0123456789"
NO_PROXY = [("grpc.enable_http_proxy", 0)]


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    ours, theirs = certify(folder, "ca"), certify(folder, "other-ca")
    for name, authority in (("server", ours), ("client", ours), ("stranger", theirs)):
        certify(folder, name, authority)
    (folder / "tokens").write_text(f"# two platforms\n{TOKEN}\n\n{OTHER}\r\n")
    return folder


@pytest.fixture(scope="module")
def guarded(keys):
    """TLS and tokens."""
    tls = [f"--tls-cert={keys}/server.pem", f"--tls-key={keys}/server.key"]
    with Server("--workers=1", "--no-store", "--log-level=debug", *tls, f"--token-file={keys}/tokens") as server:
        yield server
        assert not any("-token-" in text for text in [*server.lines, server.metrics_text()])


@contextmanager
def channel_to(server, keys):
    credentials = grpc.ssl_channel_credentials((keys / "ca.pem").read_bytes())
    with grpc.secure_channel(server.address, credentials, NO_PROXY) as channel:
        yield channel


def modes(server, **options):
    with server.connect(**options) as client:
        return client.modes(small_frame()).modes


def test_each_token_admits_by_keyword_or_environment(guarded, keys, monkeypatch):
    with guarded.connect(token=OTHER, tls=sidesway.Tls(keys / "ca.pem", server_name="server")) as client:
        assert client.ida(small_frame(), suite(1), levels_g=[0.1]).runs == 1
    monkeypatch.setenv("SIDESWAY_CA_FILE", str(keys / "ca.pem"))
    monkeypatch.setenv("SIDESWAY_TOKEN_FILE", str(keys / "tokens"))
    assert modes(guarded)
    monkeypatch.setenv("SIDESWAY_TOKEN", WRONG)
    with pytest.raises(sidesway.AuthenticationError) as error:
        modes(guarded)
    assert WRONG not in str(error.value)


@pytest.mark.parametrize(
    "headers",
    [
        [],
        [f"Bearer {WRONG}"],
        [f"Bearer {TOKEN[:-1]}"],
        [f"Bearer {TOKEN}x"],
        [f"Bearer {TOKEN.upper()}"],
        ["Bearer # two platforms"],
        ["Bearer "],
        [""],
        [TOKEN],
        [f"Basic {TOKEN}"],
        [f"Bearer {TOKEN}", f"Bearer {WRONG}"],
    ],
)
def test_missing_wrong_and_malformed_tokens_are_refused_on_every_rpc(guarded, keys, headers):
    paths = [f"/{SERVICE.full_name}/{rpc.name}" for rpc in RPCS]
    paths += ["/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo", "/no.Such/Method"]
    with channel_to(guarded, keys) as channel:
        for path in paths:
            with pytest.raises(grpc.RpcError) as error:
                list(channel.unary_stream(path)(b"", metadata=[("authorization", value) for value in headers]))
            assert error.value.code() is grpc.StatusCode.UNAUTHENTICATED
    assert "no.Such" not in guarded.metrics_text()


def test_health_needs_no_token_but_reflection_does(guarded, keys):
    with channel_to(guarded, keys) as channel:
        answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
        assert answer.status == answer.SERVING
        with pytest.raises(grpc.RpcError):
            ProtoReflectionDescriptorDatabase(channel).get_services()


def test_a_client_without_tls_or_with_the_wrong_authority_is_told_at_once(guarded, keys):
    with pytest.raises(sidesway.ServerUnavailableError, match="whether the server needs TLS"):
        modes(guarded, token=TOKEN)
    for tls in (True, sidesway.Tls(keys / "other-ca.pem"), sidesway.Tls(keys / "ca.pem", server_name="impostor")):
        with pytest.raises(sidesway.ServerUnavailableError, match="certificates"):
            modes(guarded, token=TOKEN, tls=tls)


def test_tokens_are_replaced_and_revoked_without_a_restart(tmp_path):
    def admits(token):
        try:
            return bool(modes(server, token=token))
        except sidesway.AuthenticationError:
            return False

    (tmp_path / "tokens").write_text(TOKEN)
    with Server("--workers=1", "--no-store", f"--token-file={tmp_path}/tokens") as server:
        assert admits(TOKEN)
        (tmp_path / "tokens").write_text(OTHER)
        wait_until(lambda: admits(OTHER))
        assert not admits(TOKEN)
        (tmp_path / "tokens").write_text("")
        wait_until(lambda: not admits(OTHER))


def test_mutual_tls_admits_only_our_clients_and_probes_use_the_health_port(keys):
    tls = [f"--tls-cert={keys}/server.pem", f"--tls-key={keys}/server.key", f"--tls-client-ca={keys}/ca.pem"]
    with Server("--workers=1", "--no-store", "--health-port=0", *tls) as server:
        assert modes(server, tls=sidesway.Tls(keys / "ca.pem", keys / "client.pem", keys / "client.key"))
        for identity in ((), (keys / "stranger.pem", keys / "stranger.key")):
            with pytest.raises(sidesway.ServerUnavailableError, match="certificates"):
                modes(server, tls=sidesway.Tls(keys / "ca.pem", *identity))
        probes = f"127.0.0.1:{server.ports['health_port']}"
        with grpc.insecure_channel(probes, NO_PROXY) as channel:
            answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
            assert answer.status == answer.SERVING
        with sidesway.connect(probes) as client, pytest.raises(sidesway.ServerError, match="not Sidesway"):
            client.modes(small_frame())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--token-file=short"], "line 1: a token needs at least 16"),
        ([f"--token-file={TOKEN}"], "cannot be read"),
        (["--tls-cert=server.pem", "--tls-key=client.key"], "its own unencrypted key"),
        (["--store=redis://:my-token-x@127.0.0.1:port"], "not a sound Redis URL"),
    ],
)
def test_unusable_secrets_stop_the_server_without_being_shown(keys, arguments, words):
    (keys / "short").write_text("a-token-b")
    command = [sys.executable, "-m", "sidesway_server", "--port=0", "--workers=1", *arguments]
    environment = clean_environment()
    ended = subprocess.run(command, cwd=keys, env=environment, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 2
    assert words in ended.stderr
    assert "a-token-b" not in ended.stderr and TOKEN not in ended.stderr and "my-token-x" not in ended.stderr


def test_the_client_refuses_bad_credentials_of_its_own(keys):
    with pytest.raises(sidesway.AuthenticationError, match="malformed"):
        sidesway.connect("127.0.0.1:1", token="two\nlines")
    with pytest.raises(sidesway.InvalidInputError, match="certificate and its key"):
        sidesway.connect("127.0.0.1:1", tls=sidesway.Tls(cert=keys / "client.pem"))
    with pytest.raises(sidesway.FileError, match="no certificate"):
        sidesway.connect("127.0.0.1:1", tls=sidesway.Tls(keys / "tokens"))
