"""The types at the front doors, named once."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: An array of real numbers.
Floats: TypeAlias = NDArray[np.float64]
#: A sample: `Angles`, or plain numbers of shape (n,) or (n, d).
Data: TypeAlias = ArrayLike
#: A result with one number for one point or axis, and an array for several.
Values: TypeAlias = float | Floats
#: A concentration, one for each axis, or the name of a selector.
KappaLike: TypeAlias = float | Sequence[float] | np.ndarray | str
#: A label for each row; None to find dependence from the data; False for none.
Groups: TypeAlias = ArrayLike | Literal[False] | None
#: The step of rounding, or one for each axis; None to find it from the data; 0 for none.
Resolution: TypeAlias = ArrayLike | None
#: The order of a derivative, or one for each axis.
Orders: TypeAlias = int | Sequence[int]
#: Whatever `numpy.random.default_rng` takes.
Seed: TypeAlias = int | Sequence[int] | np.random.SeedSequence | np.random.Generator | None
