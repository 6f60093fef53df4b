"""Reading a page, and opening it in a browser."""

import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.shown = [], [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)
        if self.lasttag not in ("script", "style"):
            self.shown.append(text)

    def values(self, *names):
        return [attributes[name] for _, attributes in self.tags for name in names if name in attributes]


def jargon(page, *names):
    """The field names, flags, backticks and exponents in what a reader sees, besides the user's own `names`."""
    text = "\n".join(page.shown + page.values("alt", "aria-label"))
    for name in names:
        text = text.replace(name, "")
    return re.findall(r"\w*_\w*|`|--\w+|\de[+-]\d+|÷|JSON|poor judge", text)


def chromium(page, folder, *flags):
    """The console's messages, and the addresses that the page asked for."""
    program = shutil.which("chromium") or pytest.skip("system program chromium is missing")
    quiet = "gpu", "quic", "background-networking", "component-update", "sync"
    command = [program, "--headless", "--no-first-run", *(f"--disable-{what}" for what in quiet), *flags]
    # No name resolves and no proxy is used, so that nothing leaves this machine, not even the browser's own calls.
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", f"--user-data-dir={folder / 'profile'}"]
    command += ["--enable-logging=stderr", f"--log-net-log={folder / 'net.json'}"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    done = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=200, check=True)
    events = [event.get("params", {}) for event in json.loads((folder / "net.json").read_text())["events"]]
    # The browser's own requests have no initiator; a local page's have the origin "null".
    requests = [event["url"] for event in events if event.get("initiator") == "null"]
    return [line for line in done.stderr.splitlines() if ":CONSOLE" in line], requests
