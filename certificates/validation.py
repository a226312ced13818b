"""Models and certificates built in Python must hold what their types promise, or the arithmetic would not be exact."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from certificates.errors import quoted
from certificates.model import Column, Model, Row


def require_exact(values: Iterable[object], owner: str) -> None:
    """Only Python's ints and Fractions of them pass: floats round, and NumPy's integers overflow."""
    for value in values:
        if type(value) is int:
            continue
        if type(value) is not Fraction:
            raise TypeError(f"{owner}: {value!r} is not an int or a Fraction")
        numerator, denominator = value.as_integer_ratio()
        if type(numerator) is not int or type(denominator) is not int:
            raise TypeError(f"{owner}: the Fraction {value} was not made from Python ints; convert with int() first")


def validate_model(model: Model) -> None:
    """Raise TypeError or ValueError, naming the row or column, unless the model is well formed."""
    if type(model.maximize) is not bool:
        raise TypeError(f"maximize must be True or False, not {model.maximize!r}")
    require_exact([model.constant], "the constant")
    _require_names(model.columns, "column")
    _require_names(model.rows, "row")
    positions = set(range(len(model.columns)))
    item: Column | Row
    try:
        for item in model.columns:
            require_exact((item.cost, 0 if item.lower is None else item.lower), "")
            if item.upper is not None:
                require_exact((item.upper,), "")
        for item in model.rows:
            require_exact((0 if item.lower is None else item.lower, 0 if item.upper is None else item.upper), "")
            require_exact(item.coefficients.values(), "")
            if not positions.issuperset(item.coefficients):
                stray = next(key for key in item.coefficients if key not in positions)
                raise ValueError(f"row {quoted(item.name)}: {stray!r} is not the position of a column")
    except TypeError as error:
        raise TypeError(f"{type(item).__name__.lower()} {quoted(item.name)}{error}") from None


def _require_names(items: Sequence[Column | Row], subject: str) -> None:
    seen = set()
    for item in items:
        if not isinstance(item.name, str):
            raise TypeError(f"the {subject} name {item.name!r} is not a string")
        if item.name in seen:
            raise ValueError(f"the model has two {subject}s of the same name, {quoted(item.name)}")
        seen.add(item.name)
