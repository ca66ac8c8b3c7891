"""Released names that now live elsewhere. They keep importing from where they were."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

#: For each old module, the modules that hold its names now. "*" stands for all names.
MOVED = {
    "density": {
        "methods.bernstein": "BernsteinDensity bernstein",
        "methods.kernel": "CorrectedDensity KernelDensity estimate_functional kde",
        "methods.likelihood": "LocalLikelihood likelihood_scores local_likelihood",
        "methods.trigonometric": "NNTSDensity nnts",
    },
    "density.likelihood": {
        "methods.likelihood": "LocalLikelihood likelihood_scores local_likelihood"
    },
    "distributions": {
        "methods.bernstein": "BernsteinApproximation BernsteinPolynomial Origins "
        "bernstein_approximation bernstein_basis bernstein_origins"
    },
    "regression": {"methods.regression": "LocalRegression local_regression"},
    "risk": {
        "methods.bernstein": "bernstein_mise bernstein_mse",
        "methods.likelihood": "likelihood_amise likelihood_amse",
        "methods.regression": "optimal_regression_kappa regression_amse",
    },
    "selection": {
        "methods.kernel": "SELECTORS prepare select_kappa",
        "rows": "Rounding find_rounding",
        "tuning": "Selection announce search",
    },
    "selection.problem": {"methods.kernel.selectors.problem": "Problem"},
    "widgets.exercises": {"widgets.lessons.checker": "Exercise Verdict"},
} | {
    f"widgets.exercises.{old}": {f"widgets.lessons.{new}.exercises": "*" for new in folders}
    for old, *folders in [
        ("angles", "n01_angles"),
        ("kernels", "n02_kernels", "n06_better_kernels"),
        ("bias", "n03_bias_and_variance"),
        ("asymptotics", "n04_mise"),
        ("selection", "n05_choosing_kappa"),
        ("likelihood", "n07_local_likelihood"),
        ("bernstein", "n08_bernstein"),
        ("torus", "n09_torus"),
        ("regression", "n10_regression"),
        ("inference", "n11_inference"),
        ("files", "n12_your_data"),
        ("papers", "n13_papers"),
    ]
}


def _homes(module: str) -> dict[str, str]:
    return MOVED.get(module.partition("circkit.")[2], {})


def names(module: str) -> list[str]:
    """The names that have moved out of a module."""
    return [name for text in _homes(module).values() for name in text.split("*")[0].split()]


def find(module: str, name: str) -> Any:
    """What `module` once held under this name."""
    for home, held in _homes(module).items():
        if name in held.split() or (held == "*" and not name.startswith("__")):
            found = import_module(f"circkit.{home}")
            if hasattr(found, name):
                return getattr(found, name)
    if _homes(f"{module}.{name}"):
        return import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _OldModules:
    """Stands in for a module of the table that no longer has a file."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if not _homes(name):
            return None
        # A checkout that was updated keeps the old folder, with only __pycache__ in it.
        real = PathFinder.find_spec(name, path)
        if real is not None and real.origin is not None:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        vars(module).update(__getattr__=lambda name: find(old, name), __all__=names(old))


sys.meta_path.insert(0, _OldModules())
