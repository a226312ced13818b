"""What `solve` returns: one frozen type per outcome, each with the certificate that the checker accepted."""

import html
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from btb_exact.solver.basis import Basis
from btb_exact.solver.display import counted, html_table, short_number, vector_line
from btb_exact.solver.ranging import Ranges, find_ranges
from certificates import Model
from certificates.certificate import (
    InfeasibleCertificate,
    OptimalCertificate,
    ToleranceCertificate,
    UnboundedCertificate,
)
from certificates.sums import combine, multiply, subtract

_Table = tuple[str, Mapping[str, Mapping[str, Fraction]]]


@dataclass(frozen=True)
class PivotCounts:
    """The number of pivots in each stage of the method.

    >>> PivotCounts(phase1=2, phase2=3).total
    5
    """

    initial: int = 0
    phase1: int = 0
    phase2: int = 0
    cleanup: int = 0

    @property
    def total(self) -> int:
        return self.initial + self.phase1 + self.phase2 + self.cleanup


@dataclass(frozen=True)
class Step:
    """One pivot: the constraint that stops being tight and the one that becomes tight.

    >>> import btb_exact
    >>> btb_exact.solve("examples/workshop.mps").run.path[0]
    Step(stage='initial', leaving='column:tables:lower', entering='row:timber:upper')
    """

    stage: str
    leaving: str
    entering: str


@dataclass(frozen=True)
class RatioTests:
    """How many ratio tests each level of arithmetic decided.

    >>> RatioTests(floating=7).exact
    0
    """

    floating: int = 0
    refined: int = 0
    exact: int = 0


@dataclass(frozen=True)
class StageBounds:
    """For each stage, the bounds on its expected length whose hypotheses hold, by their names in `btb-proofs`.

    >>> StageBounds().phase2
    ()
    """

    initial: tuple[str, ...] = ()
    phase1: tuple[str, ...] = ()
    phase2: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    """How an answer was reached. Nothing here is needed to trust it.

    >>> import btb_exact
    >>> btb_exact.solve("examples/workshop.mps").run.start
    'book'
    """

    start: str
    """"book" for the paper's method, "self-dual" for that walk, and "highs" or "basis" for another solver's basis."""
    engine: str
    seed: int
    pivots: PivotCounts
    path: tuple[Step, ...]
    ties: int
    ratio_tests: RatioTests
    outside_theorem: tuple[str, ...]
    """Each reason why the paper's running-time theorem does not cover this run."""
    stage_bounds: StageBounds = StageBounds()
    pivot_bound: float | None = None
    """After a self-dual walk to an exact optimum, a proved bound on the mean number of pivots before the cleanup."""

    @property
    def covered_by_theorem(self) -> bool:
        return not self.outside_theorem


@dataclass(frozen=True, kw_only=True, repr=False)
class _Result:
    """What every result has. Neither the model nor the basis takes part in comparisons."""

    status: ClassVar[str]
    model: Model = field(default=None, compare=False)  # type: ignore[assignment]
    """The exact model that was solved. It is None only if the time limit came before the model was read."""
    basis: Basis | None = field(default=None, compare=False)
    """The basis of `primal` and `dual`, which can be the `start` of another solve. It is None if there is none."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write model.mps and certificate.json into the folder, for `python -m certificates` to check.

        The folder is made if it is missing. After a time limit there is no certificate, and this raises ValueError.

        >>> import btb_exact, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     btb_exact.solve("examples/workshop.mps").save(folder)
        """
        from btb_exact.files.proof import save_proof

        if (certificate := getattr(self, "certificate", None)) is None:
            raise ValueError("there is no proof to save: the time limit came first")
        save_proof(self._known_model(), certificate, folder)

    def ranges(self) -> Ranges:
        """Return the ranges of the costs and right-hand sides. Only an exact optimum has any; others raise ValueError.

        >>> import btb_exact
        >>> btb_exact.solve("examples/workshop.mps").ranges().sides["timber"]
        (Fraction(7040, 23), Fraction(430, 1))
        """
        if not isinstance(self, Optimal) or self.basis is None:
            cause = "this result has no basis" if isinstance(self, Optimal) else f"the status is {self.status}"
            raise ValueError(f"ranges need an optimal basis, and {cause}")
        values = [*self.primal.values(), *self.activities.values()]
        return find_ranges(self.model, self.basis, values, [*self.reduced_costs.values(), *self.dual.values()])

    def __repr__(self) -> str:
        certificate = getattr(self, "certificate", None)
        vectors = ((name, getattr(certificate, name, None)) for name in ("primal", "dual", "ray"))
        lines = [f"\n  {name:<7}{vector_line(vector)}" for name, vector in vectors if vector is not None]
        return f"<{self._headline()}{''.join(lines)}>"

    def _repr_html_(self) -> str:
        tables = () if self.model is None else self._tables()
        return f"<p>{html.escape(self._headline())}</p>{''.join(html_table(*table) for table in tables)}"

    def _headline(self) -> str:
        facts = [f"objective {short_number(self.objective)}"] if isinstance(self, _Solved) else []
        if self.model is not None:
            facts += [counted(len(self.model.rows), "row"), counted(len(self.model.columns), "column")]
        return f"{type(self).__name__}: {', '.join(facts)}".removesuffix(": ")

    def _tables(self) -> Iterator[_Table]:
        if isinstance(self, _Solved):
            yield "column", {"value": self.primal, "reduced cost": self.reduced_costs}
            yield "row", {"dual": self.dual, "activity": self.activities}
        elif isinstance(self, Infeasible):
            yield "row", {"Farkas multiplier": self.certificate.dual}
        elif isinstance(self, Unbounded):
            yield "column", {"ray": self.certificate.ray, "feasible point": self.certificate.primal}

    def _known_model(self) -> Model:
        if self.model is None:
            raise ValueError("this result was built without its model")
        return self.model


