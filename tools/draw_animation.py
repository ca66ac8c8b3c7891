"""Draw the README's animation of a slider: python tools/draw_animation.py."""

import io
import re
from pathlib import Path

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

import circkit as ck
from circkit.plotting.style import BLUE, INK
from circkit.widgets.controls import setting

PATH = Path(__file__).resolve().parents[1] / "docs" / "pictures" / "slider.gif"
KAPPAS = np.geomspace(0.3, 200, 30)
BAR = 84  # the height of the strip that holds the slider, in the explorer's own pixels


def frame(explorer: ck.Explorer, share: float) -> Image.Image:
    """The explorer's picture, under a slider that stands `share` of the way along."""
    file = io.BytesIO()
    explorer.figure.savefig(file, format="png")
    picture = Image.open(file)
    page = Image.new("RGB", (picture.width, picture.height + BAR), "white")
    page.paste(picture, (0, BAR))

    pen = ImageDraw.Draw(page)
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 26)
    left, right, y = 330, 830, BAR // 2
    x = left + share * (right - left)
    pen.text((left - 40, y), setting(explorer.main), INK, font, "rm")
    peaks = re.search(r"The estimate has \d+ peaks?", explorer.caption)[0]
    pen.text((right + 40, y), peaks, INK, font, "lm")
    pen.line([(left, y), (right, y)], "#CCCCCC", 8)
    pen.circle((x, y), 16, BLUE)
    return page.resize(
        (900, round(page.height * 900 / page.width)), Image.Resampling.HAMMING
    )


def main() -> None:
    """Sweep κ up and down over a year of the wind at JFK."""
    explorer = ck.explore(ck.datasets.angles("wind", station="JFK"), kappa=30)
    frames = []
    for step, kappa in enumerate(KAPPAS):
        explorer.set(kappa=kappa)
        frames.append(frame(explorer, step / (len(KAPPAS) - 1)))
    # With one palette, each frame stores only the pixels that changed.
    palette = frames[len(frames) // 2].quantize(63, Image.Quantize.MAXCOVERAGE)
    frames = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames]
    start = len(frames) * 3 // 4  # a viewer that does not animate gets a good estimate
    first, *rest = frames[start:] + frames[-2:0:-1] + frames[:start]
    first.save(PATH, save_all=True, append_images=rest, duration=90, loop=0)
    print(f"{PATH.name}: {PATH.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
