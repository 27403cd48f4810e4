"""Starting the dashboard as a user does, and stopping it with Ctrl+C."""

import os
import re
import signal
import socket
import subprocess
import sys
import urllib.request

import pytest

import run
from tests.lines import ROOT

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@pytest.fixture
def dashboard(tmp_path):
    """The process, once it has printed its address, and that address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    # A shell starts background jobs deaf to Ctrl+C, and their children inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [sys.executable, "-u", "-m", "steadywheel", "--no-browser", f"--port={port}"],
        cwd=ROOT,
        env={**os.environ, "STEADYWHEEL_HOME": str(tmp_path), "PYTHONWARNINGS": "ignore"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as process:
        signal.signal(signal.SIGINT, inherited)
        try:
            assert any(f":{port}" in line for line in process.stdout)
            yield process, f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def test_the_first_page_asks_for_a_chart_library_that_is_there(dashboard):
    _, address = dashboard
    with DIRECT.open(address, timeout=60) as page:
        (library,) = re.findall(r'import\("\./(.*?)"\)', page.read().decode())
    with DIRECT.open(f"{address}/{library}", timeout=60) as script:
        assert b"plotly" in script.read()


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl+C to one process")
def test_ctrl_c_ends_the_dashboard_quietly(dashboard):
    process, address = dashboard
    DIRECT.open(f"{address}/_stcore/health", timeout=60).close()
    process.send_signal(signal.SIGINT)
    assert process.stdout.read().strip() == ""
    assert process.wait(60) in (0, 130, -signal.SIGINT)


def test_ctrl_c_ends_the_installation_quietly(monkeypatch, capsys):
    def interrupted(_extra):
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "install", interrupted)
    assert run.main(["plan"]) == 130
    assert capsys.readouterr() == ("", "")


def test_the_engine_is_not_loaded_before_it_is_used():
    script = "import steadywheel, sys; print('numpy' in sys.modules, steadywheel.Item.__name__)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, encoding="utf-8")
    assert printed.split() == ["False", "Item"]
