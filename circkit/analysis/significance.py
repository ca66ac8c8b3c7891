"""The tests that suit an analysis. They resample, so they are run only when asked for."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import inference
from ..io import Reading
from ..times import activity_level

_SEED = 0  # so that the same command always prints the same p-value


def within(reading: Reading, fit: Any) -> dict[str, Any]:
    """The results that apply to one sample, by name."""
    angles = reading.angles
    if reading.linear is not None:
        raise ValueError("The tests are for angles alone. Leave out linear=.")
    if reading.response is not None:
        y, effort = reading.response, reading.exposure
        if effort is not None:  # it is the rate that would be flat
            y = np.asarray(y) / np.where(effort > 0, effort, np.inf)
            angles = angles.weighted(
                effort * (1 if angles.weights is None else angles.weights)
            )
        result = inference.no_effect_test(angles, y, rng=_SEED)
        return {"no_effect": _facts(result)}
    if angles.dimension > 1:
        raise ValueError("The tests are for one angle, not for a torus. Choose one column.")
    found = {"uniformity": _facts(inference.uniformity_test(angles, rng=_SEED))}
    if angles.unit.name == "hours":
        level = activity_level(fit if hasattr(fit, "kernel") else angles, rng=_SEED)
        found["activity"] = {"value": level.value, "low": level.low, "high": level.high}
    return found


def between(parts: Mapping[str, Reading]) -> dict[str, Any]:
    """Whether the groups' angles have one distribution."""
    samples = {name: part.angles for name, part in parts.items()}
    return {"same_distribution": _facts(inference.k_sample_test(samples, rng=_SEED))}


def in_words(results: Mapping[str, Any]) -> dict[str, str]:
    """A line for each result, by topic."""
    lines = {}
    for name, facts in results.items():
        if name == "activity":
            lines[name] = "level {value:.2f} (95%: {low:.2f} to {high:.2f})".format(**facts)
        else:
            topic = {"uniformity": "uniform?", "no_effect": "flat?"}.get(name, "alike?")
            lines[topic] = f"p = {facts['pvalue']:.2g} ({facts['method']})"
    return lines


def _facts(result: inference.TestResult) -> dict[str, Any]:
    return {name: getattr(result, name) for name in ("method", "statistic", "pvalue")}
