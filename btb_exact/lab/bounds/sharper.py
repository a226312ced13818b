"""Our bounds, which are not the paper's. AI models derived them, and no person has reviewed them.

docs/sharper-bounds.md explains them, and `btb-proofs --formal` has Coq check the formulas of bounds A and B.
A path follows the objectives z + t·c for t from 0 to the horizon T, and (*) is

    Σ √(σμ)  <=  √( (loss + t₀·gain) · ln(1 + T/t₀) ),

where σ is the least slack at an edge's head and μ the least multiplier at its tail. z is 1-exponential in bound A,
and Aᵀλ with standard exponential λ in bound B: multipliers, loss, T and t₀ are all in the units of that z.
"""

from fractions import Fraction

from flint import arb

from btb_exact.lab.bounds.numbers import BALLS, Numbers, Real
from btb_exact.lab.bounds.paper import gamma_and_eta, rejection_factor


def slack_threshold(inequalities: int, dimension: int, eta: Real, numbers: Numbers = BALLS) -> arb:
    """Return ω. About three quarters of a path's bases have no smaller slack, on average."""
    return numbers.of(Fraction(164, 1000)) * numbers.of(eta) / (dimension * numbers.log(inequalities))


def multiplier_threshold(dimension: int, numbers: Numbers = BALLS) -> arb:
    """Return m. Three quarters of a path's bases have all multipliers this large at some time, on average."""
    return numbers.log(Fraction(4, 3)) / dimension


def sharp_horizon(dimension: int, epsilon: Real, numbers: Numbers = BALLS) -> arb:
    """Return the time T up to which the proof of bound A follows the path."""
    return 5 * dimension / numbers.of(epsilon)


def sharp_offset(dimension: int, objective_norm: Real, numbers: Numbers = BALLS) -> arb:
    """Return the t₀ at which the proof of bound A takes (*)."""
    return dimension / (20 * numbers.of(objective_norm) * numbers.sqrt(numbers.pi() * dimension / 2))


def sharp_progress(
    dimension: int, *, mean_width: Real, objective_norm: Real, epsilon: Real, numbers: Numbers = BALLS
) -> arb:
    """Return a bound on the mean of the right side of (*), at the T and t₀ of bound A. It needs c ≠ 0."""
    ground = numbers.of(Fraction(11, 20)) * dimension * numbers.of(mean_width)
    reach = sharp_horizon(dimension, epsilon, numbers) / sharp_offset(dimension, objective_norm, numbers)
    return numbers.root_log(ground, 1 + reach)


def sharp_bound(
    inequalities: int,
    dimension: int,
    *,
    mean_width: Real,
    objective_norm: Real,
    eta: Real,
    epsilon: Real,
    numbers: Numbers = BALLS,
) -> arb:
    """Return bound A on the bases from a uniform θ to c + εθ. The set must be bounded, with rows of norm at most 1."""
    width, norm, eta, epsilon = map(numbers.of, (mean_width, objective_norm, eta, epsilon))
    argument = 1 + 126 * numbers.sqrt(dimension) * norm / epsilon
    root = numbers.root_log(width * dimension**3 * numbers.log(inequalities) / eta, argument)
    return numbers.of(Fraction(21, 10)) + numbers.of(Fraction(44, 10)) * root


def row_objective_progress(*, total_slack: Real, dual_norm: Real, horizon: Real, numbers: Numbers = BALLS) -> arb:
    """Return a bound on the mean of the right side of (*) in bound B, where t₀ is the least λᵢ/yᵢ."""
    argument = (1 + numbers.of(horizon) * numbers.of(dual_norm)) * numbers.exp(Fraction(58, 100))
    return numbers.root_log(numbers.of(total_slack), argument)


def row_objective_bound(
    inequalities: int,
    dimension: int,
    *,
    total_slack: Real,
    dual_norm: Real,
    horizon: Real,
    eta: Real,
    numbers: Numbers = BALLS,
) -> arb:
    """Return bound B on the bases from z = Aᵀλ to z + Tc. It holds for any set on which c is bounded.

    `total_slack` is S, the expected sum of the slacks at a maximiser of c, and `dual_norm` is Y, the expected 1-norm
    of any y >= 0 with Aᵀy = c.
    """
    progress = row_objective_progress(total_slack=total_slack, dual_norm=dual_norm, horizon=horizon, numbers=numbers)
    factor = numbers.of(Fraction(579, 100)) * dimension * numbers.sqrt(numbers.log(inequalities) / numbers.of(eta))
    return 2 + factor * progress


def sharp_initial_bound(rows: int, columns: int, *, mean_width: Real, feas_tol: Real, numbers: Numbers = BALLS) -> arb:
    """Return bound A for the solver's initial stage, which is Phase II backwards, with c = -1 and ε = 1."""
    norm = numbers.sqrt(columns)
    return sharp_phase2_bound(
        rows, columns, mean_width=mean_width, objective_norm=norm, feas_tol=feas_tol, opt_tol=1, numbers=numbers
    )


def sharp_phase1_bound(
    rows: int, columns: int, *, mean_width: Real, feas_tol: Real, epsilon: Real, numbers: Numbers = BALLS
) -> arb:
    """Return bound A for the solver's Phase I, from Definition 10's mean width and 1/ε >= 1 + 2√d·max ‖A_B⁻¹‖."""
    rows = numbers.at_least(rows, 2)
    eta = gamma_and_eta(rows, columns, feas_tol, numbers)[1] / numbers.sqrt(5)
    path = sharp_bound(
        rows + columns + 2,
        columns + 1,
        mean_width=mean_width,
        objective_norm=1,
        eta=eta,
        epsilon=epsilon,
        numbers=numbers,
    )
    outwards = 1 - 1 / numbers.of(rows + columns) ** 2
    return 2 * path / outwards * rejection_factor(rows, columns, numbers)


def sharp_phase2_bound(
    rows: int,
    columns: int,
    *,
    mean_width: Real,
    objective_norm: Real,
    feas_tol: Real,
    opt_tol: Real,
    numbers: Numbers = BALLS,
) -> arb:
    """Return bound A for the solver's Phase II, with the cost of its rejection steps."""
    rows = numbers.at_least(rows, 2)
    path = sharp_bound(
        rows + columns,
        columns,
        mean_width=mean_width,
        objective_norm=objective_norm,
        eta=gamma_and_eta(rows, columns, feas_tol, numbers)[1],
        epsilon=opt_tol,
        numbers=numbers,
    )
    return path * rejection_factor(rows, columns, numbers)


def row_objective_phase2_bound(
    rows: int,
    columns: int,
    *,
    total_slack: Real,
    dual_norm: Real,
    horizon: Real,
    feas_tol: Real,
    numbers: Numbers = BALLS,
) -> arb:
    """Return bound B for Phase II with `--auxiliary rows`, with the cost of redrawing the perturbations and λ."""
    weights = numbers.at_least(rows + columns, 2)
    rows = numbers.at_least(rows, 2)
    path = row_objective_bound(
        rows + columns,
        columns,
        total_slack=total_slack,
        dual_norm=dual_norm,
        horizon=horizon,
        eta=gamma_and_eta(rows, columns, feas_tol, numbers)[1],
        numbers=numbers,
    )
    return path * rejection_factor(rows, columns, numbers) * weights / (weights - 1)
