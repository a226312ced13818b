"""Vectors, matrices and bounds in the shapes that scipy.optimize.linprog accepts."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from btb_exact.adapters.scalars import read_bound, read_finite

Interval = tuple[Fraction | None, Fraction | None]


def _array(values: Any) -> NDArray[Any]:
    """Return an array whose entries keep their types: no Fraction becomes a float, and no float32 a float64."""
    if hasattr(values, "toarray"):
        return np.asarray(values.toarray())
    if np.ma.is_masked(values):
        raise ValueError("masked arrays are not supported")
    if hasattr(values, "dtypes") and hasattr(values, "columns"):  # pandas would turn integer columns into floats.
        return _array([_array(values.iloc[:, j]) for j in range(values.shape[1])]).T
    if hasattr(values, "__array__"):
        return np.asarray(values)
    if isinstance(values, list) and all(type(row) is list and set(map(type, row)) <= {int} for row in values):
        return np.array(values, dtype=object)
    return np.array(_nested(values), dtype=object)


def _nested(values: Any) -> Any:
    if isinstance(values, np.ndarray) and values.ndim:
        return [_nested(value) for value in np.asarray(values)]
    if isinstance(values, list | tuple):
        return [_nested(value) for value in values]
    return values.tolist() if hasattr(values, "nrows") else values  # FLINT's matrices


def _whole_numbers(array: NDArray[Any]) -> Any:
    """Return the entries as Python's ints, if all are integers. That spares reading them one by one."""
    if array.dtype.kind in "iu" or (array.dtype == object and set(map(type, array.flat)) == {int}):
        return array.tolist()
    if array.dtype == np.float64 and np.all(np.abs(array) < 2**53) and np.all(array == np.rint(array)):
        return array.astype(np.int64).tolist()
    return None


def read_vector(values: Any, floats: str, name: str) -> list[Fraction]:
    array = _array([] if values is None else values)
    if sum(length > 1 for length in array.shape) > 1:
        raise ValueError(f"{name} must be a vector, but has shape {array.shape}")
    if (whole := _whole_numbers(array.ravel())) is not None:
        return list(map(Fraction, whole))
    return [read_finite(value, floats, name, k) for k, value in enumerate(array.ravel())]


def read_matrix(matrix: Any, floats: str, name: str, width: int) -> list[dict[int, Fraction]]:
    """Return the nonzero entries of each row. A sparse matrix is never made dense."""
    if matrix is None:
        return []
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if is_sparse else _array(matrix)
    if matrix.shape == (0,):
        return []
    if len(matrix.shape) != 2:
        raise ValueError(f"{name} must be a matrix with rows of equal length, but has shape {matrix.shape}")
    if matrix.shape[1] != width:
        raise ValueError(f"{name} has {matrix.shape[1]} columns, but c has {width} entries")
    if not is_sparse and (whole := _whole_numbers(matrix)) is not None:
        shared = cache(Fraction)
        return [{j: shared(a) for j, a in enumerate(row) if a} for row in whole]
    if is_sparse:
        row_indices, column_indices, values = matrix.row, matrix.col, matrix.data
    else:
        # Among objects, None and "" count as zero for numpy, yet they are errors.
        row_indices, column_indices = np.nonzero(matrix if matrix.dtype.kind in "biuf" else np.ones(matrix.shape, bool))
        values = matrix[row_indices, column_indices]
    rows: list[dict[int, Fraction]] = [{} for _ in range(matrix.shape[0])]
    for i, j, value in zip(row_indices.tolist(), column_indices.tolist(), values, strict=True):
        if number := read_finite(value, floats, name, i, j):
            rows[i][j] = rows[i][j] + number if j in rows[i] else number
    return [{j: number for j, number in row.items() if number} for row in rows]


def read_bounds(bounds: Any, floats: str, count: int, notices: dict[str, str]) -> list[Interval]:
    """Read one (lower, upper) pair for all variables or one for each, or a scipy.optimize.Bounds."""

    def interval(pair: NDArray[Any], place: str) -> Interval:
        # In an array, None becomes NaN.
        lower, upper = (None if isinstance(end, float | np.floating) and math.isnan(end) else end for end in pair)
        return read_bound(lower, -1, floats, f"{place}0]", notices), read_bound(upper, 1, floats, f"{place}1]", notices)

    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = list(zip(*np.broadcast_arrays(np.atleast_1d(bounds.lb), np.atleast_1d(bounds.ub)), strict=True))
    array = _array([] if bounds is None else bounds)
    if not array.size:
        return [(Fraction(0), None)] * count
    if array.shape == (count, 2):
        return [interval(pair, f"bounds[{j}, ") for j, pair in enumerate(array)]
    if array.shape in ((2,), (1, 2), (2, 1)):
        return [interval(array.ravel(), "bounds[")] * count
    raise ValueError(f"bounds must be one (lower, upper) pair or {count} of them, but has shape {array.shape}")
