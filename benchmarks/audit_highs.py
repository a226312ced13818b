"""Audit HiGHS at its default options on a folder of models, and print a Markdown table of its inexact bases.

python benchmarks/audit_highs.py ../shared/netlib
"""

import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import click
import highspy
from tqdm import tqdm

from btb_exact.auditing import Audit, audit
from certificates import Violation
from certificates.numbers import format_decimal
from certificates.text import read_text


def audit_highs(path: Path, time_limit: float) -> Audit:
    """HiGHS reads the model with its own reader, as it does for its users."""
    with tempfile.TemporaryDirectory() as folder:
        plain, solution = Path(folder) / path.name.removesuffix(".gz"), Path(folder) / "highs.sol"
        plain.write_text(read_text(path), encoding="utf-8")
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(plain))
        highs.run()
        highs.writeSolution(str(solution), 0)
        return audit(path, solution, time_limit=time_limit)


def size(*violations: Violation | None) -> str:
    return format_decimal(max((v.amount for v in violations if v and v.amount), default=Fraction(0)), 2)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--time-limit", default=300.0, show_default=True, help="Seconds for each audit.")
def main(folder: Path, time_limit: float) -> None:
    counts: Counter[str] = Counter()
    remarks = []
    worst_values: list[tuple[Fraction, str]] = []
    print(f"HiGHS {highspy.Highs().version()}\n")
    print("| Model | Primal violation | Dual violation | Objective less the optimum | Relative |")
    print("|---|---|---|---|---|")
    paths = sorted(path for pattern in ("*.mps", "*.mps.gz", "*.lp") for path in folder.rglob(pattern))
    for path in tqdm(paths, disable=None, leave=False):
        name, report = path.name.split(".")[0], audit_highs(path, time_limit)
        counts[f"{report.result.status}, {'valid' if report.valid else 'not valid'}"] += 1
        if not report.valid or report.rounding:
            remarks.append(f"{name}: {report.conclusion} {[*report.violations, *report.rounding, ''][0]}")
        if report.values is not None and report.values.worst_primal is not None:
            worst_values.append((report.values.worst_primal.amount or Fraction(0), name))
        basis = report.basis
        if basis is None or basis.gap is None:
            continue
        counts[f"basis {'exactly' if basis.exactly_optimal else 'not exactly'} optimal"] += 1
        if not basis.exactly_optimal:
            relative = abs(basis.gap) / max(1, abs(basis.objective - basis.gap))
            violations = size(basis.worst_primal), size(basis.worst_dual, basis.worst_complementarity)
            cells = (name, *violations, format_decimal(basis.gap, 2), format_decimal(relative, 2))
            tqdm.write(f"| {' | '.join(cells)} |")
    print("", *(f"{label}: {count}" for label, count in sorted(counts.items())), *remarks, sep="\n")
    if worst_values:
        amount, name = max(worst_values)
        print(f"largest primal violation of the printed values: {format_decimal(amount, 2)} on {name}")


if __name__ == "__main__":
    main()
