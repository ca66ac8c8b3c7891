"""Note down what matplotlib draws, as a list that ``picture.js`` can draw again.

A drawing is a list of steps, in the figure's pixels with y upwards:

``{"clip": [shape, ...]}``
    Confine the later steps to all these shapes.
``{"shape": shape, "fill": ..., "stroke": ..., "at": [xs, ys]}``
    Paint a shape; with ``at``, once at each of those places.
``{"png": ..., "box": [x, y, width, height]}``
    Pixels, for what has no shorter description.

A shape is ``[grain, codes, xs, ys]``. Its coordinates are whole numbers of 1/grain pixel,
each given as its difference from the last, which compresses well.
"""

import base64
import io
import json
import zlib
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Bbox, BboxTransformTo, Transform
from PIL import Image

Drawing = list[dict[str, Any]]

_LINE_GRAIN, _CURVE_GRAIN = 4, 16  # letters and markers are small, and need the finer one
_MOST_PATHS, _MOST_POINTS = 400, 20_000  # beyond these, pixels are quicker and smaller
_FAR = 1e6  # a log axis can put a point at 1e300 pixels


def record(figure: Figure, artists: Iterable[Artist]) -> Drawing:
    """What these artists of the figure draw."""
    recorder = _Recorder(figure)
    for artist in artists:
        before = len(recorder.steps)
        try:
            artist.draw(recorder)
        except Exception:  # it may need Agg; if it is simply broken, Agg will say so
            del recorder.steps[before:]
            recorder.as_pixels(artist.draw)
    return recorder.steps


def pack(content: object) -> bytes:
    """Compressed JSON, which a browser can unpack by itself."""
    return zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 6)


def unpack(packed: bytes) -> Any:
    """Undo `pack`."""
    return json.loads(zlib.decompress(packed))


def _in_pixels(name: str) -> Callable[..., None]:
    """A method of the recorder that leaves the work to Agg."""

    def draw(self: "_Recorder", *args: Any, **kwargs: Any) -> None:
        self.as_pixels(lambda agg: getattr(agg, name)(*args, **kwargs))

    return draw


