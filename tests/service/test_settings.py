import re
import subprocess
import sys

import pytest

from sidesway_server.service.settings import SETTINGS, BadSettings, Settings, flag, misspelt_variables, read_settings
from tests.support.processes import ROOT, Server, clean_environment


def test_a_flag_wins_over_its_variable():
    environment = {"SIDESWAY_PORT": "1", "SIDESWAY_MAX_BAYS": "7", "SIDESWAY_NO_STORE": "True", "SIDESWAY_DRAIN_S": ""}
    assert read_settings(["--port", "2"], environment) == Settings(port=2, max_bays=7, no_store=True)
    assert not read_settings(["--store", "runs"], environment).no_store


def test_the_variables_that_kubernetes_makes_for_a_service_are_not_settings():
    assert read_settings([], {"SIDESWAY_PORT": "tcp://127.0.0.1:50051"}) == Settings()


def test_an_embedded_server_stays_private_whatever_the_environment():
    environment = {"SIDESWAY_HOST": "::", "SIDESWAY_PORT": "80", "SIDESWAY_METRICS_PORT": "81", "SIDESWAY_WORKERS": "3"}
    settings = read_settings(["--embedded"], environment)
    assert (settings.host, settings.port, settings.metrics_port, settings.workers) == ("127.0.0.1", 0, None, 3)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "[::]", "example.org", ""])
def test_listening_beyond_loopback_needs_authentication_or_a_flag(host):
    tls = ["--tls-cert=a", "--tls-key=b"]
    for extra in ([], tls):
        with pytest.raises(BadSettings, match="--allow-unauthenticated"):
            read_settings([f"--host={host}", *extra], {})
    for extra in (["--token-file=t"], [*tls, "--tls-client-ca=c"], ["--allow-unauthenticated"]):
        assert read_settings([f"--host={host}", *extra], {}).host == host


@pytest.mark.parametrize(
    ("arguments", "environment", "words"),
    [
        (["--workers=0"], {}, "--workers is '0': give a whole number from 1"),
        (["--port=70000"], {}, "from 0 to 65535"),
        (["--run-time-limit-s=nan"], {}, "--run-time-limit-s"),
        ([], {"SIDESWAY_MAX_BAYS": "many"}, "SIDESWAY_MAX_BAYS is 'many'"),
        ([], {"SIDESWAY_NO_STORE": "perhaps"}, "true or false"),
        (["--log-level=loud"], {}, "debug, info"),
        (["--tls-cert=a"], {}, "--tls-key"),
        (["--tls-client-ca=a"], {}, "needs TLS"),
        (["--workers=2", "--dask=a"], {}, "not both"),
        (["--store=postgres://a"], {}, "redis://"),
    ],
)
def test_bad_settings_are_named(arguments, environment, words):
    with pytest.raises(BadSettings, match=re.escape(words)):
        read_settings(arguments, environment)


def test_a_misspelt_variable_is_noticed_but_the_client_s_are_not():
    names = ["SIDESWAY_WORKER", "SIDESWAY_WORKERS", "SIDESWAY_SERVER", "SIDESWAY_TOKEN", "SIDESWAY_TLS", "WORKER"]
    assert misspelt_variables(dict.fromkeys(names, "1")) == {"SIDESWAY_WORKER": "SIDESWAY_WORKERS"}


def test_the_manual_gives_every_setting_with_its_default():
    table = (ROOT / "docs/reference/server.md").read_text("utf-8").partition("## Errors")[0]
    rows = dict(re.findall(r"^\| `(--[a-z-]+)[^`]*` \| (\S*) \|", table, re.MULTILINE))
    for setting in SETTINGS:
        default = "off" if setting.default is False else "" if setting.default is None else str(setting.default)
        assert rows[flag(setting.name)] == default.removesuffix(".0")


def test_a_taken_port_is_a_sentence_not_a_shared_port():
    with Server("--workers=1", "--no-store", ready=False) as first:
        command = [sys.executable, "-m", "sidesway_server", f"--port={first.port}", "--workers=1", "--no-store"]
        second = subprocess.run(command, capture_output=True, text=True, env=clean_environment(), timeout=60)
    assert second.returncode == 2
    assert second.stderr.startswith(f"Error: Cannot listen on {first.address}")
    assert second.stderr.count("\n") == 1
