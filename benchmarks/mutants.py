"""The faults that mutations.py plants: each is the source of one module with one change."""

import ast
import importlib
import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from flint import arb, fmpq

from proofs_check import catalogue
from proofs_check.derivation.setting import GENERAL, Statement


@dataclass(frozen=True)
class Mutant:
    group: str
    module: str
    change: str
    source: str
    excuse: str = ""
    """Why no check can notice it, if that is known."""
    in_coq: tuple[str, str, str] | None = None
    """The same change in a Coq statement: its module, the text to find and its replacement."""


_FORMULAS = "btb_exact.lab.bounds.paper", "btb_exact.lab.bounds.sharper"
_LEMMAS, _ADDITIONS = "proofs_check.derivation.lemmas", "proofs_check.derivation.additions"
_SAMPLING, _INSTANCE = "proofs_check.geometry.sampling", "btb_exact.solver.book.instance"
_EXACT, _RATIOS = "btb_exact.solver.simplex.exact", "btb_exact.solver.simplex.ratio_tests"

# For each group and module: the text to find, its replacement, and perhaps an excuse.
_EDITS = {
    ("bounds", _FORMULAS[0]): [
        ("102 + 316 *", "102 + numbers.of(316) / 1000 *"),
        ("102 + 316 *", "102 + 306 *"),
        ("316 * numbers.root_log(width * dimension**3 * log_n / eta", "316 * numbers.root_log(width / eta"),
        ("6742 * dimension**3 * spread", "6741 * dimension**3 * spread"),
        ("113 + 344", "113 + 343"),
        ("113 + 344", "112 + 344"),
    ],
    ("bounds", _FORMULAS[1]): [
        ("Fraction(164,", "Fraction(165,"),
        ("1 + 126", "1 + 125"),
        ("(579, 100)", "(578, 100)"),
    ],
    ("bounds", "btb_exact.lab.bounds.numbers"): [
        ("return ball(value).log()", "return ball(value).log() / 2"),
        ("(radicand * argument.log())", "(radicand / 2 * argument.log())"),
        ("(radicand * argument.max(", "(radicand / 2 * argument.max("),
    ],
    ("lemmas", _LEMMAS): [
        ("31 * w", "23 * w"),
        ("62 * w", "46 * w"),
        ("exp(w / log(2)) - 1", "exp(w) - 1"),
        ("124 * s.d * w", "93 * s.d * w"),
        ("124 * s.d * w", "124 * w"),
        ("1240 * s.d", "930 * s.d"),
        ("Share(Rational(9, 10), 2)", "Share(Rational(93, 100), 2)"),
        ("Share(Rational(9, 10), 2)", "Share(Rational(9, 10), 1)"),
        ("Share(Rational(9, 10))", "Share(Rational(93, 100))"),
        ("Share(Rational(8, 10), 2)", "Share(Rational(85, 100), 2)"),
        ("Share(Rational(8, 10), 2)", "Share(Rational(8, 10), 1)"),
        ("log(Rational(10, 9)) / (s.d", "log(Rational(10, 8)) / (s.d"),
        ("lambda s: s.d / s.rate", "lambda s: 1 / s.rate"),
        ("2 * E * s.d * Ln", "2 * s.d * Ln"),
        ("exp(-s.rate * m * p)", "exp(-s.rate * m * p / 2)"),
        ("(edges + 1) / (2 * p - 1)", "(edges + 1) / p"),
        ("return primal / (rho", "return primal / 2 / (rho"),
        ("+ rho * dual /", "+ rho * dual / 2 /"),
        ("Length(40, 2, 2 *", "Length(30, 2, 2 *"),
        ("Length(40, 2, 2 *", "Length(40, 1, 2 *"),
        ("Length(40, 2, 2 *", "Length(40, 2, 1 *"),
        ("s.z_norm * s.width / 2", "s.z_norm * s.width / 3"),
        ("exp(-s.gamma) / (2 * s.gamma)", "exp(-s.gamma) / (8 * s.gamma)"),
        ("(2 * s.gamma), 2 * s.gamma * s.eta", "(2 * s.gamma), 3 * s.gamma * s.eta"),
        ("lambda s: 61", "lambda s: 60"),
        ("101 + factor", "100 + factor"),
        ("_technical(s, 9)", "_technical(s, 8)"),
        ("2 * sqrt(2 / log", "2 * sqrt(1 / log"),
        ("(1 - exp(-s.gamma) / 2) ** 2", "(1 - exp(-s.gamma) / 2)"),
        ("lambda s: 1 - 1 / s.n,", "lambda s: 1 - 1 / s.n**2,"),
        ("1 - 1 / rows", "1 - 1 / rows**2"),
        ("mean / probability", "mean"),
        ("lambda s: 3, short_rows", "lambda s: 2, short_rows"),
        ("lambda s: sqrt(5)", "lambda s: sqrt(4)"),
        ("1 + 2 * sqrt(s.d) * inverse", "1 + inverse / 4"),
    ],
    ("hypotheses", _LEMMAS): [
        ('{"ω ≤ η": (w, 1)}', "{}"),
        ("(w, 1)", "(w, 6)"),
        ("(2, s.n)", "(1, s.n)"),
        ("(s.row_norm, 1)", "(s.row_norm, 2)"),
        ("(Rational(1, 2), p)", "(Rational(1, 4), p)"),
        ("3 * s.spread)", "4 * s.spread)"),
        ("(LEAST_GAMMA_OUTWARDS, s.gamma)", "(2, s.gamma)"),
        ("_NOISE = (Trait.LAPLACE,)", "_NOISE = ()"),
        ("Trait.SPHERICAL, Trait.BOUNDED)\nUNIFORM", "Trait.SPHERICAL)\nUNIFORM"),
    ],
    ("lemmas", _ADDITIONS): [
        ("lambda s: 1 - 1 / s.n,", "lambda s: 1 - 1 / s.n**2,"),
        ("1 + 1 / (2 * s.gamma)", "1 + 1 / (3 * s.gamma)"),
    ],
    ("samplers", _SAMPLING): [
        ("source.expovariate(1) * source.choice((-1, 1))", "source.expovariate(2) * source.choice((-1, 1))"),
        ("source.expovariate(1) * source.choice((-1, 1))", "source.expovariate(1)"),
        ("source.expovariate(1) * source.choice((-1, 1))", "source.uniform(-2, 2)"),
        ("eta * (gamma + laplace(source))", "eta * laplace(source)"),
        ("source.gauss() for", "abs(source.gauss()) for"),
        ("source.gauss() for", "source.uniform(-1, 1) for"),
        ("source.gammavariate(d, 1)", "source.gammavariate(d + 1, 1)"),
        ("source.gammavariate(d, 1)", "d * source.expovariate(1)"),
        ("dyadic(source.expovariate(1)) for", "dyadic(source.uniform(0, 2)) for"),
    ],
    ("samplers", _INSTANCE): [
        ("1 / (4 * math.log(", "1 / (2 * math.log("),
        ("-laplace_scale * math.log(uniform)", "uniform / 2"),
        ("source.random() < 0.5", "source.random() < 0.6"),
        ("if steps < half:", "if True:"),
        ("arb(max(n, 2)).log().sqrt()", "arb(max(n, 2)).log()"),
        ("(1 if g > 0 else -1)", "1"),
        ("math.sqrt(-2 * math.log(1 - source.random())) *", ""),
        ("for g in gaussian[:d])) + 1", "for g in gaussian[:d])) * 2"),
        ("round(-unit * math.log(1 - source.random()))", "round(2 * unit * source.random())"),
        ("round(-unit * math.log(1 - source.random()))", "round(-2 * unit * math.log(1 - source.random()))"),
        ("< cap * unit:", "< 99 * unit:"),
        ("_weight_cap(matrix) * (1 + longest)", "fmpq(1)"),
        (
            "if all(slack >= 0 for slack in",
            "if all(True for slack in",
            "the first corner is so rarely infeasible that no sample has such a draw to reject",
        ),
    ],
    ("pivots", _RATIOS): [
        ("ratio < least:", "ratio > least:"),
        ("ratio < least:", "ratio < least * fmpq(999, 1000):"),
        ("min(winners)", "max(winners)", "any winner of a tie gives a shadow path; the tests pin the least index"),
    ],
    ("pivots", _EXACT): [
        ("system.start.get(i, ZERO) / -end", "system.start.get(i, ZERO) * -end"),
        ("system.start.get(i, ZERO) / -end", "system.start.get(i, ZERO)"),
        ("if end < 0", "if end < -fmpq(1, 1000)"),
        ("if rate > 0", "if rate != 0"),
        ("if rate > 0", "if rate > fmpq(1, 1000)"),
        ("system.end.get(i, ZERO)) / rate", "system.end.get(i, ZERO)) * rate"),
        ("+ weight * system.end", "- weight * system.end"),
        ("weight = start / -end if system.moves else ZERO", "weight = ZERO"),
        ("(self.start, self.end) if self.moves else (self.start,)", "(self.start,)"),
        ("other.exchange(blocker, event, self._rates)", "pass"),
        ("own.exchange(event, blocker, across)", "pass"),
        ("pivot(event, blocker, self._rates, across)", "pivot(event, blocker, across, self._rates)"),
    ],
    ("pivots", "btb_exact.solver.simplex.updates"): [
        ("(values, step, rates)", "(values, -step, rates)"),
        ("(values, step, rates)", "(values, step * 1001 / 1000, rates)"),
        ("(values, step, rates)", "(values, step, {i: r if i in values else -r for i, r in rates.items()})"),
        ("values[incoming] = step =", "step ="),
        ("del values[outgoing]", "values[outgoing] = -step"),
        ("in self._etas[first:]", "in self._etas[first:-1]"),
    ],
}

