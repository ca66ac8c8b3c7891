"""A font for the user's labels, where matplotlib's own has no Chinese or Japanese."""

import re
import warnings
from functools import cache
from pathlib import Path
from weakref import WeakSet

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.text import Text

from ..angles import warn

# The usual ones of Linux, Windows and macOS. Any other is tried after these.
_PREFERRED = ("Noto Sans CJK", "Microsoft YaHei", "Yu Gothic", "Hiragino Sans", "PingFang")
_WARNED: WeakSet[object] = WeakSet()  # figures


def find_fonts(where: Artist) -> None:
    """Give each text a font for the letters that its own lacks, or warn once."""
    lacking: set[str] = set()
    for text in where.findobj(Text):
        # Matplotlib's fonts have Latin, Greek and Cyrillic, and whatever circkit writes.
        letters = {each for each in text.get_text() if each > "\u052f" and each.isalpha()}
        families = list(text.get_fontfamily())
        for family in families if letters else ():
            letters -= _letters_of(family, frozenset(letters))
        while letters and (fallback := _best_family(frozenset(letters))):
            families.append(fallback)
            text.set_fontfamily(families)
            letters -= _letters_of(fallback, frozenset(letters))
        lacking |= letters
    if not lacking:
        return
    if where.figure not in _WARNED:
        _WARNED.add(where.figure)
        warn(
            f"No installed font has {''.join(sorted(lacking))[:12]!r}, so boxes are drawn "
            "instead. Install one, such as Noto Sans CJK, and start Python again."
        )
    # Matplotlib would say so again for each letter, each time that it draws.
    codes = "|".join(str(ord(each)) for each in sorted(lacking))
    warnings.filterwarnings("ignore", rf"Glyph ({codes}) ", UserWarning)


@cache
def _best_family(letters: frozenset[str]) -> str | None:
    """The installed family that has most of these letters, if any has one."""
    _add_new_fonts()
    names = {font.name for font in font_manager.fontManager.ttflist}
    best, most = None, 0
    for name in sorted(names, key=lambda name: (not name.startswith(_PREFERRED), name)):
        # The "last resort" fonts have a box for every letter.
        count = 0 if re.search("Last ?Resort", name) else len(_letters_of(name, letters))
        if count > most:
            best, most = name, count
        if most == len(letters):
            break
    return best


def _letters_of(family: str, letters: frozenset[str]) -> set[str]:
    manager = font_manager.fontManager
    faces = [font for font in manager.ttflist if font.name == family]
    # A bold or italic face may lack letters that the plain one has.
    faces.sort(
        key=lambda font: (font.style != "normal", font.weight not in (400, "normal"))
    )
    path = faces[0].fname if faces else None
    try:
        font = font_manager.get_font(path or manager.findfont(family.replace("-", r"\-")))
    except (OSError, RuntimeError):  # removed since matplotlib listed it, or damaged
        return set()
    return {each for each in letters if font.get_char_index(ord(each))}


@cache
def _add_new_fonts() -> None:
    """Matplotlib lists the fonts once, and never sees one that is installed later."""
    known = {Path(font.fname) for font in font_manager.fontManager.ttflist}
    for path in set(map(Path, font_manager.findSystemFonts())) - known:
        try:
            font_manager.fontManager.addfont(path)
        except (OSError, RuntimeError, NotImplementedError):
            continue
