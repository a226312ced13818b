"""Exact linear programming with certificates. Only the names in `__all__` are public."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from btb_exact import solutions as solutions
    from btb_exact import vipr as vipr
    from btb_exact.adapters.arrays.arguments import linprog
    from btb_exact.adapters.arrays.result import LinprogResult
    from btb_exact.adapters.entry import solve
    from btb_exact.adapters.incremental import Solver
    from btb_exact.auditing import audit
    from btb_exact.explaining import Explanation, explain
    from btb_exact.solver.basis import Basis, Status
    from btb_exact.solver.ranging import Ranges
    from btb_exact.solver.results import (
        Infeasible,
        LimitReached,
        Optimal,
        PivotCounts,
        RatioTests,
        Result,
        Run,
        StageBounds,
        Step,
        Unbounded,
        WithinTolerance,
    )
    from certificates import Column, InputError, Model, Row, read_model

__version__ = "0.3.0"

__all__ = [
    "Basis",
    "Column",
    "Explanation",
    "Infeasible",
    "InputError",
    "LimitReached",
    "LinprogResult",
    "Model",
    "Optimal",
    "PivotCounts",
    "Ranges",
    "RatioTests",
    "Result",
    "Row",
    "Run",
    "Solver",
    "StageBounds",
    "Status",
    "Step",
    "Unbounded",
    "WithinTolerance",
    "audit",
    "explain",
    "linprog",
    "read_model",
    "solve",
]

# Each is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "btb_exact.adapters.arrays.arguments": "linprog",
    "btb_exact.adapters.arrays.result": "LinprogResult",
    "btb_exact.adapters.entry": "solve",
    "btb_exact.adapters.incremental": "Solver",
    "btb_exact.auditing": "audit",
    "btb_exact.explaining": "Explanation explain",
    "btb_exact.solver.basis": "Basis Status",
    "btb_exact.solver.ranging": "Ranges",
    "btb_exact.solver.results": "Infeasible LimitReached Optimal PivotCounts RatioTests Result Run StageBounds Step "
    "Unbounded WithinTolerance",
    "certificates": "Column InputError Model Row read_model",
}
_MODULES = ("solutions", "vipr")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_MODULES})


if not TYPE_CHECKING:  # Or a type checker would accept any name.

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return importlib.import_module(f"{__name__}.{name}")
        for module, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(importlib.import_module(module), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
