"""The app and the gallery run code as the user, so they admit only the user."""

import re
from contextlib import closing
from http.client import HTTPConnection
from queue import Queue
from types import SimpleNamespace

import pytest
from browsing import serving

from circkit.cli import main

pytest.importorskip("voila")
KERNEL = "/api/kernels/00000000-0000-0000-0000-000000000000"


def ask(address, path, **headers):
    with closing(HTTPConnection(address.removeprefix("http://"), timeout=120)) as server:
        server.request("GET", path, headers=headers)
        answer = server.getresponse()
        return answer.status, answer.getheader("Location", "")


@pytest.mark.parametrize("page", ["app", "gallery"])
def test_a_visitor_needs_the_token_and_a_local_name(page, tmp_path):
    with serving(tmp_path, page) as (address, token):
        for query in ("", "?token=wrong"):
            status, location = ask(address, f"/{query}")
            assert status == 302 and location.startswith("/login")
            assert ask(address, KERNEL + query)[0] == 403
        for path in ("/", KERNEL):
            assert ask(address, f"{path}?token={token}", Host="example.org")[0] == 403
        assert ask(address, f"{KERNEL}?token={token}", Host="localhost")[0] == 404


def test_the_browser_is_given_a_new_token_in_private(tmp_path, monkeypatch):
    from circkit.cli.server import LockedVoila

    opened = Queue()
    monkeypatch.delenv("JUPYTER_TOKEN", raising=False)
    monkeypatch.setattr("webbrowser.get", lambda name: SimpleNamespace(open=opened.put))
    server = LockedVoila(connection_dir=str(tmp_path))
    monkeypatch.setattr("signal.signal", lambda *_: None)  # leave pytest's handlers alone
    server.initialize(["--ip=127.0.0.1"])
    server.init_settings()
    server.launch_browser()
    assert opened.get(timeout=30) == (tmp_path / "open.html").as_uri()
    link = r"http://127.0.0.1:\d+/\?token=\w{32}"
    assert re.search(link, (tmp_path / "open.html").read_text())


def test_a_missing_file_is_refused_before_the_server_starts(tmp_path, capsys):
    assert main(["app", str(tmp_path / "wind.csv")]) == 1
    assert "There is no file" in capsys.readouterr().err
