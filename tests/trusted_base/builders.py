"""Small model files and comparisons that the tests of the readers share."""

from fractions import Fraction

from certificates.readers import parse_model
from tests.support import ROOT

STORED = ROOT / "tests" / "data" / "certificates" / "version-1"
MODEL_OF = {"optimal": "plan.lp", "tolerance": "plan.lp", "infeasible": "shortage.lp", "unbounded": "growth.lp"}


def mps(tail="", rows=" L r", columns=" x obj 1 r 2", head="NAME t"):
    """With the defaults, `tail` starts on line 7."""
    return f"{head}\nROWS\n N obj\n{rows}\nCOLUMNS\n{columns}\n{tail}\nENDATA\n"


def lp(tail="", rows="r: x + y <= 4", objective="x + y"):
    """The objective is on line 2, the rows start on line 4 and, with the defaults, `tail` on line 5."""
    return f"Minimize\n {objective}\nSubject To\n {rows}\n{tail}\nEnd\n"


def read(text, **options):
    return parse_model(text, "file", **options)


def bounds(item):
    return item.lower, item.upper


def by_name(model, number=Fraction):
    """All that a model says, whatever the order of its rows and columns."""

    def limits(item):
        return tuple(None if bound is None else number(bound) for bound in bounds(item))

    return {
        "maximize": model.maximize,
        "constant": number(model.constant),
        "columns": {column.name: (number(column.cost), *limits(column)) for column in model.columns},
        "rows": {
            row.name: ({model.columns[j].name: number(a) for j, a in row.coefficients.items()}, *limits(row))
            for row in model.rows
        },
    }