class _Recorder(RendererBase):
    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.steps: Drawing = []
        self.dpi = figure.dpi
        self.width, self.height = figure.canvas.get_width_height()
        self._clip: object = None
        # Agg measured the text for the layout, so it must measure it here too.
        agg = figure.canvas.get_renderer()  # type: ignore[attr-defined]
        self.get_text_width_height_descent = agg.get_text_width_height_descent  # type: ignore[method-assign]

    draw_image = _in_pixels("draw_image")
    draw_quad_mesh = _in_pixels("draw_quad_mesh")
    draw_gouraud_triangles = _in_pixels("draw_gouraud_triangles")

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        # Only a bare line can be cut off at the page's edge, or lose needless points.
        bare = rgbFace is None
        page = (0, 0, self.width, self.height) if bare else None
        shape = _shape(path, transform, clip=page, simplify=bare and path.should_simplify)
        if gc.get_hatch() or len(shape[2]) > _MOST_POINTS:
            self.as_pixels(lambda agg: agg.draw_path(gc, path, transform, rgbFace))
        elif shape[2]:
            self._paint(gc, rgbFace, shape=shape)

    def draw_markers(
        self,
        gc: Any,
        marker_path: Any,
        marker_trans: Any,
        path: Any,
        trans: Any,
        rgbFace: Any = None,
    ) -> None:
        places = trans.transform(path.vertices)
        places = places[(np.abs(places) < _FAR).all(axis=1)]
        if gc.get_hatch() or len(places) > _MOST_POINTS:
            arguments = gc, marker_path, marker_trans, path, trans, rgbFace
            self.as_pixels(lambda agg: agg.draw_markers(*arguments))
        elif len(places):
            at = _differences(np.rint(places * _LINE_GRAIN))
            self._paint(gc, rgbFace, shape=_shape(marker_path, marker_trans), at=at)

    def draw_path_collection(self, *args: Any, **kwargs: Any) -> None:
        paths, offsets = args[2], args[4]
        if max(len(paths), len(offsets)) > _MOST_PATHS:
            self.as_pixels(lambda agg: agg.draw_path_collection(*args, **kwargs))
        else:
            super().draw_path_collection(*args, **kwargs)

    def start_filter(self) -> None:
        raise NotImplementedError("A filter works on pixels.")

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72

    def as_pixels(self, draw: Callable[[RendererAgg], object]) -> None:
        """Let Agg draw on a clear sheet, and keep the part that it touched."""
        agg = RendererAgg(self.width, self.height, self.dpi)
        draw(agg)
        sheet = Image.fromarray(np.asarray(agg.buffer_rgba()))
        self._clip = None
        if box := sheet.getchannel("A").getbbox():
            left, top, right, bottom = box
            file = io.BytesIO()
            sheet.crop(box).save(file, "PNG", compress_level=3)
            png = base64.b64encode(file.getvalue()).decode()
            place = [left, self.height - bottom, right - left, bottom - top]
            self.steps += [{"clip": []}, {"png": png, "box": place}]

    def _paint(self, gc: Any, face: Any, **step: Any) -> None:
        if face is not None:
            forced = gc.get_forced_alpha() or len(face) == 3
            step["fill"] = _colour(*face[:3], gc.get_alpha() if forced else face[3])
        if gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0:
            offset, dashes = gc.get_dashes()
            lengths = [gc.get_linewidth(), offset or 0, *([] if dashes is None else dashes)]
            step["stroke"] = [
                _colour(*gc.get_rgb()),
                gc.get_capstyle().replace("projecting", "square"),
                gc.get_joinstyle(),
                *(round(float(self.points_to_pixels(length)), 4) for length in lengths),
            ]
        elif not gc.get_antialiased() and step.get("fill", "").endswith("ff"):
            # A canvas always smooths edges, which would leave seams in filled contours.
            step["stroke"] = [step["fill"], "butt", "round", 1, 0]
        self._confine(gc)
        self.steps.append(step)

    def _confine(self, gc: Any) -> None:
        box, (path, transform) = gc.get_clip_rectangle(), gc.get_clip_path()
        box = box and Bbox(np.floor(box.get_points() + 0.5))  # whole pixels, as in Agg
        outlines: list[Any] = [(Path.unit_rectangle(), BboxTransformTo(box))] if box else []
        outlines += [] if path is None else [(path, transform)]
        clip = [(p.vertices.tobytes(), t.get_matrix().tobytes()) for p, t in outlines]
        if clip != self._clip:
            self._clip = clip
            self.steps.append({"clip": [_shape(*outline) for outline in outlines]})


def _shape(path: Path, transform: Transform, **cleaning: Any) -> list[Any]:
    clean: Any = path.cleaned(transform, remove_nans=True, curves=True, **cleaning)
    codes = clean.codes[clean.codes != Path.STOP]
    has_point = (clean.codes != Path.STOP) & (clean.codes != Path.CLOSEPOLY)
    points, kinds = clean.vertices[has_point].clip(-_FAR, _FAR), clean.codes[has_point]
    if (kinds > Path.LINETO).any():
        # Round from each outline's own start, so that a letter is the same numbers
        # wherever it stands, and is compressed to almost nothing the second time.
        starts = np.where(kinds == Path.MOVETO, np.arange(len(kinds)), 0)
        start, grain = points[np.maximum.accumulate(starts)], _CURVE_GRAIN
        whole = np.rint(start * grain) + np.rint((points - start) * grain)
    else:
        grain, whole = _LINE_GRAIN, np.rint(points * _LINE_GRAIN)
    return [grain, codes.tobytes().translate(_LETTERS).decode(), *_differences(whole)]


_LETTERS = bytes.maketrans(
    bytes([Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CURVE4, Path.CLOSEPOLY]), b"MLQCZ"
)


def _differences(points: np.ndarray) -> list[list[int]]:
    steps = points.astype(int)
    steps[1:] -= steps[:-1].copy()
    return steps.T.tolist()


def _colour(*channels: float) -> str:
    return "#" + bytes(round(255 * channel) for channel in channels).hex()
