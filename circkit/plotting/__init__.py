"""Figures that know their unit, in one style. They leave matplotlib's settings alone."""

from . import papers as papers
from .axes import (
    angle_axes,
    density_axes,
    grid,
    log_axis,
    new_axes,
    new_panels,
    place,
    torus_axes,
    units_of,
)
from .criteria import criterion_curve, plot_risk, plot_selection
from .cylinder import plot_cylinder
from .densities import density_png, plot_angles, plot_density
from .groups import plot_groups, plot_panels
from .inference import plot_modes, plot_overlap, plot_region, plot_test
from .intervals import confidence_band, plot_derivative
from .kernels import frequency_axes, plot_kernel
from .marks import band, curve, density_curve, mark, points_for, rug, shade_night
from .regression import dots, plot_quantiles, plot_regression
from .roses import rose, sector_heights
from .sizer import plot_sizer, sizer_key
from .style import PALETTE, SHADES, color, legend, literal, look, styled
from .surface import doughnut
from .torus import contour_key, contours, scatter

__all__ = [
    "PALETTE",
    "SHADES",
    "angle_axes",
    "band",
    "color",
    "confidence_band",
    "contour_key",
    "contours",
    "criterion_curve",
    "curve",
    "density_axes",
    "density_curve",
    "density_png",
    "dots",
    "doughnut",
    "frequency_axes",
    "grid",
    "legend",
    "literal",
    "log_axis",
    "look",
    "mark",
    "new_axes",
    "new_panels",
    "place",
    "plot_angles",
    "plot_cylinder",
    "plot_density",
    "plot_derivative",
    "plot_groups",
    "plot_kernel",
    "plot_modes",
    "plot_overlap",
    "plot_panels",
    "plot_quantiles",
    "plot_region",
    "plot_regression",
    "plot_risk",
    "plot_selection",
    "plot_sizer",
    "plot_test",
    "points_for",
    "rose",
    "rug",
    "scatter",
    "sector_heights",
    "shade_night",
    "sizer_key",
    "styled",
    "torus_axes",
    "units_of",
]
