"""Printing on a console that lacks Greek letters, as Windows' code pages do."""

import codecs
import io
import sys
import unicodedata

_SIGNS = {"−": "-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "√": "sqrt ", "∫": "int "}
_SIGNS |= {"×": "x", "±": "+/-", "°": " deg", "–": "-", "’": "'", "†": "+", "∞": "inf"}


def keep_printable() -> None:
    """Spell out what the console cannot show, such as κ, and never fail on it."""
    codecs.register_error("circkit", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="circkit")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and "WITH" not in name:
        return name.split()[-1].lower()
    if unicodedata.combining(character):
        return ""
    plain = unicodedata.normalize("NFKD", character).replace("−", "-")
    plain = _SIGNS.get(character, plain).encode("ascii", "ignore").decode()
    if "SUPERSCRIPT" in name:
        return f"^{plain}"
    return plain or character.encode("ascii", "backslashreplace").decode()
