"""What the player draws on its canvas, against matplotlib's own picture.

CIRCKIT_SCREENSHOTS=FOLDER saves each drawing, with the pixels that differ in magenta.
"""

import base64
from unittest.mock import patch

import numpy as np
import pytest
from browsing import screenshot
from matplotlib import patheffects, rc_context
from matplotlib.backend_bases import GraphicsContextBase

from circkit import plotting
from circkit.widgets import Explorer, controls
from circkit.widgets.catalogue import explorers, positions
from circkit.widgets.player import asset
from circkit.widgets.player.recorder import pack, unpack

# A pixel is wrong if its colour is far from all within two pixels of it in the other
# picture. The leeway is for slivers between crowded marks, which the two smooth unalike.
COMPARE = """
window.picture = new Picture(document.body);
picture.resizes.disconnect();
window.wrongPixels = async ([background, frame, jpeg]) => {
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const expected = await createImageBitmap(new Blob([bytes(jpeg)]));
  const { width, height } = expected;
  picture.window.style.width = `${width}px`;
  picture.show(await unpack(bytes(background)), await unpack(bytes(frame)));
  await new Promise((done) => picture.canvas.addEventListener("drawn", done));
  const [ours, theirs] = [picture.canvas, expected].map((source) => {
    const pen = new OffscreenCanvas(width, height).getContext("2d");
    pen.drawImage(source, 0, 0);
    return pen.getImageData(0, 0, width, height).data;
  });
  const steps = [-2, -1, 0, 1, 2];
  const around = steps.flatMap((down) => steps.map((across) => down * width + across));
  const isStrange = (one, other, i) => {
    const near = around.map((step) => other[i + 4 * step]);
    return one[i] < Math.min(...near) - 48 || one[i] > Math.max(...near) + 48;
  };
  const wrong = new Set();
  for (let i = 0; i < ours.length; i++) {
    if (Math.abs(ours[i] - theirs[i]) <= 48) continue;
    if (isStrange(ours, theirs, i) || isStrange(theirs, ours, i)) wrong.add(i >> 2);
  }
  const pen = Object.assign(picture.canvas.getContext("2d"), { fillStyle: "magenta" });
  for (const dot of wrong) pen.fillRect(dot % width, Math.floor(dot / width), 2, 2);
  return wrong.size;
};
"""
MOST_WRONG = 200  # of 900,000. Crowded marks give up to 100, and a short faint curve 340.


@pytest.fixture(scope="module")
def wrong_pixels(page):
    page.set_viewport_size({"width": 1460, "height": 860})
    page.add_script_tag(content=asset("picture.js") + COMPARE, type="module")
    page.wait_for_function("window.wrongPixels !== undefined")

    def count(explorer, frame=None):
        player = explorer._player
        parts = player.background, frame or player.frame, explorer.image.value
        return page.evaluate("wrongPixels", [base64.b64encode(p).decode() for p in parts])

    # Agg would move letters and straight lines to whole pixels. The player, which draws
    # at any size, puts them where they truly are.
    unsnapped = patch.object(GraphicsContextBase, "get_snap", lambda _: False)
    with rc_context({"text.hinting": "no_hinting"}), unsnapped:
        yield count


@pytest.mark.parametrize("kind", explorers(), ids=lambda kind: kind.__name__)
def test_every_explorer_is_drawn_as_matplotlib_draws_it(kind, wrong_pixels, page):
    explorer = kind()
    is_form = len(explorer.controls) > 8  # whose menus cannot be set all at once
    chosen = list(explorer.controls.items())[: 1 if is_form else None]
    lowest = {name: positions(control)[0] for name, control in chosen[:1]}
    highest = {name: positions(control)[-1] for name, control in chosen}
    for name, settings in {"start": {}, "lowest": lowest, "highest": highest}.items():
        explorer.set(**settings)
        wrong = wrong_pixels(explorer)
        screenshot(page, f"drawing-{kind.__name__}-{name}")
        assert wrong <= MOST_WRONG, name
    explorer.close()


class Sampler(Explorer):
    """One of each kind of mark, the faintest of the course's among them."""

    def make_controls(self):
        return {"x": controls.slider("x", 1, 0, 2)}

    def background(self):
        for ax in self.panels("AB", polar="B"):
            ax.set(xlim=(0, 2 * np.pi), ylim=(0, 10))

    def frame(self):
        ax, dial = self.axes
        x, rng = np.linspace(0, 7, 200), np.random.default_rng(0)
        ax.plot(x[:50], 9 + np.sin(x[:50]) / 2, **plotting.look("replicate"))
        ax.plot(x, np.where(abs(x - 3) < 0.4, np.nan, 8), **plotting.look("guide"))
        ax.fill_between(x, 6.5, 7 + np.sin(x) / 3, **plotting.look("band"))
        ax.plot([1, 2, 3], [6, 6, 6], "o", mfc="white")
        halo = [patheffects.withStroke(linewidth=4, foreground="orange")]
        ax.text(4, 5.6, r"$\sqrt{\kappa}$ = 3", rotation=10, path_effects=halo)
        ax.bar([1], [1], bottom=4, hatch="//", fill=False)
        ax.imshow(rng.random((4, 4)), extent=(2, 3, 4, 5), aspect="auto")
        ax.pcolormesh([4, 5, 6], [4, 4.5, 5], rng.random((2, 2)))
        ax.scatter(*rng.uniform(0, 3, (2, 500)), c=rng.random(500))
        ax.plot([4, 6], [1, 3], agg_filter=lambda image, dpi: (image, 0, 0))
        dial.plot(x, 8 + 4 * np.sin(3 * x))


def test_what_cannot_be_recorded_is_sent_as_pixels(wrong_pixels, page):
    explorer = Sampler()
    wrong = wrong_pixels(explorer)
    screenshot(page, "drawing-Sampler")
    assert wrong <= MOST_WRONG
    assert sum("png" in step for step in explorer._drawing) == 5


def test_any_missing_mark_would_be_noticed(wrong_pixels):
    explorer = Sampler()
    frame = unpack(explorer._player.frame)
    marks = [step for step in frame["drawing"] if "clip" not in step]
    assert len(marks) >= 11
    for mark in marks:
        rest = [step for step in frame["drawing"] if step is not mark]
        assert wrong_pixels(explorer, pack(frame | {"drawing": rest})) > MOST_WRONG
