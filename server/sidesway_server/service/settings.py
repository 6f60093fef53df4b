"""The server's settings. Each is a flag, `--max-records`, and a variable, `SIDESWAY_MAX_RECORDS`; the flag wins."""

import argparse
import difflib
import ipaddress
import math
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, Field, dataclass, field, fields
from typing import Any, get_args

MIB = 2**20
PREFIX = "SIDESWAY_"
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


class BadSettings(Exception):
    """The server cannot start as it is set. The message gives the cure."""


def _setting(default: Any, group: str, value: str, meaning: str, least: float = 1, most: float = math.inf) -> Any:
    return field(default=default, metadata={"group": group, "value": value, "help": meaning, "range": (least, most)})


def _port(default: int | None, group: str, meaning: str) -> Any:
    return _setting(default, group, "PORT", meaning, 0, 65535)


@dataclass(frozen=True)
class Settings:
    host: str = _setting("127.0.0.1", "Listening", "HOST", "The address to listen on; 0.0.0.0 or :: for all.")
    port: int = _port(50051, "Listening", "The gRPC port; 0 takes a free one, which the log gives.")
    health_port: int | None = _port(None, "Listening", "A port with health checks alone, without TLS, for probes.")
    metrics_port: int | None = _port(None, "Listening", "A port for Prometheus metrics, over plain HTTP.")

    token_file: str = _setting("", "Security", "FILE", "A `NAME: TOKEN` a line. Read again when it changes.")
    tls_cert: str = _setting("", "Security", "FILE", "The server's certificate chain, in PEM. Turns TLS on.")
    tls_key: str = _setting("", "Security", "FILE", "Its private key, in PEM.")
    tls_client_ca: str = _setting("", "Security", "FILE", "Admit only clients certified by this authority.")
    allow_unauthenticated: bool = _setting(False, "Security", "", "Listen beyond loopback for anyone at all.")

    workers: int | None = _setting(None, "Workers", "N", "Engine processes. Default: one per allowed core.", 1, 1024)
    engine: str = _setting("auto", "Workers", "auto|compiled|opensees", "The engine for requests that name none.")
    dask: str = _setting("", "Workers", "ADDRESS", "Send the work to this Dask scheduler instead.")
    run_time_limit_s: float = _setting(600.0, "Workers", "S", "A run that takes longer is stopped.", 0.01, 1e6)
    worker_memory_mib: int = _setting(1024, "Workers", "MIB", "A job that takes its worker past this is stopped.", 400)

    store: str = _setting("", "Store", "PLACE", "A folder, or a redis:// URL. Default: the user's cache.")
    no_store: bool = _setting(False, "Store", "", "Neither reuse nor keep finished runs.")
    store_mib: float = _setting(512.0, "Store", "MIB", "The most that the store holds.", 0.1, 1e9)

    max_calls: int = _setting(256, "Queue", "N", "Calls in progress, besides streams. More are told to come back.")
    max_streams: int = _setting(64, "Queue", "N", "IDA, uncertainty and behaviour-factor streams in progress.")
    max_streams_per_caller: int = _setting(32, "Queue", "N", "Those of one named caller.")
    max_queue_mib: int = _setting(512, "Queue", "MIB", "The weight of all calls in progress.")
    retry_delay_s: float = _setting(1.0, "Queue", "S", "How long a caller that is turned away should wait.", 0.01, 3600)

    max_storeys: int = _setting(200, "Limits", "N", "Storeys in a frame.")
    max_bays: int = _setting(50, "Limits", "N", "Bays in a frame.")
    max_records: int = _setting(1000, "Limits", "N", "Records in a request.")
    max_record_points: int = _setting(500_000, "Limits", "N", "Points in a record.")
    max_request_points: int = _setting(15_000_000, "Limits", "N", "Points in all the records of a request.")
    max_runs_per_record: int = _setting(100, "Limits", "N", "Runs of one record in an IDA.", 1, 100)
    max_message_mib: int = _setting(128, "Limits", "MIB", "The size of a request or a response.", 1, 128)

    heartbeat_s: float = _setting(15.0, "Operations", "S", "The longest silence on a stream.", 0.01, 3600)
    max_connection_age_s: float = _setting(
        0.0, "Operations", "S", "Have clients reconnect this often, to find new replicas; 0 for never.", 0, 1e6
    )
    drain_delay_s: float = _setting(0.0, "Operations", "S", "Go on taking calls this long after SIGTERM.", 0, 3600)
    drain_s: float = _setting(20.0, "Operations", "S", "Then give the calls in progress this long to end.", 0, 1e6)
    log_level: str = _setting("info", "Operations", "debug|info|warning|error", "The least that is logged.")
    log_format: str = _setting("json", "Operations", "json|text", "The form of the log, on standard error.")

    # Set by the Python client for the server that it starts: see embedding.py.
    embedded: bool = False

    @property
    def on_loopback(self) -> bool:
        try:
            return self.host == "localhost" or ipaddress.ip_address(self.host.strip("[]")).is_loopback
        except ValueError:
            return False

    def address(self, port: int) -> str:
        host = self.host.strip("[]")
        return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


