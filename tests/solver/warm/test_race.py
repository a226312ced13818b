import random
import subprocess
import sys
import time
from fractions import Fraction

import pytest

from btb_exact import solve
from btb_exact.solver.control import OutOfTime, limited_to
from btb_exact.solver.warm import route
from btb_exact.solver.warm.highs import proposal, race, session
from btb_exact.solver.warm.highs.rounding import rounded
from btb_exact.solver.warm.highs.session import basis_of, is_optimal, open_highs
from certificates import Column, Model, Row
from tests.support import EXAMPLES


@pytest.fixture(scope="module")
def lp():
    """A covering problem with many optimal bases."""
    source = random.Random(0)
    rows = tuple(Row(f"r{i}", dict.fromkeys(source.sample(range(400), 6), 1), lower=1) for i in range(300))
    return rounded(Model(tuple(Column(f"x{j}", 1) for j in range(400)), rows))


@pytest.fixture(autouse=True)
def no_head_start(monkeypatch):
    monkeypatch.setattr(race, "_LEAST_HEAD_START", 0)


def run_race(lp, simplex_options=None, rival_options=None):
    simplex = open_highs(lp, **simplex_options or {})
    winner = race.race(lp, simplex, lambda: open_highs(lp, solver="ipm", **rival_options or {}))
    return "simplex" if winner is simplex else "interior", is_optimal(winner), basis_of(winner)


def delay(monkeypatch, method, seconds):
    work = session.Job._work

    def late(job):
        if (job.highs.getOptionValue("solver")[1] == "ipm") == (method == "interior"):
            time.sleep(seconds)
        work(job)

    monkeypatch.setattr(session.Job, "_work", late)


@pytest.mark.parametrize(
    ("steps_per_pivot", "head_start", "winner"), [(0.01, 0, "simplex"), (1000, 0, "interior"), (1000, 10**8, "simplex")]
)
def test_the_winner_does_not_depend_on_who_is_quicker(lp, monkeypatch, steps_per_pivot, head_start, winner):
    monkeypatch.setattr(race, "steps_per_pivot", lambda _: steps_per_pivot)
    monkeypatch.setattr(race, "_LEAST_HEAD_START", head_start)
    outcomes = set()
    for slower in "simplex", "interior":
        with monkeypatch.context() as patch:
            delay(patch, slower, 0.3)
            outcomes.add(run_race(lp))
    assert [outcome[:2] for outcome in outcomes] == [(winner, True)]


def test_a_pivot_is_worth_fewer_steps_where_a_step_reads_far_more_entries(lp):
    assert race.steps_per_pivot(lp._replace(values=lp.values.repeat(500))) < race.steps_per_pivot(lp) / 4


def test_a_method_that_fails_cannot_win(lp, monkeypatch):
    assert run_race(lp, simplex_options={"simplex_iteration_limit": 5})[:2] == ("interior", True)
    monkeypatch.setattr(race, "steps_per_pivot", lambda _: 1000)
    assert run_race(lp, rival_options={"ipm_iteration_limit": 1})[:2] == ("simplex", True)


def test_the_time_limit_does_not_wait_for_a_run_that_ignores_it(lp, monkeypatch):
    delay(monkeypatch, "simplex", 2)
    with limited_to(0), pytest.raises(OutOfTime):
        run_race(lp)


def test_the_callers_own_use_of_highs_is_left_alone():
    program = """
import highspy
from btb_exact import read_model
from btb_exact.solver.warm.highs.proposal import propose, rounded
import sys
for _ in range(2):
    assert propose(rounded(read_model(sys.argv[1]))).looks_optimal
    own = highspy.Highs()
    own.setOptionValue("threads", 3)
    own.readModel(sys.argv[1])
    assert own.run() == highspy.HighsStatus.kOk
"""
    subprocess.run([sys.executable, "-c", program, EXAMPLES / "workshop.mps"], check=True, capture_output=True)


def test_a_false_sign_of_no_optimum_is_overturned(monkeypatch):
    propose = proposal.propose

    def misled(model, may_race=True):
        return proposal.Proposal(False, None, looks_unsolvable=True) if may_race else propose(model, may_race)

    monkeypatch.setattr(route, "propose", misled)
    result = solve(EXAMPLES / "workshop.mps", start="highs")
    assert (result.objective, result.run.pivots.total) == (Fraction(44438, 19), 0)
