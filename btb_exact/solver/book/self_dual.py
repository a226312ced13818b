"""Dantzig's parametric self-dual simplex method (1963), from random data whose law bounds its expected length.

Write the book form as K x <= b, with its bounds among the rows. For t from 0 to 1 the right-hand side is η p + t b,
and the objective is ε Kᵀq + t c. The theorem `self-dual-bound` counts the bases that are optimal at some t. The walk
visits only those and, as `walk` explains, none twice. So it makes fewer pivots than that count.
"""

import math
import random
from dataclasses import dataclass
from operator import add
from types import SimpleNamespace

from flint import arb, fmpq

from btb_exact.solver.book.form import BookForm
from btb_exact.solver.book.instance import round_down, working_tolerance
from btb_exact.solver.book.self_dual_bound import self_dual_bound
from btb_exact.solver.linalg.matrix import ONE, ZERO, combine_normals
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.options import Options
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Data, Segment

_BALLS = SimpleNamespace(of=arb, exp=arb.exp, log=arb.log, sqrt=arb.sqrt)


@dataclass(frozen=True, kw_only=True)
class SelfDualLaw:
    """The law of p and q. Each entry is its ceiling, less 1 + Λ, plus an independent sample δk below Λ."""

    form: BookForm
    grid: int
    """1/δ."""
    cap: int
    """Λ."""
    p_bar: list[fmpq]
    q_bar: list[fmpq]
    eta: fmpq
    epsilon: fmpq

    def draw(self, seed: int) -> Segment:
        """Draw the walk's segment, at whose start the all-slack basis is optimal."""
        source = random.Random(f"btb self-dual {seed}")
        p, q = (
            [top - 1 - self.cap + fmpq(sample_geometric(source, self.grid, self.cap), self.grid) for top in ceilings]
            for ceilings in (self.p_bar, self.q_bar)
        )
        objective = [self.epsilon * entry for entry in combine_normals(self.form.matrix, dict(enumerate(q)))]
        rhs, true = [self.eta * entry for entry in p], self.form.data
        return Segment(Data(objective, rhs), Data([*map(add, objective, true.objective)], [*map(add, rhs, true.rhs)]))

    @working_precision()
    def pivot_bound(self, optimum: Tableau) -> float | None:
        """Round the theorem's bound up to a double, given an optimal basis of the true data. None if it overflows.

        The theorem needs a row and a column. Without them there is just one basis, and the formula exceeds 1.
        """
        matrix, true = self.form.matrix, self.form.data
        psi = height = arb(0)
        for (entries, scale), weights, unit in (
            (optimum.slacks(true.rhs), self.q_bar, self.eta),
            (optimum.multipliers(true.objective), self.p_bar, self.epsilon),
        ):
            assert all(entry >= 0 for entry in entries.values())  # The checker saw the model, not its book form.
            psi += sum((arb(weights[i]) * arb(entry) for i, entry in entries.items()), arb(0)) / (scale * unit)
            height = height.max(arb(max(entries.values(), default=ZERO)) / (scale * unit))
        overlap = sum((arb(p) * arb(q) for p, q in zip(self.p_bar, self.q_bar, strict=True)), arb(0))
        ball = self_dual_bound(matrix.height, matrix.width, ONE / self.grid, self.cap, psi, height, overlap, _BALLS)
        bound = math.nextafter(float(ball.upper()), math.inf)
        return bound if math.isfinite(bound) else None


@working_precision()
def self_dual_law(form: BookForm, options: Options, grid: int = 2**40) -> SelfDualLaw:
    """Fix the law, with η and ε so small that every draw ends within the tolerances of `options`."""
    matrix, n, d = form.matrix, form.matrix.height, form.matrix.width
    cap = int(float((2 * arb(2 * max(n + d, 1)).log()).upper().ceil()))
    row_norms, column_norms = (
        [sum(map(abs, line.values()), ZERO) for line in lines] for lines in (matrix.rows, matrix.columns)
    )
    p_bar = [2 + cap + (cap + 1) * norm for norm in row_norms + [ZERO] * d]
    q_bar = [2 + cap + (cap + 1) * norm for norm in [ZERO] * n + column_norms]
    largest_cost = max(((2 + cap) * norm + q for norm, q in zip(column_norms, q_bar[n:], strict=True)), default=ONE)
    eta = round_down(working_tolerance(form, options.feas_tol, options.absolute) / max(p_bar, default=ONE))
    epsilon = round_down(to_fmpq(options.opt_tol) / largest_cost)
    return SelfDualLaw(form=form, grid=grid, cap=cap, p_bar=p_bar, q_bar=q_bar, eta=eta, epsilon=epsilon)


def sample_geometric(source: random.Random, grid: int, cap: int) -> int:
    """Draw k < cap·grid with probability exactly proportional to exp(-k / grid), from fair bits alone.

    The quotient and the remainder of k by `grid` are independent, and each is drawn with `_coin`. This is the method
    of Canonne, Kamath and Steinke, "The Discrete Gaussian for Differential Privacy" (2020).
    """
    while not _coin(source, remainder := _uniform(source, grid), grid):
        pass
    quotient = 0
    while _coin(source, 1, 1):
        quotient += 1
    return quotient % cap * grid + remainder  # A geometric law, taken modulo the cap, is that law cut off there.


def _coin(source: random.Random, top: int, bottom: int) -> bool:
    """Return True with probability exp(-x), for x = top / bottom <= 1. Trial k is passed with probability xᵏ/k!."""
    trial = 1
    while _uniform(source, bottom) < top and _uniform(source, trial) == 0:
        trial += 1
    return trial % 2 == 1


def _uniform(source: random.Random, count: int) -> int:
    """Draw below `count` <= 2**53. Unlike `randrange`, `random` gives the same 53 bits in every version of Python."""
    while (value := int(source.random() * 2 ** (count - 1).bit_length())) >= count:
        pass
    return value
