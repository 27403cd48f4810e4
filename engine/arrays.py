"""Array types and small helpers for arrays."""

from functools import cache
from typing import Any

import numpy as np
import scipy  # It loads each of its parts on first use, which keeps the launch quick.
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def frozen(values: ArrayLike, dtype: Any = float) -> Array:
    """A read-only copy."""
    array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Array:
    """`top / bottom`, and `otherwise` where `bottom` is zero."""
    top, bottom = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
    return np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom != 0)


def smooth_curve(points: ArrayLike, values: ArrayLike, at: ArrayLike, axis: int = 0) -> Array:
    """The curve through these points that has no bumps of its own (PCHIP), read off `at`."""
    return np.asarray(scipy.interpolate.PchipInterpolator(points, values, axis)(at))


def running_sums(rows: Array) -> Array:
    """`cumsum` down the rows, which for a few long ones is many times slower than a product."""
    count = len(rows)
    if count <= 48:
        return _triangle(count, rows.dtype) @ rows
    sums = rows.copy()
    for index in range(1, count):
        sums[index] += sums[index - 1]
    return sums


@cache
def _triangle(size: int, kind: np.dtype[Any]) -> Array:
    return np.tri(size, dtype=kind)