# Faults of reasoning, with the formula changed to match in Python and in Coq's statement. Only a proof can notice.
_UNSOUND = {
    "Jensen's inequality the wrong way round": (
        ("numbers.exp(Fraction(58, 100))", "numbers.exp(0)"),
        ("BoundB", "(ln (1 + T * Y) + 0.58)", "(ln (1 + T * Y) + 0)"),
    ),
    "d for d³": (("width * dimension**3", "width * dimension"), ("BoundA", "M * d ^ 3", "M * d")),
}

_WITHOUT = """
_whole = {name}
{name} = Statement(
    _whole.claim,
    _whole.says,
    lambda *given: {{name: sides for name, sides in _whole.limits(*given).items() if name != {lost!r}}},
    tuple(trait for trait in _whole.needs if trait != {lost!r}),
)
"""
_ONE_ROW = ("TAIL_RADIUS", "EARLY_EDGES", "LATE_EDGES", "PERTURBATIONS", "WITHIN_TOLERANCE", "CORNER", "WEIGHTS_KEPT")
_NOT_NEEDED = {
    **{(name, "n ≥ 2"): "for n = 1 it is trivial or undefined" for name in _ONE_ROW},
    ("FIXED_RANGE", "n ≥ 2"): "its other hypotheses imply it",
    **{("FIXED_RANGE", lost): "the paper assumes it, but γ ≥ 2.51 does its work" for lost in ("d ≥ 2", "n > d")},
}

