"""The course's notebooks, as the tests see them."""

import ast
import contextlib
import functools
import io
import re
import signal
import warnings
from pathlib import Path

import matplotlib
import nbformat
import pytest

import circkit as ck

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
# What `lesson` takes, for every notebook but the index: "00-toolkit", "01", "02", ...
NUMBERS = [
    path.stem if path.name.startswith("00") else path.name[:2]
    for path in NOTEBOOKS
    if path.stem != "00-index"
]
TIMEOUT = 120  # seconds for one cell
FOLD = re.compile(r"<details[^>]*>\s*<summary>(.*?)</summary>(.*?)</details>", re.DOTALL)
CODE_BLOCK = re.compile(r"```python\n(.*?)```", re.DOTALL)


def explorer_shown_by(cell):
    """The name of the explorer in a cell's committed output, if there is one."""
    for output in cell.get("outputs", []):
        text = output.get("data", {}).get("text/plain", "")
        if match := re.fullmatch(r"<Explorer: (\w+)>", text):
            return match[1]
    return None


@contextlib.contextmanager
def time_limit(seconds):
    def give_up(*_):
        pytest.fail(f"the cell was still running after {seconds} s")

    if not hasattr(signal, "SIGALRM"):  # Windows
        yield
        return
    before = signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def words(prose):
    """The words of some prose, without its formulas, code, tags and link addresses."""
    text = re.sub(r"(?s)\$+.*?\$+", " ", CODE_BLOCK.sub("", prose))
    return re.findall(r"[A-Za-z][\w'’-]*", re.sub(r"</?[a-z][^>]*>|\]\([^)]*\)", " ", text))


def run(source, namespace, seconds=TIMEOUT):
    """Run code as a notebook would, and return the value of its last line."""
    body = ast.parse(source).body
    last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
    with (
        time_limit(seconds),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(),
    ):
        # A notebook may show a warning on purpose; nbval checks that it is expected.
        warnings.simplefilter("ignore", ck.CircularWarning)
        exec(compile(ast.Module(body, []), "<cell>", "exec"), namespace)
        if last is not None:
            return eval(compile(ast.Expression(last.value), "<cell>", "eval"), namespace)


def figures(explorer, **settings):
    """The numbers in an explorer's caption, as text, after moving some controls."""
    explorer.set(**settings)
    return re.findall(r"-?\d+(?:[.,]\d+)*", explorer.caption)


class Lesson:
    """One notebook. ``lesson["jfk"]`` is the value of its variable ``jfk`` at the end."""

    def __init__(self, path):
        self.path = path
        self.notebook = nbformat.read(path, 4)
        self.cells = self.notebook.cells
        self.code = [cell for cell in self.cells if cell.cell_type == "code"]
        self.prose = "\n\n".join(c.source for c in self.cells if c.cell_type == "markdown")
        self.explorers = [name for name in map(explorer_shown_by, self.code) if name]
        self.solutions = [
            "\n".join(CODE_BLOCK.findall(body))
            for summary, body in FOLD.findall(self.prose)
            if "solution" in summary.lower()
        ]

    @property
    def questions(self):
        """The questions that its explorers ask."""
        asked = (getattr(ck.widgets, name).question for name in self.explorers)
        return [question for question in asked if question]

    @property
    def minutes(self):
        """How long it takes, without its derivations: reading, explorers and exercises."""
        read = FOLD.sub(
            lambda fold: fold[2] if "What happens" in fold[1] else "", self.prose
        )
        minutes = len(words(read)) / 100 + 4 * len(self.explorers) + 5 * len(self.solutions)
        formulas = read.count("$$") // 2  # a minute for each that is displayed
        return 5 * round((minutes + formulas) / 5)

    @functools.cached_property
    def namespace(self):
        """The variables after "Run all". Explorers, which define none, are skipped."""
        matplotlib.use("agg")
        import matplotlib.pyplot as plt

        namespace = {"display": lambda *_: None}
        for cell in self.code:
            if not explorer_shown_by(cell):
                run(cell.source, namespace)
        plt.close("all")
        return namespace

    def __getitem__(self, name):
        return self.namespace[name]

    def says(self, phrase):
        """Assert that the prose or a question has this phrase, with computed numbers."""
        texts = [self.prose]
        for question in self.questions:
            texts += [question.text, *(f"{c.label} {c.reply}" for c in question.choices)]
        wanted = re.escape(" ".join(phrase.replace("−", "-").split()))
        # The guards keep "8%" from being found in "18%", and "κ = 5" in "κ = 5.4".
        whole = rf"(?<!\d)(?<!\d[.,]){wanted}(?![.,]?\d)"
        found = re.search(whole, " ".join(" ".join(texts).replace("−", "-").split()))
        assert found, f"{self.path.name} does not say {phrase!r}"


@functools.cache
def lesson(number):
    """The notebook whose name starts with `number`, such as "01" or "00-index"."""
    (path,) = (path for path in NOTEBOOKS if path.name.startswith(number))
    return Lesson(path)
