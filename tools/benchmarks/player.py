"""Explorers in Chromium over a slow network: in JupyterLab, the gallery and the book.

CIRCKIT_LESSONS, as in ``"3 4"``, picks some of the course. CIRCKIT_BOOK names a folder
into which tools/build_book.py has built the book.
"""

import asyncio
import os
import re
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from circkit.cli.lab import course_folder
from circkit.widgets.catalogue import explorers, positions
from circkit.widgets.controls import stops_of

from ._network import Link, link_to
from .explorers import chosen_lessons
from .harness import Row, tick

sys.path.append(str(Path(__file__).parents[2] / "tests"))
import browsing

READING = 3  # seconds in view before the drag at most: less than any question takes to read
MOVES, HERTZ = 60, 60  # of the mouse, in a drag

WATCH = """canvas => {
    const seen = window.seen = {moves: [], frames: []};
    canvas.addEventListener("drawn", () => {
        if (canvas.ariaBusy === "false") seen.frames.push(performance.now());
    });
    window.onpointermove = event => {
        const all = event.getCoalescedEvents();
        if (event.buttons) seen.moves.push(...all.map(each => each.timeStamp));
    };
}"""
# Change a menu or a box, or press a button. None of these is recorded ahead.
ANSWER = """async explorer => {
    const kinds = "select, .widget-checkbox input, button:has(.fa-refresh)";
    const control = explorer.querySelector(kinds), start = performance.now();
    if (!control) return null;
    const canvas = explorer.querySelector("canvas");
    const drawn = new Promise(done => canvas.addEventListener("drawn", done));
    if (control.options) {
        control.selectedIndex = (control.selectedIndex + 1) % control.length;
        control.dispatchEvent(new Event("change", {bubbles: true}));
    } else control.click();
    await drawn;
    return performance.now() - start;
}"""
# The kernel's own account of itself, start-up included. Linux gives memory in kB.
USAGE = """
import resource, sys
_usage = resource.getrusage(resource.RUSAGE_SELF)
_peak = _usage.ru_maxrss / 1e6
if sys.platform == "linux":  # where ru_maxrss also counts the process that started us
    _peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
print(_usage.ru_utime + _usage.ru_stime, _peak)
"""
EXECUTE = f"""async code => {{
    const kernel = {browsing.Lab.NOTEBOOK}.sessionContext.session.kernel;
    const [future, start] = [kernel.requestExecute({{code}}), performance.now()];
    let printed = "";
    future.onIOPub = message => printed += message.content.text ?? "";
    await future.done;
    return [printed, performance.now() - start];
}}"""


