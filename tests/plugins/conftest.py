"""Headless Chromium, driven through chromedriver's WebDriver protocol on loopback."""

import json
import os
import re
import shutil
import subprocess
from http.client import HTTPConnection
from pathlib import Path

import pytest

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1000,800"),
]


class Browser:
    def __init__(self, port, profile):
        self.port, self.session = port, "/session"
        flags = [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
        options = {"goog:chromeOptions": {"binary": shutil.which("chromium"), "args": flags}}
        self.session += "/" + self.ask("", capabilities={"alwaysMatch": options})["sessionId"]

    def ask(self, path, method="POST", **body):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, self.session + path, json.dumps(body))
        response = connection.getresponse()
        value = json.load(response)["value"]
        connection.close()
        assert response.status == 200, value
        return value

    def open(self, file):
        self.ask("/url", url=Path(file).as_uri())

    def run(self, script):
        return self.ask("/execute/sync", script=script, args=[])


@pytest.fixture
def browser(tmp_path):
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("chromium and chromedriver are not installed")
    with subprocess.Popen(
        ["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True
    ) as driver:
        try:
            started = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            opened = Browser(int(next(filter(None, started))[1]), tmp_path / "profile")
            yield opened
            opened.ask("", "DELETE")
        finally:
            driver.terminate()
