"""Names for the array types of the core."""

from typing import Any

from numpy.typing import NDArray

# The element type is told by the name alone: numpy 1 and 2 disagree on what arithmetic does to a narrower one.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