@dataclass(frozen=True, repr=False)
class _Solved(_Result):
    """A result that has a point and duals."""

    objective: Fraction
    primal: Mapping[str, Fraction]
    """The value of every column."""
    dual: Mapping[str, Fraction]
    """For every row, the rate at which the objective changes with the side that the row is at."""

    @cached_property
    def activities(self) -> Mapping[str, Fraction]:
        """The value of every row's left side at `primal`.

        >>> import btb_exact
        >>> btb_exact.solve("examples/workshop.mps").activities["timber"]
        Fraction(420, 1)
        """
        model = self._known_model()
        x = [self.primal[column.name].as_integer_ratio() for column in model.columns]
        sums = multiply([row.coefficients for row in model.rows], x)
        return {row.name: Fraction(*total) for row, total in zip(model.rows, sums, strict=True)}

    @cached_property
    def reduced_costs(self) -> Mapping[str, Fraction]:
        """Every column's cost less its coefficients weighted by `dual`, which is the objective's rate along it.

        >>> import btb_exact
        >>> btb_exact.solve("examples/workshop.mps").reduced_costs["tables"]
        Fraction(0, 1)
        """
        model = self._known_model()
        y = [self.dual[row.name].as_integer_ratio() for row in model.rows]
        prices = combine([row.coefficients for row in model.rows], y, len(model.columns))
        return {c.name: -Fraction(*subtract(price, c.cost)) for c, price in zip(model.columns, prices, strict=True)}


@dataclass(frozen=True, repr=False)
class Optimal(_Solved):
    """The exact optimum. `primal` and `dual` list every column and row.

    >>> import btb_exact
    >>> btb_exact.solve("examples/workshop.mps").objective
    Fraction(44438, 19)
    """

    status: ClassVar[str] = "optimal"
    certificate: OptimalCertificate
    tolerance_certificate: ToleranceCertificate | None
    run: Run


@dataclass(frozen=True, repr=False)
class Infeasible(_Result):
    """No point satisfies the model exactly, though one may within the tolerances.

    >>> import btb_exact
    >>> btb_exact.solve("examples/bakery.lp").status
    'infeasible'
    """

    status: ClassVar[str] = "infeasible"
    certificate: InfeasibleCertificate
    tolerance_certificate: ToleranceCertificate | None
    run: Run


@dataclass(frozen=True, repr=False)
class Unbounded(_Result):
    """The objective improves without limit, though by too little for the tolerances to see in some models.

    >>> import btb_exact
    >>> btb_exact.solve("examples/certificates/growth.lp").status
    'unbounded'
    """

    status: ClassVar[str] = "unbounded"
    certificate: UnboundedCertificate
    tolerance_certificate: ToleranceCertificate | None
    run: Run


@dataclass(frozen=True, repr=False)
class WithinTolerance(_Solved):
    """Where the paper's method stops. `objective` is the value at `primal`, not a bound on the optimum.

    >>> import btb_exact
    >>> btb_exact.solve("examples/workshop.mps", stop_at_tolerance=True).status
    'tolerance'
    """

    status: ClassVar[str] = "tolerance"
    certificate: ToleranceCertificate
    run: Run


@dataclass(frozen=True, repr=False)
class LimitReached(_Result):
    """The time limit ended the run. Nothing is claimed.

    >>> import btb_exact
    >>> btb_exact.solve("examples/workshop.mps", time_limit=0)
    <LimitReached>
    """

    status: ClassVar[str] = "time_limit"
    run: Run


Result = Optimal | Infeasible | Unbounded | WithinTolerance | LimitReached
"""Whatever `solve` returns.

>>> import btb_exact
>>> isinstance(btb_exact.solve("examples/workshop.mps"), Result)
True
"""