def drag(cell: Any, stops: int) -> tuple[float, float]:
    """Frames a second, and the median lag in ms, as the mouse drags the main slider.

    Each move reaches a new stop, and only the frame for the latest stop counts.
    """
    page, mouse = cell.page, cell.page.mouse
    cell.locator(".noUi-handle").first.hover()
    track = cell.locator(".noUi-base").first.bounding_box()
    handle = cell.locator(".noUi-handle").first.bounding_box()
    gap = track["width"] / (stops - 1)
    stop = round((handle["x"] + handle["width"] / 2 - track["x"]) / gap)
    step = max(1, stops // MOVES)
    path = []
    for _ in range(MOVES):
        step = step if 0 <= stop + step < stops else -step
        stop += step
        path.append((track["x"] + stop * gap, handle["y"] + handle["height"] / 2))

    async def sweep() -> None:
        # mouse.move() waits for the page, and a hand does not.
        async def move(count: int) -> None:
            await asyncio.sleep(count / HERTZ)
            await mouse._impl_obj.move(*path[count], steps=1)

        await asyncio.gather(*map(move, range(MOVES)))

    cell.locator("canvas").evaluate(WATCH)
    mouse.down()
    mouse._sync(sweep())
    mouse.up()
    page.wait_for_function("document.querySelector('canvas[aria-busy=true]') === null")
    page.wait_for_function("seen.frames.length > 0")
    moves, frames = page.evaluate("[seen.moves, seen.frames]")
    lags = [next((f - move for f in frames if f >= move), 0) for move in moves]
    return 1000 * len(frames) / (max(frames[-1], moves[-1]) - moves[0]), median(lags)


def use_lesson(
    lab: Any, link: Link, path: Path, found: dict[str, dict[str, float]]
) -> None:
    """Run a notebook, use each of its explorers, and add the measurements to `found`."""
    kinds = {kind.__name__: kind for kind in explorers()}
    names = re.findall(r"<Explorer: (\w+)>", path.read_text("utf-8"))
    cells = lab.run(path.name)
    found["run"][path.stem] = (
        float(lab.page.evaluate(EXECUTE, USAGE)[0].split()[0]) / tick()
    )
    link.slow = True
    found["trip"][path.stem] = lab.page.evaluate(EXECUTE, "")[1]
    for index, name in zip(cells, names, strict=True):
        start = time.monotonic()
        cell = lab.cell(index)
        twin = kinds[name]()  # meanwhile, in this process
        sizes = []
        for value in positions(twin.main, 5):
            twin.main.value = value
            sizes.append(len(twin._player.frame) / 1000)
        found["size"][name] = median(sizes)
        twin.close()
        browsing.wait_for_picture(cell)
        canvas = cell.locator("canvas")
        while time.monotonic() < start + READING and not canvas.get_attribute(
            "data-recorded"
        ):
            time.sleep(0.05)
        found["rate"][name], found["lag"][name] = drag(cell, len(stops_of(twin.main)))
        lab.page.wait_for_timeout(400)  # for the kernel's own frame, which ends the drag
        if answer := cell.locator(".circkit-explorer").evaluate(ANSWER):
            found["answer"][name] = answer
    link.slow = False
    found["memory"][path.stem] = float(lab.page.evaluate(EXECUTE, USAGE)[0].split()[1])


def first_picture(browser: Any, address: str) -> float:
    """Seconds from asking for a page to its first picture, skipping the question."""
    with browser.new_page(viewport={"width": 1280, "height": 900}) as page:
        page.set_default_timeout(120_000)
        start = time.monotonic()
        page.goto(address, wait_until="commit")
        browsing.wait_for_picture(page.locator("body"))
        return time.monotonic() - start


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    if browsing.find_chromium() is None:
        yield Row("Explorers in a browser", None, note="Chromium is not on the PATH")
        return
    paths = [
        path
        for path in sorted(course_folder().glob("*.ipynb"))
        if int(path.name[:2]) in chosen_lessons()
        and "<Explorer: " in path.read_text("utf-8")
    ]
    found: dict[str, dict[str, float]] = defaultdict(dict)
    with browsing.chromium() as browser, tempfile.TemporaryDirectory() as folder:
        with (
            browsing.serving(Path(folder), "lab") as (address, token),
            link_to(address, slow=False) as link,
        ):
            page = browser.new_page(viewport={"width": 1280, "height": 1000})
            page.set_default_timeout(120_000)
            lab = browsing.Lab(page, link.address, token)
            for path in paths:
                use_lesson(lab, link, path, found)
            page.close()
        with browsing.serving(Path(folder), "gallery") as (address, token):
            gallery = first_picture(browser, f"{address}/?token={token}")
        if book := os.environ.get("CIRCKIT_BOOK"):
            with browsing.hosting(book) as address:
                for path in paths:
                    # A link of its own, which the last page's downloads do not still fill.
                    with link_to(address, slow=True) as link:
                        page = f"{link.address}/notebooks/{path.stem}.html"
                        found["book"][path.stem] = first_picture(browser, page)

    def row(key: str, case: str, unit: str, of: Any = median, **target: float) -> Row:
        if not (values := found[key]):
            return Row(case, None, unit, **target)
        worst = (min if "at_least" in target else max)(values, key=values.get)
        note = f"the worst of {len(values)} is `{worst}`: {float(f'{values[worst]:.3g}'):g}"
        return Row(case, of(values.values()), unit, note=note, **target)

    yield row("trip", "A round trip to the kernel, at 100 ms and 5 Mbit/s", "ms")
    yield row("rate", "Dragging the main slider, median", "frames a second", at_least=30)
    yield row("lag", "Its lag, median", "ms", at_most=60)
    yield row("size", "A frame, median", "kB", at_most=4)
    yield row("answer", "Answering a control not recorded ahead, median", "ms")
    yield row("run", "Running a notebook, at most", "ticks", max, at_most=3000)
    yield row(
        "memory", "Its kernel's peak memory after use, at most", "MB", max, at_most=350
    )
    yield Row("The gallery's first picture", gallery, "s", at_most=8)
    yield row("book", "A lesson's first slider in the book, at most", "s", max, at_most=3)
