"""The parts of the solver that `proofs_check` builds on. Internal to this distribution: not a public interface."""

from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import Instance, draw_instance, row_objective_scale
from btb_exact.solver.book.self_dual_bound import self_dual_bound
from btb_exact.solver.book.stages import STAGES, Ending, follow_book
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix, combine_normals, sparse
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.linalg.rationals import to_float, to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.engines import CertifyingArithmetic
from btb_exact.solver.simplex.walk import Data, DualRay, Segment, walk
