"""One matplotlib figure in two layers, as drawings for the player and as pixels.

Most of the time that matplotlib spends on a figure goes on ticks, labels and layout,
which a slider does not change. So they are drawn once, and a frame draws only its own
curves on top.
"""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxBase
from PIL import Image, ImageDraw, ImageFont

from ..plotting.style import INK, styled
from .player.recorder import Drawing, record

PAGE_DPI = 100  # pixels per inch on the page
DPI = 160  # pixels per inch drawn: more, to stay sharp on dense screens and projectors


class Screen:
    """A figure in two layers: a background that is kept, and a frame that is replaced.

    The figure is unknown to pyplot, so it is never shown twice and never piles up.
    """

    def __init__(self, size: tuple[float, float]) -> None:
        self.figure = Figure(size, dpi=DPI, facecolor="white")
        self._canvas: Any = FigureCanvasAgg(self.figure)
        self._background: Any = None  # its pixels, once they have been needed
        self._legends: list[Any] = []
        self._moving: list[Artist] = []

    @contextmanager
    def new_background(self) -> Iterator[None]:
        """Start afresh, and keep whatever the ``with`` block draws."""
        self._moving, self._background = [], None
        # Figure.clear() would first rebuild the ticks of the axes that it throws away.
        for ax in self.figure.axes:
            self.figure.delaxes(ax)
        self.figure.clear()
        self.figure.set_layout_engine("constrained", w_pad=0.1)
        yield
        if self.figure.axes and (engine := self.figure.get_layout_engine()):
            engine.execute(self.figure)
        self.figure.set_layout_engine("none")
        for ax in self.figure.axes:
            ax.apply_aspect()
            ax.get_xlim()  # carries out any scaling that is pending, and no other
            ax.set_autoscale_on(False)

    @contextmanager
    def new_frame(self) -> Iterator[None]:
        """Replace the last frame's artists with those that the ``with`` block adds."""
        while self._moving:
            self._moving.pop().remove()
        with self._collecting(self._moving):
            yield

    @contextmanager
    def aside(self) -> Iterator[Drawing]:
        """Record what the ``with`` block adds, and leave the frame on show as it was."""
        drawing: Drawing = []
        added: list[Artist] = []
        try:
            with self._collecting(added):
                yield drawing
            drawing += record(self.figure, added)
        finally:
            for artist in added:
                artist.remove()

    def recorded_frame(self) -> Drawing:
        """The frame on show."""
        return record(self.figure, self._moving)

    def recorded_background(self) -> dict[str, Any]:
        """The background, with the boxes that stay on top and those that can be stacked."""
        with self._frame_hidden():
            drawing = record(self.figure, [self.figure])
            parts = self._parts()
        return {
            "drawing": drawing,
            "size": self._canvas.get_width_height(),
            "page": self._on_page(self.figure.bbox)[2:],
            "legends": [self._on_page(box) for box in self._legend_boxes()],
            "parts": [self._on_page(box) for box in parts],
        }

    def jpeg(self) -> bytes:
        """The picture as a JPEG, which is many times quicker to encode than a PNG."""
        file = io.BytesIO()
        # Without subsampling=0, thin coloured lines would bleed.
        self._pixels().save(file, "JPEG", quality=90, subsampling=0)
        return file.getvalue()

    def png(self, footer: list[str]) -> bytes:
        """The picture as a small PNG, with some paragraphs of text under it."""
        picture = self._pixels()
        self._background = None  # 4 MB, which the player will not need again
        letter = round(0.135 * DPI)
        font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), letter)
        per_line = int(picture.width / (0.56 * letter))
        lines = [line for text in footer for line in textwrap.wrap(text, per_line)]
        leading = round(1.4 * letter)

        height = picture.height + leading * len(lines) + letter // 2
        page = Image.new("RGB", (picture.width, height), "white")
        page.paste(picture.convert("RGB"))
        pen = ImageDraw.Draw(page)
        for row, line in enumerate(lines):
            pen.text((letter, picture.height + row * leading), line, INK, font)

        file = io.BytesIO()
        _in_few_colours(page).save(file, "PNG")
        return file.getvalue()

    @contextmanager
    def _collecting(self, added: list[Artist]) -> Iterator[None]:
        for ax in self.figure.axes:
            ax.containers.clear()  # bar() lists its bars here too, for ever
            ax.set_prop_cycle(None)
        fixed, scaffold = set(self._artists()), self._scaffold()
        try:
            yield
        finally:
            new = (artist for artist in self._artists() if artist not in fixed)
            added += sorted(new, key=Artist.get_zorder)
        if self._scaffold() != scaffold:
            raise RuntimeError(
                "A frame changed the axes' limits, titles or labels, which are drawn only "
                "with the background. Set them in background() instead."
            )

    @contextmanager
    def _frame_hidden(self) -> Iterator[None]:
        shown = [artist for artist in self._moving if artist.get_visible()]
        for artist in shown:
            artist.set_visible(False)
        try:
            yield
        finally:
            for artist in shown:
                artist.set_visible(True)

    def _legend_boxes(self) -> list[Bbox]:
        legends = filter(None, (ax.get_legend() for ax in self.figure.axes))
        return [key.get_window_extent() for key in legends if key not in self._moving]

    def _parts(self) -> list[Bbox]:
        """Each entry of the figure's key, and each panel: what a narrow screen stacks."""
        entries = []
        for key in self.figure.legends:
            for text in key.get_texts():
                box, em = text.get_window_extent(), float(text.get_fontsize()) * DPI / 72
                left = box.x0 - em * (key.handlelength + key.handletextpad + 0.3)
                entries.append(Bbox([[left, box.y0 - 3], [box.x1 + em / 2, box.y1 + 3]]))
        panels: list[Bbox] = []
        for part in [*self.figure.texts, *self.figure.axes]:
            if whole := part.get_tightbbox():
                twins = [panel for panel in panels if panel.fully_overlaps(whole)]
                panels = [panel for panel in panels if panel not in twins]
                panels.append(Bbox.union([whole, *twins]))
        return entries + [panel.padded(4) for panel in panels]

    def _on_page(self, box: BboxBase) -> list[float]:
        """Left, top, width and height, in the page's pixels."""
        lengths = box.x0, self.figure.bbox.height - box.y1, box.width, box.height
        return [round(float(length) * PAGE_DPI / DPI, 1) for length in lengths]

    def _paint(self) -> None:
        if self._background is None:
            with self._frame_hidden():
                self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self.figure.bbox)
            self._legends = [*map(self._canvas.copy_from_bbox, self._legend_boxes())]
        self._canvas.restore_region(self._background)
        for artist in self._moving:
            self.figure.draw_artist(artist)
        for legend in self._legends:
            self._canvas.restore_region(legend)

    def _pixels(self) -> Image.Image:
        with styled():
            self._paint()
        # Reading RGBA as RGBX ignores the alpha channel without copying the buffer.
        size = self._canvas.get_width_height()
        return Image.frombuffer(
            "RGBX", size, self._canvas.buffer_rgba(), "raw", "RGBX", 0, 1
        )

    def _artists(self) -> list[Artist]:
        parents = [self.figure, *self.figure.axes]
        return [artist for parent in parents for artist in parent.get_children()]

    def _scaffold(self) -> list[tuple[object, ...]]:
        return [
            (ax.get_xlim(), ax.get_ylim(), ax.get_title(), ax.get_xlabel(), ax.get_ylabel())
            for ax in self.figure.axes
        ]


def _in_few_colours(page: Image.Image, count: int = 128) -> Image.Image:
    """The page with a palette, in which a thin line and a pale area both keep their hue."""
    few = page.quantize(count, Image.Quantize.MAXCOVERAGE)
    # That picks the palette's extremes. Move each to the mean of the pixels it stands for.
    entry, pixels = np.asarray(few).ravel(), np.asarray(page).reshape(-1, 3)
    totals = np.zeros((4, count))
    for part in range(16):  # at once, it would take 20 MB
        columns = [*pixels[part::16].T, None]
        totals += [np.bincount(entry[part::16], column, count) for column in columns]
    means = np.transpose(totals[:3] / totals[3].clip(1))
    few.putpalette(means.round().astype(np.uint8).tobytes())
    return few
