"""Record what a release promises, for the tests in tests/released.

In a checkout of the release: ``python PATH/TO/record_release.py > COMMIT.json``.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

BLOCK = re.compile(r"^```python\n(.*?)^```", re.M | re.S)


def arguments(item: Any) -> str | None:
    """Such as "data kappa= * unit=": the names, and which of them may be left out."""
    if not callable(item):
        return None
    try:
        parameters = inspect.signature(item).parameters.values()
    except ValueError:  # written in C
        return None
    words = []
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            words.append(each.name + ("" if each.default is each.empty else "="))
    return " ".join(words)


def names() -> Iterator[tuple[str, str | None]]:
    """Every exported name and public member, as "module:name", with its arguments."""
    seen = set()
    for path in sorted(Path("circkit").rglob("*.py"), key=lambda path: len(path.parts)):
        if path.stem == "__init__" or path.stem == "sklearn":
            name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
            module = importlib.import_module(name)
            for export in getattr(module, "__all__", []):
                item = getattr(module, export)
                yield f"{name}:{export}", arguments(item)
                if inspect.isclass(item) and item not in seen:
                    seen.add(item)
                    yield from members(f"{name}:{export}", item)


def members(name: str, kind: type) -> Iterator[tuple[str, str | None]]:
    """The public methods and properties that circkit gives a class."""
    is_lesson = name.startswith("circkit.widgets:") and kind.__name__ != "Explorer"
    ours = [base for base in kind.__mro__ if base.__module__.startswith("circkit")]
    found = {member for base in ours for member in vars(base) if member[0] != "_"}
    for member in [] if is_lesson else sorted(found):
        yield f"{name}.{member}", arguments(getattr(kind, member))


def flags(command: str) -> list[str]:
    """The options in a command's usage."""
    from circkit.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([command, "--help"])
    return sorted(set(re.findall(r"--[\w-]+", text.getvalue().split("\n\n")[0])))


def notebook(path: Path) -> dict[str, list[str]]:
    """Its code, and the solutions that are folded into its text."""
    cells = json.loads(path.read_text("utf-8"))["cells"]
    sources = [(cell["cell_type"], "".join(cell["source"])) for cell in cells]
    folds = re.findall(
        r"Solution</b>(.*?)</details>", "\n".join(text for _, text in sources), re.S
    )
    return {
        "cells": [text for kind, text in sources if kind == "code"],
        "solutions": ["\n".join(BLOCK.findall(fold)) for fold in folds],
    }


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    sys.path.insert(0, "")
    pages = [Path("README.md"), *sorted(Path("docs").glob("*.md"))]
    record = {
        "names": dict(sorted(names())),
        "flags": {
            name: flags(name) for name in ("app", "fit", "gallery", "lab", "reproduce")
        },
        "manual": {page.name: BLOCK.findall(page.read_text("utf-8")) for page in pages},
        "notebooks": {
            path.name: notebook(path) for path in sorted(Path("notebooks").glob("*.ipynb"))
        },
    }
    print(json.dumps(record, indent=1, ensure_ascii=False))
