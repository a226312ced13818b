"""`Solver` in two loops, beside warm solvers in floats: flux variability on iJO1366, and column generation.

Only the LPs are timed, with the changes between them and the reading of the answers. Needs the extra `cobra`.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import highspy
import numpy as np

from btb_exact import Column, Model, Row, Solver, solve

Clock = Callable[[], float]


def report(title: str, count: int, ours: float, peer: str, theirs: float) -> None:
    each = 1000 / count
    print(
        f"{title}, {count:,} LPs: btb {ours * each:.2f} ms an LP, {peer} {theirs * each:.2f}, ratio {ours / theirs:.1f}"
    )


def flux_variability(every: int, clock: Clock) -> None:
    """Both extremes of each flux at 90% of the best growth. GLPK is driven as cobrapy's own analysis drives it."""
    import cobra

    network = cobra.io.load_model("iJO1366")
    network.solver = "glpk"
    growth = next(reaction for reaction in network.reactions if reaction.objective_coefficient)
    growth.lower_bound = round(0.9 * network.slim_optimize(), 6)
    reactions = network.reactions[::every]
    solver = Solver(network)
    solver.solve()

    began, exact = clock(), []
    for maximize in False, True:
        for reaction in reactions:
            solver.set_objective({reaction.id: 1}, maximize=maximize)
            exact.append(solver.solve().objective)
    ours = clock() - began

    network.objective = {}
    objective, began, rounded = network.solver.objective, clock(), []
    for direction in "min", "max":
        objective.direction = direction
        for reaction in reactions:
            objective.set_linear_coefficients({reaction.forward_variable: 1, reaction.reverse_variable: -1})
            rounded.append(network.slim_optimize())
            objective.set_linear_coefficients({reaction.forward_variable: 0, reaction.reverse_variable: 0})
    report("flux variability on iJO1366", len(exact), ours, "GLPK", clock() - began)
    print(f"  GLPK's largest error is {max(abs(float(x) - y) for x, y in zip(exact, rounded, strict=True)):.1e}")


def best_pattern(prices: list[float], widths: list[int], roll: int) -> dict[int, int]:
    """Solve the knapsack problem of Gilmore and Gomory by dynamic programming, and return the pieces of each width."""
    worth, choice, sizes, values = np.zeros(roll + 1), [-1] * (roll + 1), np.array(widths), np.array(prices)
    for room in range(min(widths), roll + 1):
        gains = np.where(sizes <= room, values + worth[np.maximum(room - sizes, 0)], -1)
        choice[room] = int(gains.argmax())
        worth[room] = gains[choice[room]]
    pattern: dict[int, int] = {}
    while (item := choice[roll]) >= 0:
        pattern[item] = pattern.get(item, 0) + 1
        roll -= widths[item]
    return pattern


def column_generation(items: int, clock: Clock, roll: int = 1000) -> None:
    """Cutting stock. The patterns are priced with the exact duals, and HiGHS is given the same ones."""
    source = random.Random(0)
    widths = source.sample(range(roll // 20, roll // 2), items)
    demands = [source.randint(10, 100) for _ in widths]
    rows = tuple(Row(f"w{i}", {i: roll // width}, lower=demands[i]) for i, width in enumerate(widths))
    solver = Solver(Model(tuple(Column(f"p{i}", 1) for i in range(items)), rows))
    highs = highspy.Highs()
    highs.silent()
    for i, width in enumerate(widths):
        highs.addRow(demands[i], np.inf, 0, [], [])
        highs.addCol(1, 0, np.inf, 1, [i], [roll // width])
    highs.run()
    result, prices, rounds, seconds = solver.solve(), highs.getSolution().row_dual, 0, Counter[str]()

    @contextmanager
    def timed(part: str) -> Iterator[None]:
        began = clock()
        yield
        seconds[part] += clock() - began

    while True:
        with timed("pricing"):
            pattern = best_pattern([float(y) for y in result.dual.values()], widths, roll)
        if sum(result.dual[f"w{i}"] * pieces for i, pieces in pattern.items()) <= 1:
            break
        rounds += 1
        with timed("btb"):
            solver.add_column(f"q{rounds}", {f"w{i}": pieces for i, pieces in pattern.items()}, cost=1)
            result = solver.solve()
        best_pattern(prices, widths, roll)  # Each solver follows a pricing, which leaves the processor's caches cold.
        with timed("highs"):
            highs.addCol(1, 0, np.inf, len(pattern), list(pattern), list(pattern.values()))
            highs.run()
            prices = highs.getSolution().row_dual
        with timed("afresh"):
            solve(solver.model, start="highs", tolerance_certificate=False)
    report(f"cutting stock with {items} widths", rounds, seconds["btb"], "warm highspy", seconds["highs"])
    whole = (seconds["btb"] + seconds["pricing"]) / (seconds["highs"] + seconds["pricing"])
    afresh = seconds["afresh"] / seconds["highs"]
    print(f"  ratio {whole:.1f} with the pricing; ratio {afresh:.1f} if each LP is solved afresh")
    if not np.isclose(float(result.objective), highs.getObjectiveValue()):
        raise SystemExit(f"the answers differ: {float(result.objective)} and {highs.getObjectiveValue()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=10, help="Take every n-th of the 2,583 reactions; 0 takes none.")
    parser.add_argument("--widths", type=int, nargs="*", default=(20, 50, 100, 200), help="Sizes of cutting stock.")
    parser.add_argument("--cpu", action="store_true", help="Use CPU time, for a busy machine.")
    arguments = parser.parse_args()
    clock = time.process_time if arguments.cpu else time.perf_counter
    for items in arguments.widths:
        column_generation(items, clock)
    if arguments.every:
        flux_variability(arguments.every, clock)


if __name__ == "__main__":
    main()
