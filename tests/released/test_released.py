"""What was written against a release keeps working. See tools/record_release.py."""

import ast
import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import circkit
from circkit.cli import main

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("*.json"))
}
pytestmark = pytest.mark.filterwarnings("ignore::circkit.CircularWarning")


def each(part):
    return [
        pytest.param(name, item, id=f"{commit}-{name}")
        for commit, release in RELEASES.items()
        for name, item in release[part].items()
        if item
    ]


def check_arguments(item, recorded):
    """A call with every old argument must bind, and one with only those required."""
    signature, words = inspect.signature(item), recorded.split()
    by_position = [word.rstrip("=") for word in recorded.partition("*")[0].split()]
    now = [
        p.name for p in signature.parameters.values() if p.kind <= p.POSITIONAL_OR_KEYWORD
    ]
    if now[: len(by_position)] != by_position:
        raise TypeError(f"takes {now} by position, where it took {by_position}")
    for given in (words, filter(str.isidentifier, words)):
        names = [word.rstrip("=") for word in given if word != "*"]
        keywords = [name for name in names if name not in by_position]
        signature.bind(*names[: len(names) - len(keywords)], **dict.fromkeys(keywords))


@pytest.mark.parametrize("commit", RELEASES)
def test_every_name_imports_and_takes_its_arguments(commit):
    broken = []
    for name, recorded in RELEASES[commit]["names"].items():
        try:
            item = pkgutil.resolve_name(name)
            if recorded is not None:
                check_arguments(item, recorded)
        except (ImportError, AttributeError, TypeError) as error:
            broken.append(f"{name}: {error}")
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize("recorded", ["b a", "a c=", "a * c=", "a= b="])
def test_a_changed_signature_is_noticed(recorded):
    with pytest.raises(TypeError):
        check_arguments(lambda a, b=0: None, recorded)


def test_a_folder_left_behind_by_an_update_hides_nothing(tmp_path):
    shutil.copytree(Path(circkit.__file__).parent, tmp_path / "circkit")
    (tmp_path / "circkit" / "density" / "__pycache__").mkdir(parents=True, exist_ok=True)
    script = "from circkit.density import kde"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


@pytest.mark.parametrize(("command", "flags"), each("flags"))
def test_every_flag_is_still_offered(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs one cell after another, and returns the value of each one's last line."""
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}

    def run(source):
        body = ast.parse(source).body
        last = body.pop().value if isinstance(body[-1], ast.Expr) else ast.Constant(None)
        exec(compile(ast.Module(body, []), "<cell>", "exec"), names)
        value = eval(ast.unparse(last), names)
        plt.close("all")
        return value

    return run


@pytest.mark.parametrize(("page", "examples"), each("manual"))
def test_the_manuals_examples_run(page, examples, run):
    for example in examples:
        repr(run(example))


@pytest.mark.parametrize(("name", "notebook"), each("notebooks"))
def test_the_notebooks_run_and_their_solutions_are_accepted(name, notebook, run):
    for cell in notebook["cells"]:
        shown = run(cell)
        for way in ("_ipython_display_", "_repr_png_", "_repr_html_", "__repr__"):
            if hasattr(type(shown), way):
                getattr(shown, way)()
    for solution in notebook["solutions"]:
        verdict = run(solution)
        assert verdict, f"{verdict}\n{solution}"
