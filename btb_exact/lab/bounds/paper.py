"""The bounds on the expected length of a shadow path in sections 4 and 5 of arXiv 2510.21613.

A printed formula gives NaN where it is undefined. `corrected=True` gives what the paper's own argument supports. It
counts a negative logarithm as 0 and takes n as at least 2; each function names its other corrections.
"""

from flint import arb

from btb_exact.lab.bounds.numbers import BALLS, Numbers, Real


def gamma_and_eta(rows: int, columns: int, feas_tol: Real, numbers: Numbers = BALLS) -> tuple[arb, arb]:
    """Return γ and η. The perturbations of section 4 have the scale η and the centre γη = feasTol / 2."""
    gamma = 2 * numbers.log(numbers.at_least(rows + columns, 2))
    return gamma, numbers.of(feas_tol) / (2 * gamma)


def rejection_factor(rows: int, columns: int, numbers: Numbers = BALLS) -> arb:
    """Return the factor by which a bound grows because the solver rejects some perturbations and draws again."""
    return numbers.of(rows * (rows + columns)) / ((rows - 1) * (rows + columns - 1))


def shadow_bound(
    inequalities: int,
    dimension: int,
    *,
    mean_width: Real,
    objective_range: Real,
    eta: Real,
    epsilon: Real,
    corrected: bool = False,
    numbers: Numbers = BALLS,
) -> arb:
    """Return Theorem 33's bound on the bases of the path from a uniform θ to c + εθ. Its printed constants stand."""
    width, spread, eta, epsilon = map(numbers.of, (mean_width, objective_range, eta, epsilon))
    log_n = numbers.log(numbers.at_least(inequalities, 2) if corrected else inequalities)
    argument = 6742 * dimension**3 * spread * log_n**2 / (eta * epsilon)
    return 102 + 316 * numbers.root_log(width * dimension**3 * log_n / eta, argument, corrected)


def fixed_range_bound(
    inequalities: int,
    dimension: int,
    *,
    mean_width: Real,
    fixed_range: Real,
    gamma: Real,
    eta: Real,
    epsilon: Real,
    corrected: bool = False,
    numbers: Numbers = BALLS,
) -> arb:
    """Return Theorem 34's bound, for c = ±e_d and two more bounds 0 <= x_d <= `fixed_range` that are not perturbed."""
    width, top, gamma, eta, epsilon = map(numbers.of, (mean_width, fixed_range, gamma, eta, epsilon))
    log_n = numbers.log(inequalities + 2)
    argument = 6742 * dimension**3 * (top + 2 * eta * gamma) * log_n**2 / (eta * epsilon)
    return 113 + 344 * numbers.root_log(width * dimension**3 * log_n / eta, argument, corrected)


def initial_bound(
    rows: int,
    columns: int,
    *,
    mean_width: Real,
    objective_range: Real,
    feas_tol: Real,
    corrected: bool = False,
    numbers: Numbers = BALLS,
) -> arb:
    """Return Lemma 4's explicit bound, from the initial-basis LP's mean width and its range of the sum of x.

    The correction adds the cost of the two rejection steps. That LP may be infeasible before it is perturbed, so the
    corrected bound rests on the claim `initial-stage-range`, and not on Lemma 31.
    """
    bound = shadow_bound(
        rows + columns,
        columns,
        mean_width=mean_width,
        objective_range=objective_range,
        eta=gamma_and_eta(rows, columns, feas_tol, numbers)[1],
        epsilon=1,
        corrected=corrected,
        numbers=numbers,
    )
    return bound * rejection_factor(numbers.at_least(rows, 2), columns, numbers) if corrected else bound


def phase1_bound(
    rows: int,
    columns: int,
    *,
    mean_width: Real,
    s_range: Real,
    feas_tol: Real,
    epsilon: Real,
    corrected: bool = False,
    numbers: Numbers = BALLS,
) -> arb:
    """Return Theorem 11's bound on both paths of Phase I, from its mean width, ‖b‖∞ and the ε of Lemmas 6 and 9.

    The correction counts d + 1 variables in the Phase I LP, and adds the cost of the two rejection steps.
    """
    gamma, eta = gamma_and_eta(rows, columns, feas_tol, numbers)
    bound = 2 * fixed_range_bound(
        rows + columns,
        columns + 1 if corrected else columns,
        mean_width=mean_width,
        fixed_range=s_range,
        gamma=gamma,
        eta=eta / 3,
        epsilon=epsilon,
        corrected=corrected,
        numbers=numbers,
    )
    return bound * rejection_factor(numbers.at_least(rows, 2), columns, numbers) if corrected else bound


def phase2_bound(
    rows: int,
    columns: int,
    *,
    mean_width: Real,
    objective_range: Real,
    feas_tol: Real,
    opt_tol: Real,
    corrected: bool = False,
    numbers: Numbers = BALLS,
) -> arb:
    """Return the Phase II bound, from the perturbed LP's mean width M and its range N of c·x.

    The correction puts η = feasTol / (4 ln(n + d)) into Theorem 33. That gives the constants 632 and 26968, where
    the paper prints 316 and 6742. The printed bound is true too, by the sharp form of Lemma 12.
    """
    eta = gamma_and_eta(rows, columns, feas_tol, numbers)[1]
    bound = shadow_bound(
        rows + columns,
        columns,
        mean_width=mean_width,
        objective_range=objective_range,
        eta=eta if corrected else 4 * eta,
        epsilon=opt_tol,
        corrected=corrected,
        numbers=numbers,
    )
    return bound * rejection_factor(numbers.at_least(rows, 2) if corrected else rows, columns, numbers)