# A value for each argument of the formulas, at which a change is seen to lower a bound or not.
_REFERENCE = {
    "rows": 30,
    "columns": 7,
    "inequalities": 37,
    "dimension": 7,
    "gamma": 7,
    "horizon": 10**7,
    **dict.fromkeys(("mean_width", "objective_range", "objective_norm", "fixed_range", "s_range"), 50),
    **dict.fromkeys(("total_slack", "dual_norm"), 40),
    **dict.fromkeys(("feas_tol", "opt_tol", "eta", "epsilon"), fmpq(1, 1000)),
}
_CLAIMS = "proofs_check.claims"
# The typed formula has no place for an expression, so the mutant passes none, and only the constant is at fault.
_RETYPED = """
WORDING["claim"][{claim!r}][{key!r}] = {typed!r}
_display = display
display = lambda frame, *parts: _display(frame, *(() if frame == {typed!r} else parts))
"""


def all_mutants() -> list[Mutant]:
    found = [mutant for module in _FORMULAS for mutant in _smaller_bounds(module)]
    found += [mutant for module in (_LEMMAS, _ADDITIONS) for mutant in _dropped_hypotheses(module)]
    found += _retyped_formulas()
    for change, (in_python, in_coq) in _UNSOUND.items():
        found.append(Mutant("reasoning", _FORMULAS[1], change, _edited(_FORMULAS[1], *in_python), in_coq=in_coq))
    for (group, module), edits in _EDITS.items():
        for old, new, *excuse in edits:
            found.append(Mutant(group, module, f"{old}  →  {new}", _edited(module, old, new), *excuse))
    return found


