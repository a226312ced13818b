"""Analysis after a solve: an irreducible infeasible subsystem (IIS), an unbounded ray, or the binding rows."""

from btb_exact.explaining.binding import BindingRow
from btb_exact.explaining.iis import Member
from btb_exact.explaining.procedure import Explanation, explain

__all__ = ["BindingRow", "Explanation", "Member", "explain"]
