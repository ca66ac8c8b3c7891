"""Start circkit's servers, and drive their pages in Chromium."""

import contextlib
import http.server
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import nbformat

PICTURE = ".circkit-picture canvas, img.widget-image"
BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
NEWS_POP_UP = "@jupyterlab/apputils-extension:announcements"


def find_chromium():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextlib.contextmanager
def chromium():
    """A browser that can reach only this machine."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        options = {"executable_path": find_chromium(), "args": [*OFFLINE, "--disable-gpu"]}
        with contextlib.closing(driver.chromium.launch(**options)) as browser:
            yield browser


def private_jupyter(folder):
    """An environment in which the developer's own settings are neither read nor changed."""
    names = {
        f"JUPYTER_{name}_DIR": str(folder / name.lower())
        for name in ("CONFIG", "DATA", "RUNTIME")
    }
    return os.environ | names | {"IPYTHONDIR": str(folder / "ipython")}


@contextlib.contextmanager
def serving(folder, *command, environment=None, program=("-m", "circkit")):
    """Run a ``circkit`` command on a free local port, and yield its address and token."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    options = ["--no-browser", "--port", str(port)]
    if command[0] == "lab":
        options += [
            "--ip=127.0.0.1",
            "--allow-root",
            "--expose-app-in-browser",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
        ]
        settings = folder / "config" / "labconfig" / "page_config.json"
        settings.parent.mkdir(parents=True)
        settings.write_text(json.dumps({"disabledExtensions": {NEWS_POP_UP: True}}))
    else:
        options += (
            ["--ip", "127.0.0.1"] if "circkit" in program else ["--Voila.ip=127.0.0.1"]
        )

    log = folder / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            [sys.executable, *program, *command, *options],
            cwd=folder,
            env=private_jupyter(folder) | {"JUPYTER_TOKEN": token} | (environment or {}),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + 120
        while not _listening(port):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", token
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


@contextlib.contextmanager
def hosting(folder):
    """Serve a folder's files as any static host would, and yield its address."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=folder)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Lab:
    """A JupyterLab page, with one notebook open at a time."""

    NOTEBOOK = "window.jupyterapp?.shell.currentWidget"

    def __init__(self, page, address, token):
        self.page = page
        page.goto(f"{address}/?token={token}")
        page.wait_for_function(f"{self.NOTEBOOK}?.context?.isReady")
        page.evaluate("window.jupyterapp.restored.then(() => {})")
        self.first_page = page.evaluate(f"{self.NOTEBOOK}.context.path")

    def open(self, name):
        """Open a notebook in place of the last, with a new kernel."""
        self.page.evaluate(
            """async path => {
                const app = window.jupyterapp;
                await app.shell.currentWidget?.sessionContext?.ready;
                await app.serviceManager.sessions.shutdownAll();
                for (const open of [...app.shell.widgets("main")]) open.dispose();
                const panel = await app.commands.execute("docmanager:open", {path});
                await panel.context.ready;
                await panel.sessionContext.ready;
                app.shell.activateById(panel.id);
            }""",
            name,
        )
        kernel = f"{self.NOTEBOOK}?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status === 'idle'")

    def run(self, name):
        """Open a notebook, run it, and return the indices of its explorers' cells."""
        self.open(name)
        self.page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        cells = self.page.evaluate(f"{self.NOTEBOOK}.content.model.toJSON().cells")
        code = [cell for cell in cells if cell["cell_type"] == "code"]
        outputs = [output for cell in code for output in cell["outputs"]]
        errors = [output for output in outputs if output["output_type"] == "error"]
        assert not errors, "\n".join(errors[0]["traceback"])
        assert all(cell["execution_count"] for cell in code)
        return [
            index
            for index, cell in enumerate(cells)
            if "widget-view"
            in str([[*out.get("data", {})] for out in cell.get("outputs", [])])
        ]

    def cell(self, index):
        """Scroll to a cell, and return it."""
        self.page.evaluate(
            f"""async index => {{
                const notebook = {self.NOTEBOOK}.content;
                notebook.activeCellIndex = index;
                await notebook.scrollToItem(index, "start");
            }}""",
            index,
        )
        return self.page.locator(".jp-Cell.jp-mod-active")

    def explorer(self, index):
        """Scroll to a cell, and return it once its picture is showing."""
        wait_for_picture(cell := self.cell(index))
        return cell


def write_notebook(path, sources):
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)


def explore_the_wind(lab, course):
    """Run ``ck.explore(jfk)`` in a notebook, move its slider, and say which circkit ran."""
    sources = [
        "import circkit as ck\nprint(ck.__file__)",
        'wind = ck.datasets.load("wind")\n'
        'jfk = ck.Angles(wind.direction[wind.station == "JFK"], unit="compass")',
        "ck.explore(jfk)",
    ]
    write_notebook(course / "wind.ipynb", sources)

    (index,) = lab.run("wind.ipynb")
    cell = lab.explorer(index)
    peaks = int(re.search(r"The estimate has (\d+) peaks", cell.inner_text())[1])
    assert 2 <= peaks <= 10, "the wind's own modes, not the 36 values it is rounded to"
    move_slider(cell)
    return Path(lab.page.locator(".jp-OutputArea-output").first.inner_text().strip())


def wait_for_picture(place):
    """Skip the question of the first explorer in `place`, and wait until it has drawn."""
    explorer = place.locator(":scope.circkit-explorer, .circkit-explorer").first
    explorer.wait_for()
    explorer.locator(PICTURE).wait_for(state="attached")
    if (skip := explorer.locator(".circkit-skip")).is_visible():
        skip.click()
    picture = explorer.locator(PICTURE)
    picture.wait_for()
    place.page.wait_for_function(
        "picture => picture.naturalWidth > 0 || picture.ariaBusy === 'false'",
        arg=picture.element_handle(),
    )


@contextlib.contextmanager
def redrawing(place):
    """Assert that the ``with`` block makes the browser show a new picture."""
    picture = place.locator(PICTURE).first.element_handle()
    picture.evaluate(
        """picture => {
            picture.redrawn = false;
            for (const event of ["load", "drawn"]) {
                picture.addEventListener(event, () => {
                    picture.redrawn = picture.ariaBusy !== "true";
                });
            }
        }"""
    )
    yield
    place.page.wait_for_function("picture => picture.redrawn", arg=picture)


def fingerprint(place):
    """A hash of the pixels of the first picture in `place`."""
    return place.locator(PICTURE).first.evaluate(
        """picture => {
            const canvas = new OffscreenCanvas(picture.width, picture.height);
            const context = canvas.getContext("2d");
            context.drawImage(picture, 0, 0, canvas.width, canvas.height);
            const {data} = context.getImageData(0, 0, canvas.width, canvas.height);
            return new Int32Array(data.buffer).reduce((hash, dot) => (hash * 31 + dot) | 0);
        }"""
    )


def move_slider(place):
    """Move the first slider with the keyboard, and see the picture's pixels change."""
    handle, before = place.locator(".noUi-handle").first, fingerprint(place)
    now, end = (handle.get_attribute(f"aria-value{name}") for name in ("now", "max"))
    with redrawing(place):
        handle.press("ArrowLeft" if now == end else "ArrowRight")
    assert fingerprint(place) != before


def screenshot(page, name):
    """Save what the window shows, if CIRCKIT_SCREENSHOTS names a folder."""
    if folder := os.environ.get("CIRCKIT_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")
