"""The package as a whole: what importing costs, which way imports point, and its docs."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
import tomllib
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import circkit as ck

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "circkit"
# From the bottom up, as in docs/architecture.md.
LAYERS = [
    {"moved", "plottable", "progress", "textbook"},
    {"angles", "fourier"},
    {"kernels", "distributions", "rows"},
    {"risk"},
    {"tuning"},
    {"methods"},
    {"inference", "times", "studies", "datasets", "sklearn"},
    {"io"},
    {"plotting"},
    {"analysis"},
    {"widgets"},
    {"cli"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path.name not in ("conftest.py", "__main__.py")
}


def imported_by(source, package):
    """The modules of circkit that some source imports, at its top or inside a function."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            node.body = []
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found |= {each.name for each in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            parts = [f"{base}.{each.name}" for each in node.names]
            found |= {part if part in MODULES else base for part in parts}
    return found & set(MODULES)


IMPORTS = {
    name: imported_by(
        path.read_text("utf-8"),
        name if path.name == "__init__.py" else name.rpartition(".")[0],
    )
    for name, path in MODULES.items()
}


def level(module):
    # The front door offers everything up to the inference, and loads the rest on demand.
    return LEVEL[module.split(".")[1] if "." in module else "inference"]


def test_every_form_of_import_is_seen():
    source = "import circkit.io\nfrom .. import cli\ndef f():\n  from ..risk import mise"
    seen = imported_by(source, "circkit.angles")
    assert seen == {"circkit.io", "circkit.cli", "circkit.risk"}


def test_imports_point_down():
    pairs = [(own, other) for own, others in IMPORTS.items() for other in others]
    assert [(own, other) for own, other in pairs if level(other) > level(own)] == []


def test_no_cycle_of_imports_holds_more_than_a_few_files():
    names = list(IMPORTS)
    graph = np.array([[other in IMPORTS[own] for other in names] for own in names])
    cycles = connected_components(graph, connection="strong")[1]
    largest = np.array(names)[cycles == np.bincount(cycles).argmax()]
    assert len(largest) <= 4, largest


def test_no_folder_is_crowded():
    files = Counter(path.parent for path in MODULES.values())
    assert {folder: count for folder, count in files.items() if count > 21} == {}


def test_estimating_loads_no_heavy_package():
    script = (
        "import sys, circkit as ck; ck.kde([0.1, 0.4, 0.5, 1.9]).pdf(0);"
        "print(*{'matplotlib', 'pandas', 'ipywidgets', 'finufft'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == []


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="kdee"):
        _ = ck.kdee


def test_the_version_is_the_same_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["version"] == ck.__version__
    assert f"\nversion: {ck.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in ck.__all__ if not re.search(rf"`(ck\.)?{name}\b", page)] == []


@pytest.mark.parametrize(
    "module",
    ["", ".datasets", ".distributions", ".kernels", ".io", ".plotting", ".studies"],
)
def test_public_functions_and_classes_have_an_example(module):
    package = importlib.import_module(f"circkit{module}")
    items = {name: getattr(package, name) for name in package.__all__}
    assert [
        name
        for name, item in items.items()
        if (inspect.isfunction(item) or inspect.isclass(item))
        and ">>>" not in (item.__doc__ or "")
    ] == []


def test_each_correction_names_a_test_that_exists():
    page = (ROOT / "docs/corrections.md").read_text("utf-8")
    rows = [line for line in page.splitlines() if re.match(r"\| (?!Where|---)", line)]
    assert rows
    for row in rows:
        named = re.findall(r"\[`(test_\w+)`\]\(\.\./(tests/[\w/]+\.py)\)", row)
        assert named, row
        for name, path in named:
            assert f"def {name}(" in (ROOT / path).read_text("utf-8"), name
