"""Figures of a regression: curves through the data, or a surface on a torus or a disc."""

from .means import plot_regression
from .quantiles import plot_quantiles
from .shared import dots, regression_png

__all__ = ["dots", "plot_quantiles", "plot_regression", "regression_png"]
