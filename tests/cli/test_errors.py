"""Whatever goes wrong ends in one sentence and a status."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from sidesway.cli.app import COMMANDS
from tests.support.commands import FRAMES, POWER_LAW, SIDESWAY, run

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "serve"])
def test_every_command_has_help(command):
    ran = run(command, "--help")
    assert ran.status == 0
    assert f"sidesway {command}" in ran.out


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("mdes", "Did you mean 'modes'"),
        ("modes", "FRAME"),
        ("modes absent.yaml", "absent.yaml"),
        ("modes frame.yaml --workers 0", "--workers"),
        ("modes frame.yaml --count 0", "--count"),
        ("modes frame.yaml --json --csv", "not both"),
        ("modes frame.yaml --plot frame.bmp", ".png"),
        ("modes frame.yaml --plot absent/frame.png", "absent"),
        ("init nothing", "hinges-4"),
        ("init ../errors", "no example"),
        ("records", "p695"),
        ("records MOTIONS --dt soon", "--dt"),
        ("records MOTIONS --unit g --unit cm/s2", "FILE=VALUE"),
        ("records MOTIONS --period nan", "--period"),
        ("history frame.yaml MOTIONS", "--channel"),
        ("history frame.yaml MOTIONS --channel 1 --scale inf", "--scale"),
        ("ida frame.yaml MOTIONS --levels 0.1;0.2", "--levels"),
        ("ida frame.yaml MOTIONS --levels 0.1,-2", "--levels"),
        ("uncertainty frame.yaml MOTIONS --records-per-sample 1", "--records-per-sample"),
        ("psda frame.yaml", "--power-law"),
        ("psda frame.yaml --power-law 1e-4", "two numbers"),
        ("psda frame.yaml --power-law 1e-4,-2 --category dmin", "--ductility"),
        ("report .", "assessment.json"),
    ],
)
def test_a_mistake_gets_its_cure(line, cure, motions):
    ran = run(*(motions if word == "MOTIONS" else word for word in line.split()))
    assert cure in ran.error
    assert not ran.out


def test_the_servers_complaint_gains_the_file_and_line():
    text = Path("frame.yaml").read_text().replace("- section: beam", "- section: bean")
    Path("frame.yaml").write_text(text)
    line = text.splitlines().index("  - section: bean") + 1
    assert run("modes", "frame.yaml").error.startswith(f"Error: frame.yaml, line {line}")


def test_names_are_neither_markup_nor_escapes():
    text = Path("frame.yaml").read_text()
    name = r'"[red]\e[2J:smile:[/x]"'
    Path("frame.yaml").write_text(text.replace("  beam:", f"  {name}:").replace("section: beam", f"section: {name}"))
    ran = run("modes", "frame.yaml", "--members")
    assert r"[red]\x1b[2J:smile:[/x]" in ran.out
    assert "\x1b" not in run("modes", "\x1b[2J.yaml").error


def test_a_terminal_that_is_only_ascii_gets_symbols_spelt_out():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*SIDESWAY, "modes", "frame.yaml", "--members"], capture_output=True, env=environment)
    assert done.returncode == 0
    assert "thetap" in done.stdout.decode("ascii")


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*SIDESWAY, "init", "hinges-4"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk_is_a_sentence():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*SIDESWAY, "init", "hinges-4"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"Error: No space left on device.\n")


def test_serve_says_so_when_only_the_client_is_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "sidesway_server", None)
    assert "has no server" in run("serve").error


def test_ctrl_c_leaves_no_process_and_no_folder(motions, monkeypatch):
    monkeypatch.delenv("SIDESWAY_SERVER")
    slow = FRAMES / "seven-storey-hinges.yaml", motions, "--time-step", "0.0001", "--workers", "1"
    command = [*SIDESWAY, "assess", *slow, *POWER_LAW, "--out", "new/out"]
    # A test run that was started in the background ignores Ctrl-C, and its children would inherit that.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        signal.signal(signal.SIGINT, previous)
        assert any(line.startswith("Running the IDA") for line in process.stderr)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().splitlines()[-1] == "Stopped."
    assert process.returncode == 130
    assert len(children) >= 2
    _, alive = psutil.wait_procs(children, timeout=20)
    assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []
    assert not Path("new").exists()
