"""Compilation by Numba under strict IEEE 754 rules: no reordering, and no fused operation unless one is asked for."""

import logging
import pkgutil
import zlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Places = NDArray[np.uint32]
"""Unsigned, so that compiled loops need not test for negative indices."""
Flags = NDArray[np.bool_]

BLOCK = 64
"""Constraints that are handled together; also the bits in a word."""

_DOUBLE = numba.float64
_OPTIONS = {"error_model": "numpy", "fastmath": False, "no_cfunc_wrapper": True}

F = TypeVar("F", bound=Callable[..., Any])

_SHARED_FILES = "linalg/floating/compiled.py", "simplex/filtered/balls.py"
_SHARED_CODE = zlib.crc32(b"".join(pkgutil.get_data("btb_exact.solver", name) or b"" for name in _SHARED_FILES))
"""Numba renews a cached function when its own file changes, but not when a function that it calls does."""


def compiled(function: F) -> F:
    """Compile on first use, and keep the result on disk where that is possible. Division by zero does not raise.

    The function may call compiled code of its own file, of this one and of `balls`.
    """
    function.__qualname__ += f"_{_SHARED_CODE:08x}"
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder is writable.
        _report_no_cache()
        return cast(F, numba.njit(**_OPTIONS)(function))


@cache
def _report_no_cache() -> None:
    logging.getLogger("btb_exact").warning(
        "warning: compiled code cannot be saved, so every run spends some seconds compiling it again; "
        "set NUMBA_CACHE_DIR to a writable folder"
    )


@compiled
def block_span(block: int, size: int) -> tuple[np.uint64, np.uint64]:
    """The first constraint of a block, and the one after its last."""
    return np.uint64(block * BLOCK), np.uint64(min((block + 1) * BLOCK, size))


def _instruction(signature: Any, build: Callable[..., Any]) -> tuple[Any, Callable[..., Any]]:
    """One LLVM instruction, as Numba's `intrinsic` wants it. These functions are for compiled code only."""
    return signature, lambda context, builder, _, arguments: build(context, builder, *arguments)


def _fused_multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    return _instruction(_DOUBLE(_DOUBLE, _DOUBLE, _DOUBLE), lambda _, builder, *terms: builder.fma(*terms))


def _lowest_bit(_: Any, bits: Any) -> Any:
    return _instruction(
        numba.int64(numba.uint64),
        lambda context, builder, x: builder.cttz(x, context.get_constant(numba.boolean, False)),
    )


def _same_bits(source: Any, target: Any) -> Any:
    def cast_bits(_: Any, x: Any) -> Any:
        return _instruction(
            target(source), lambda context, builder, x: builder.bitcast(x, context.get_value_type(target))
        )

    return cast_bits


fused_multiply_add: Callable[[float, float, float], float] = intrinsic(_fused_multiply_add)
"""a * b + c with one rounding."""
lowest_bit: Callable[[np.uint64], int] = intrinsic(_lowest_bit)
"""The position of the lowest bit that is set."""
to_ordinal: Callable[[float], int] = intrinsic(_same_bits(_DOUBLE, numba.int64))
"""A double's bits. From +0 to infinity they are ordered as the doubles are, and their minimum can be vectorised."""
from_ordinal: Callable[[int], float] = intrinsic(_same_bits(numba.int64, _DOUBLE))
