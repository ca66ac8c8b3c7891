"""The book's pages in Markdown, from the notebooks, the manual and the README."""

import base64
import html
import io
import json
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from PIL import Image

from circkit.widgets.question import SKIP, asking, replying

from .frames import Cell

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(#[^)\s]*)?\)")  # to this site: file and anchor
Notebook = dict[str, Any]


def read_notebooks() -> list[Notebook]:
    """The course, with each notebook's file name under ``"path"``."""
    paths = sorted((ROOT / "notebooks").glob("*.ipynb"))
    return [json.loads(path.read_text("utf-8")) | {"path": path} for path in paths]


def explorer_cells(notebook: Notebook) -> Iterator[Cell]:
    """The cells that show an explorer."""
    earlier: list[str] = []
    for index, cell in enumerate(notebook["cells"]):
        if any(map(_is_explorer, cell.get("outputs", []))):
            yield Cell(_cell_name(notebook, index), "".join(cell["source"]), list(earlier))
        elif cell["cell_type"] == "code":
            earlier.append("".join(cell["source"]))


def lesson(notebook: Notebook, explorers: dict[str, Any], source: Path, out: Path) -> str:
    """Write a notebook's page, its pictures and a copy to download. Returns its name."""
    path = notebook["path"]
    for folder in (source / "notebooks", out / "notebooks"):
        folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(path, out / "notebooks")
    run = f'<a href="{path.name}" download>download the notebook</a>'
    if repository := os.environ.get("GITHUB_REPOSITORY"):
        binder = f"https://mybinder.org/v2/gh/{repository}/HEAD?urlpath=lab/tree/notebooks"
        run = f'<a href="{binder}/{path.name}">open the notebook on Binder</a> or {run}'

    blocks = []
    for index, cell in enumerate(notebook["cells"]):
        text, name = "".join(cell["source"]), _cell_name(notebook, index)
        if cell["cell_type"] == "markdown":
            blocks.append(_from_jupyter(text))
        elif name in explorers:
            blocks.append(_explorer(explorers[name], run))
        elif cell["cell_type"] == "code":
            blocks.append(f"````python\n{text}\n````")
            for count, output in enumerate(cell["outputs"]):
                blocks.append(_output(output, out / "notebooks" / f"{name}-{count}.png"))
            if ".check(" in text:
                blocks.append(f'<p class="aside">To check your own answer, {run}.</p>')
    blocks.append(f'<p class="aside">To run or change the code on this page, {run}.</p>')
    return _write(source, path.with_suffix(".md"), "\n\n".join(blocks))


def manual(source: Path) -> list[str]:
    """Write the manual's pages, and return their names in the README's order."""
    readme = (ROOT / "README.md").read_text("utf-8")

    def place(path: Path) -> int:
        last = readme.rfind(f"(docs/{path.name})")  # its table of pages comes last
        return last if last >= 0 else len(readme)

    paths = sorted(sorted((ROOT / "docs").glob("*.md")), key=place)
    paths += sorted(set(ROOT.glob("*.md")) - {ROOT / "README.md"})
    return [_write(source, path, path.read_text("utf-8")) for path in paths]


def front(source: Path, contents: dict[str, list[str]]) -> None:
    """Write the README as the first page, with the table of contents."""
    heading, _, text = (ROOT / "README.md").read_text("utf-8").partition("\n")
    first = next(iter(contents.values()))[0]
    blocks = [
        heading,
        f"**[Start the course]({first}.md)**, with nothing to install.",
        text,
    ]
    for caption, names in contents.items():
        lines = ["```{toctree}", f":caption: {caption}", ":hidden:", *names, "```"]
        blocks.append("\n".join(lines))
    _write(source, ROOT / "index.md", "\n\n".join(blocks))


def _write(source: Path, path: Path, text: str) -> str:
    """Put a page where `path` is in the repository, with the files that it links to."""

    def follow(link: re.Match[str]) -> str:
        file, anchor = link[1], link[2] or ""
        target = (path.parent / file).resolve()
        if target == ROOT / "README.md":
            file = file.replace("README", "index")
        elif target.suffix in (".ipynb", ".md"):
            file = file.replace(".ipynb", ".md")
        elif target.is_file() and target.is_relative_to(ROOT):
            copy = source / target.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(target, copy)
        # Jupyter's anchors keep their capitals and punctuation, and Sphinx's do not.
        anchor = re.sub(r"[^\w#-]", "", unquote(anchor).lower())
        return f"]({file}{anchor})"

    page = source / path.relative_to(ROOT)
    page.parent.mkdir(exist_ok=True)
    page.write_text(LINK.sub(follow, text) + "\n", "utf-8")
    return page.relative_to(source).with_suffix("").as_posix()


def _from_jupyter(text: str) -> str:
    """Jupyter takes formulas out before it reads the Markdown, and MyST does not."""

    def mend(line: str) -> str:
        if line.startswith("|"):  # a bar in a formula would end the table's cell
            return re.sub(r"\$.+?\$", lambda math: _without_bars(math[0]), line)
        if line.startswith("<details"):
            return re.sub(r"\$(.+?)\$", r'<span class="math">\\(\1\\)</span>', line)
        return line

    # On lines of its own, a displayed formula cannot be taken for a list or a heading.
    text = re.sub(r"(?ms)^\$\$(.+?)\$\$ *$", lambda math: f"\n$${math[1]}$$\n", text)
    return "\n".join(map(mend, text.splitlines()))


def _without_bars(math: str) -> str:
    return math.replace(r"\|", r"\Vert ").replace("|", r"\vert ")


def _cell_name(notebook: Notebook, index: int) -> str:
    return f"{notebook['path'].stem}-{index}"


def _is_explorer(output: dict[str, Any]) -> bool:
    return "".join(output.get("data", {}).get("text/plain", "")).startswith("<Explorer: ")


def _output(output: dict[str, Any], file: Path) -> str:
    """A saved output. A picture goes into `file`."""
    data = output.get("data", {"text/plain": output.get("text", "")})
    data = {kind: "".join(content) for kind, content in data.items()}
    if "image/png" in data:
        png = base64.b64decode(data["image/png"])
        file.write_bytes(png)
        width, height = Image.open(io.BytesIO(png)).size
        size = f'width="{width}" height="{height}"'
        alt = "The figure that the code above draws"
        return _raw(f'<img src="{file.name}" {size} loading="lazy" alt="{alt}">')
    if "text/markdown" in data:
        return data["text/markdown"]
    if "text/html" in data:
        return _raw(data["text/html"])
    return _raw(f"<pre>{html.escape(data.get('text/plain', '').rstrip())}</pre>")


def _raw(markup: str, kind: str = "output") -> str:
    return f'````{{raw}} html\n<div class="{kind}">{markup}</div>\n````'


def _explorer(recording: dict[str, Any], run: str) -> str:
    """The question and an empty stage, which book.js fills."""
    ballot = ""
    if question := recording["question"]:
        buttons = "".join(
            f'<button data-mark="circkit-{"right" if choice.right else "wrong"}" '
            f'data-reply="{html.escape(replying(choice))}">{html.escape(label)}</button>'
            for label, choice in zip(question.labels, question.choices, strict=True)
        )
        ballot = (
            f'<div class="circkit-question">{asking(question)}{buttons}'
            f'<button class="circkit-skip">{SKIP}</button>'
            '<div class="circkit-reply" role="status"></div></div>'
        )
    setup = html.escape(json.dumps({key: recording[key] for key in ("folder", "controls")}))
    note = recording["note"] and f"{html.escape(recording['note'])} For them all, {run}."
    stage = (
        f'<div data-setup="{setup}"{" hidden" * bool(ballot)}><p class="aside">{note}</p>'
    )
    return _raw(f"{ballot}{stage}</div>", "circkit-explorer")
