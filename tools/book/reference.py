"""The API reference: a page for each package, from its docstrings."""

import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import circkit as ck


def public_objects() -> dict[str, object]:
    """Each public function and class, by the shortest name that imports it."""
    found = pkgutil.walk_packages(ck.__path__, "circkit.")
    packages = [each.name for each in found if each.ispkg and ".lessons" not in each.name]
    names: dict[object, str] = {}
    for module in ["circkit", "circkit.sklearn", "circkit.textbook", *packages]:
        for name in _exported(module):
            item = getattr(import_module(module), name)
            if inspect.ismodule(item) and not hasattr(item, "__path__"):
                parts = {f"{name}.{n}": getattr(item, n) for n in _exported(item.__name__)}
            else:
                parts = {name: item}
            for path, part in parts.items():
                if inspect.isclass(part) or inspect.isfunction(inspect.unwrap(part)):
                    names.setdefault(part, f"{module}.{path}")
    return {name: item for item, name in names.items()}


def write(source: Path) -> list[str]:
    """Write the pages, and return their names."""
    pages: dict[str, list[str]] = {}
    for name, item in public_objects().items():
        is_class = inspect.isclass(item)
        if is_class and ".lessons." in item.__module__:  # these are in the course
            continue
        home = item.__module__.split(".")
        package = ".".join(home[: 3 if home[1] == "methods" else 2])
        directive = "autoclass" if is_class else "autofunction"
        pages.setdefault(package, []).append(f".. {directive}:: {name}")

    (source / "reference").mkdir()
    for package, entries in pages.items():
        heading = package.removeprefix("circkit.")
        summary = inspect.getdoc(import_module(package)).split("\n\n")[0]
        text = "\n\n".join([f"{heading}\n{'=' * len(heading)}", summary, *entries])
        (source / "reference" / f"{package}.rst").write_text(text + "\n", "utf-8")
    return [f"reference/{package}" for package in sorted(pages)]


def _exported(module: str) -> list[str]:
    contents = vars(import_module(module))
    own = [n for n, item in contents.items() if getattr(item, "__module__", "") == module]
    return contents.get("__all__", [name for name in own if not name.startswith("_")])
