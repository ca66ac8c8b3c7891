"""An angle and a number, such as the wind's direction and its speed.

- `linear`: `Linear`, the unit that marks the number, and the checks on its values.
- `density`: their joint density, which `kde` makes when one of its units is `Linear`.

Regression on both is in `methods.regression`.
"""

from .density import CylinderDensity, cylinder_density
from .linear import Linear, MixedUnits, linear_axis

__all__ = ["CylinderDensity", "Linear", "MixedUnits", "cylinder_density", "linear_axis"]