SETTINGS = [setting for setting in fields(Settings) if setting.metadata]
# An embedded server is private to its client, whatever the environment says about serving others.
_EMBEDDED_GROUPS = ("Workers", "Store", "Queue", "Limits")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def read_settings(arguments: Sequence[str], environment: Mapping[str, str]) -> Settings:
    given = vars(_parser().parse_args(arguments))
    embedded = given.pop("embedded", False)
    values: dict[str, Any] = {"embedded": True, "port": 0, "log_level": "warning"} if embedded else {}
    for setting in SETTINGS:
        variable = PREFIX + setting.name.upper()
        text = environment.get(variable, "").strip()
        # Kubernetes sets SIDESWAY_PORT=tcp://... by itself wherever a Service is named sidesway.
        is_service_link = variable.endswith("_PORT") and text.startswith("tcp://")
        if setting.name in given:
            values[setting.name] = _convert(setting, str(given[setting.name]), flag(setting.name))
        elif text and not is_service_link and (not embedded or setting.metadata["group"] in _EMBEDDED_GROUPS):
            values[setting.name] = _convert(setting, text, variable)
    if "store" in given and "no_store" not in given:
        values["no_store"] = False
    if "workers" in given and "dask" not in given:
        values["dask"] = ""
    settings = Settings(**values)
    _check(settings, both_kinds_of_worker="workers" in given and "dask" in given)
    return settings


def misspelt_variables(environment: Mapping[str, str]) -> dict[str, str]:
    """Variables that are nearly the name of a setting, each with that name."""
    known = [setting.name.upper() for setting in SETTINGS]
    names = [name.removeprefix(PREFIX) for name in environment if name.startswith(PREFIX)]
    nearest = {name: difflib.get_close_matches(name, known, 1, 0.85) for name in names if name not in known}
    return {PREFIX + name: PREFIX + close[0] for name, close in nearest.items() if close}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sidesway serve",
        usage="%(prog)s [OPTIONS]",
        description="Start a Sidesway server.",
        epilog="Each option is also a variable: --max-records is SIDESWAY_MAX_RECORDS. The option wins.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    parser.add_argument("--embedded", action="store_true", help=argparse.SUPPRESS)
    names = dict.fromkeys(setting.metadata["group"] for setting in SETTINGS)
    groups = {name: parser.add_argument_group(name) for name in names}
    for setting in SETTINGS:
        about = setting.metadata
        if setting.type is bool:
            groups[about["group"]].add_argument(flag(setting.name), action="store_true", help=about["help"])
        else:
            shown = "" if setting.default in (None, "", MISSING) else f" Default: {setting.default}."
            groups[about["group"]].add_argument(flag(setting.name), metavar=about["value"], help=about["help"] + shown)
    return parser


def _convert(setting: Field[Any], text: str, source: str) -> Any:
    kind = (get_args(setting.type) or (setting.type,))[0]
    if kind is bool:
        if text.lower() not in _YES + _NO:
            raise BadSettings(f"{source} is {text!r}: give true or false.")
        return text.lower() in _YES
    if kind is str:
        choices = setting.metadata["value"].split("|")
        if len(choices) > 1 and text.lower() not in choices:
            raise BadSettings(f"{source} is {text!r}: give one of {', '.join(choices)}.")
        return text.lower() if len(choices) > 1 else text
    least, most = setting.metadata["range"]
    try:
        number = int(text) if kind is int else float(text)
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise BadSettings(f"{source} is {text!r}: give a {'whole ' if kind is int else ''}number {span}.")
    return number


def _check(settings: Settings, *, both_kinds_of_worker: bool) -> None:
    if bool(settings.tls_cert) != bool(settings.tls_key):
        raise BadSettings("TLS needs both --tls-cert and --tls-key.")
    if settings.tls_client_ca and not settings.tls_cert:
        raise BadSettings("--tls-client-ca needs TLS: give --tls-cert and --tls-key too.")
    if not (settings.on_loopback or settings.token_file or settings.tls_client_ca or settings.allow_unauthenticated):
        raise BadSettings(
            f"Listening on {settings.host!r} would let anyone on the network use this server. Give --token-file or "
            "--tls-client-ca, or --allow-unauthenticated if something else keeps strangers out."
        )
    if both_kinds_of_worker:
        raise BadSettings("Give --workers or --dask, not both: a Dask cluster has as many workers as it has threads.")
    if "://" in settings.store and not settings.store.startswith(("redis://", "rediss://", "unix://")):
        raise BadSettings("--store takes a folder, or a URL that starts with redis://, rediss:// or unix://.")
