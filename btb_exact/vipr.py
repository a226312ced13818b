"""Optimal and infeasible answers in the VIPR format, version 1.0, for checkers that are not ours."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from btb_exact.solver.linalg.products import by_column, products
from btb_exact.solver.linalg.rationals import to_fmpq
from certificates import Column, InfeasibleCertificate, Model, OptimalCertificate, Row

__all__ = ["vipr_text"]

# Names are split at white space, "%" opens a comment, and vipr2html copies names into a page as they are.
_UNSAFE = re.compile(r"[^A-Za-z0-9_.,:()\[\]#@+*/=-]")
_KEYWORDS = ("VER", "VAR", "INT", "OBJ", "CON", "RTP", "SOL", "DER")
_LONGEST_NAME = 200


def vipr_text(model: Model, certificate: OptimalCertificate | InfeasibleCertificate) -> str:
    """The model and the proof as one VIPR file, in ASCII.

    The certificate is translated, not checked. Raises ValueError for one that cannot be translated: of another
    kind, or with a multiplier on a bound that the model lacks.

    >>> model = Model((Column("x", 1, lower=2),), ())
    >>> "RTP range 2 2" in vipr_text(model, OptimalCertificate(primal={"x": 2}, dual={}))
    True
    """
    if not isinstance(certificate, OptimalCertificate | InfeasibleCertificate):
        raise ValueError("the VIPR format holds optimal and infeasible answers only")
    header = ["% Written by btb-exact. Variables and constraints keep the model's order."]
    columns = model.columns
    # VIPR has no objective constant, and viprchk has refused files without constraints.
    members: tuple[Column | Row, ...] = (*columns, *model.rows)
    needs_one = bool(model.constant) or all(member.lower is None and member.upper is None for member in members)
    if needs_one:
        header.append("% The last variable is fixed at 1; its cost is the objective constant.")
        columns = (*columns, Column("constant", model.constant, Fraction(1), Fraction(1)))
    model = replace(model, columns=columns)
    names = _Labels()
    variables = [names.new(column.name) for column in columns]
    constraints = _Constraints(model)
    sense = "L" if model.maximize else "G"
    if isinstance(certificate, OptimalCertificate):
        point = [certificate.primal.get(column.name, Fraction(0)) for column in columns]
        if needs_one:
            point[-1] = Fraction(1)
        multipliers, bound = constraints.combine(certificate.dual, [column.cost for column in columns])
        claim = [f"RTP range {bound} {bound}", "SOL 1", f"optimum {_sparse(enumerate(map(to_fmpq, point)))}"]
        derived = f"{sense} {bound} OBJ"
    else:
        if constraints.contradiction is None:
            multipliers, bound = constraints.combine(certificate.dual, [Fraction(0)] * len(columns))
        else:
            sense, (multipliers, bound) = "G", constraints.contradiction
        claim = ["RTP infeas", "SOL 0"]
        derived = f"{sense} {bound} 0"
    lines = [
        *header,
        "VER 1.0",
        f"VAR {len(variables)}",
        *variables,
        "INT 0",
        f"OBJ {'max' if model.maximize else 'min'}",
        _sparse(enumerate(to_fmpq(column.cost) for column in columns)),
        f"CON {len(constraints.lines)} {constraints.bound_count}",
        *constraints.lines,
        *claim,
        "DER 1",
        f"{constraints.labels.new('proof')} {derived} {{ lin {_sparse(sorted(multipliers.items()))} }} -1",
    ]
    return "\n".join(lines) + "\n"


class _Labels:
    """Hands out distinct names that every parser reads as one plain word."""

    def __init__(self) -> None:
        self._uses = dict.fromkeys(_KEYWORDS, 1)

    def new(self, name: str) -> str:
        label = stem = _UNSAFE.sub("_", name[:_LONGEST_NAME]) or "_"
        while label in self._uses:
            self._uses[stem] += 1
            label = f"{stem}_{self._uses[stem]}"
        self._uses[label] = 1
        return label


class _Constraints:
    """The CON section: each finite side of a column or row is a constraint, and an equation is one."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.labels = _Labels()
        self.lines: list[str] = []
        self.contradiction: tuple[dict[int, fmpq], fmpq] | None = None
        """The multipliers and the sum for a lower bound above its upper bound."""
        self._sides = [self._add(column, f"1 {j} 1") for j, column in enumerate(model.columns)]
        self.bound_count = len(self.lines)
        self._sides += [
            self._add(row, _sparse((j, to_fmpq(a)) for j, a in sorted(row.coefficients.items()))) for row in model.rows
        ]

    def _add(self, member: Column | Row, terms: str) -> tuple[int, int]:
        """Returns the indices of the lower and the upper side, of which only a finite one has a meaning."""
        lower, upper, first = member.lower, member.upper, len(self.lines)
        if lower is not None and lower == upper:
            sides = [("E", lower, ":fixed")]
        else:
            sides = [] if lower is None else [("G", lower, ":lower")]
            sides += [] if upper is None else [("L", upper, ":upper")]
        for sense, bound, suffix in sides:
            label = member.name + suffix if isinstance(member, Column) or len(sides) == 2 else member.name
            self.lines.append(f"{self.labels.new(label)} {sense} {to_fmpq(bound)} {terms}")
        if lower is not None and upper is not None and lower > upper:
            self.contradiction = {first: fmpq(1), first + 1: fmpq(-1)}, to_fmpq(lower - upper)
        return first, len(self.lines) - 1

    def combine(self, duals: Mapping[str, Fraction], costs: list[Fraction]) -> tuple[dict[int, fmpq], fmpq]:
        """Multipliers under which the left sides add up to `costs`, and the sum of the right sides."""
        model = self._model
        row_duals = [to_fmpq(duals.get(row.name, Fraction(0))) for row in model.rows]
        prices = products(by_column(model), row_duals)
        reduced = [to_fmpq(cost) - price for cost, price in zip(costs, prices, strict=True)]
        multipliers, total = {}, fmpq(0)
        members: tuple[Column | Row, ...] = (*model.columns, *model.rows)
        for member, sides, value in zip(members, self._sides, reduced + row_duals, strict=True):
            if value:
                on_upper = (value > 0) == model.maximize
                bound = member.upper if on_upper else member.lower
                if bound is None:
                    raise ValueError(f"the certificate leans on an infinite bound of {member.name!r}")
                multipliers[sides[on_upper]] = value
                total += value * to_fmpq(bound)
        return multipliers, total


def _sparse(entries: Iterable[tuple[int, fmpq]]) -> str:
    pairs = [f"{index} {value}" for index, value in entries if value]
    return "  ".join([str(len(pairs)), *pairs])