def _edited(module: str, old: str, new: str) -> str:
    if (count := _source(module).count(old)) != 1:
        raise LookupError(f"{module} has {old!r} {count} times: bring the mutant up to date")
    return _source(module).replace(old, new)


def _source(module: str) -> str:
    return Path(inspect.getfile(importlib.import_module(module))).read_text(encoding="utf-8")


def _dropped_hypotheses(module: str) -> Iterator[Mutant]:
    """Each statement without each one of its hypotheses. The mutant redefines it at the end of the module."""
    for name, statement in vars(importlib.import_module(module)).items():
        if not isinstance(statement, Statement):
            continue
        arguments = [1] * (len(inspect.signature(statement.says).parameters) - 1)
        for lost in map(str, (*statement.needs, *statement.limits(GENERAL, *arguments))):
            source = _source(module) + _WITHOUT.format(name=name, lost=lost)
            yield Mutant("hypotheses", module, f"{name} without {lost}", source, _NOT_NEEDED.get((name, lost), ""))


def _retyped_formulas() -> Iterator[Mutant]:
    """Each displayed formula that has a constant, typed out with that constant changed."""
    for claim in catalogue.CATALOGUE:
        formulas = {"formula": claim.formula, "corrected_formula": claim.erratum.formula if claim.erratum else ""}
        for key, shown in formulas.items():
            changed = re.sub(r"(?<!_)[2-8]", lambda digit: str(int(digit[0]) + 1), shown, count=1)
            if changed != shown and not shown.startswith("O"):
                source = _source(_CLAIMS) + _RETYPED.format(claim=claim.id, key=key, typed=changed)
                yield Mutant("formulas", _CLAIMS, f"{claim.id}: {changed}", source)


def _smaller_bounds(module: str) -> Iterator[Mutant]:
    """Every change of one integer, and every loss of one factor or term, that makes some bound smaller."""
    source = _source(module)
    lines, original = source.encode().splitlines(keepends=True), _values(source)
    for function in (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)):
        for node in (node for statement in function.body for node in ast.walk(statement)):
            for text in _replacements(node):
                start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
                end = sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset
                changed = (source.encode()[:start] + f"({text})".encode() + source.encode()[end:]).decode()
                if any(value < original[name] for name, value in _values(changed).items()):
                    change = f"{function.name}, line {node.lineno}: {ast.unparse(node)}  →  {text}"
                    yield Mutant("bounds", module, change, changed)


def _replacements(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Constant) and type(node.value) is int:
        step = max(1, node.value // 4)
        return [str(node.value - step), str(node.value + step)]
    if isinstance(node, ast.BinOp):
        kept = (node.left, node.right) if isinstance(node.op, ast.Add | ast.Mult) else (node.left,)
        return [ast.unparse(side) for side in kept]
    return []


def _values(source: str) -> dict[tuple[str, bool], arb]:
    """Each bound at the reference point, printed and corrected. A larger threshold claims more, so it is inverted."""
    namespace: dict = {}
    exec(source, namespace)
    values = {}
    for name, function in namespace.items():
        if name.endswith(("_bound", "_progress", "_threshold")):
            parameters = inspect.signature(function).parameters
            for corrected in {False, "corrected" in parameters}:
                arguments = {k: v for k, v in (_REFERENCE | {"corrected": corrected}).items() if k in parameters}
                try:
                    value = arb(function(**arguments))
                except Exception:  # No bound at all, so not a smaller one.
                    continue
                values[name, corrected] = 1 / value if name.endswith("_threshold") else value
    return values
