import ast
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from flint import ctx

from btb_exact import linprog
from btb_exact.lab.polygons import regular_polygon
from btb_exact.solver.interface import draw_instance, to_book_form, working_precision
from tests.support import ROOT


def test_each_thread_sees_only_its_own_precision():
    def seen(bits):
        with working_precision(bits):
            time.sleep(0.002)
            with working_precision(2 * bits):
                time.sleep(0.002)
                inner = ctx.prec
            return inner, ctx.prec

    before, wanted = ctx.prec, range(100, 112)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(seen, wanted)) == [(2 * bits, bits) for bits in wanted]
    assert ctx.prec == before


def test_an_error_restores_the_precision_and_frees_other_threads():
    before = ctx.prec
    with pytest.raises(ZeroDivisionError), working_precision(300):
        raise ZeroDivisionError
    other = threading.Thread(target=working_precision(100)(lambda: None), daemon=True)
    other.start()
    other.join(10)
    assert (ctx.prec, other.is_alive()) == (before, False)


def test_solves_in_threads_leave_the_precision_as_it_was():
    def hilbert(n):
        rows = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
        return linprog([-sum(row) for row in rows], A_ub=rows, b_ub=[sum(row) for row in rows]).status

    before = ctx.prec
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(hilbert, (25, 30, 35, 28))) == {0}
    assert ctx.prec == before


@pytest.mark.parametrize("auxiliary", ["sphere", "rows"])
def test_a_seeds_instance_does_not_depend_on_the_callers_precision(auxiliary):
    def drawn():
        instance = draw_instance(to_book_form(regular_polygon(7)), 1, auxiliary=auxiliary)
        return instance.form.b, instance.tau, instance.theta_bar

    with working_precision(4):
        coarse = drawn()
    assert coarse == drawn()


def test_no_other_module_touches_the_precision():
    def touches(node):
        if isinstance(node, ast.ImportFrom):
            return node.module.startswith("flint") and any(alias.name == "ctx" for alias in node.names)
        return isinstance(node, ast.Attribute) and node.attr in ("prec", "dps", "workprec", "workdps")

    files = [file for package in ("btb_exact", "proofs_check") for file in (ROOT / package).rglob("*.py")]
    users = [file for file in files if any(map(touches, ast.walk(ast.parse(file.read_text(encoding="utf-8")))))]
    assert users == [ROOT / "btb_exact/solver/linalg/precision.py"]
