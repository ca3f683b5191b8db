"""The array types that every model shares."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
# A number, or an array that broadcasts against the other arguments.
Values: TypeAlias = float | Array


def at_least(array: Array, least: float) -> Array:
    """`np.maximum` for the hot path. It is twice as fast against an array as against a number."""
    return np.maximum(array, _filled(array.shape, array.dtype, least))


@lru_cache(maxsize=8)
def _filled(shape: tuple[int, ...], dtype: np.dtype, value: float) -> Array:
    return np.full(shape, value, dtype)


def power(base: Values, exponent: float) -> Array:
    """`base ** exponent` for a base of zero or more. In single precision it is thrice as fast."""
    return np.exp(exponent * np.log(np.maximum(base, 1e-30)))
