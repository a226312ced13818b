"""Tells a file's format from its content, and joins the files of one answer."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from btb_exact.solutions import cbc, cplex, glpk, gurobi, highs, lp_solve, mps_basis, qsopt, table, xpress, zib
from btb_exact.solutions.answer import Answer
from btb_exact.solutions.binding import Binding
from btb_exact.solutions.listing import Entry, Listing, Source
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.range_slacks import remove_slack_columns, settle_sides
from btb_exact.solver.basis import Basis
from certificates import InputError, Model
from certificates.numbers import format_fraction
from certificates.text import FilePath, read_text_and_guess, source_name

# Each returns None for a file that is not its own. The plain table accepts the most, so it goes last.
_READERS = (
    highs.read_raw,
    highs.read_pretty,
    highs.read_basis,
    glpk.read_plain,
    glpk.read_report,
    cbc.read,
    cbc.read_csv,
    qsopt.read,
    zib.read_scip,
    cplex.read,
    gurobi.read_json,
    mps_basis.read,
    xpress.read_slx,
    xpress.read_report,
    xpress.read_ascii,
    lp_solve.read,
    zib.read_soplex,
    table.read,
)
_MODEL_KEYWORDS = ({"ROWS", "COLUMNS", "ENDATA"}, {"SUBJECT TO", "END"})
_PARTS = {
    "claim": "status",
    "primal": "primal values",
    "dual": "dual values",
    "basis": "basis",
    "activities": "row activities",
    "reduced_costs": "reduced costs",
}


def parse(source: Source) -> Answer:
    model = source.model
    if not source.lines:
        raise source.error("the file is empty")
    short_lines = {line.upper() for _, line in source.lines if len(line) <= 10}
    if any(keywords <= short_lines for keywords in _MODEL_KEYWORDS):
        raise source.error("this is a model, not a solution or basis")
    for reader in _READERS:
        if listing := reader(source):
            remove_slack_columns(listing)
            answer = Binding(listing).answer()
            return settle_sides(answer, model) if listing.slacks_for_ranges else answer
    raise source.error(
        "not a solution or basis of HiGHS, GLPK, CBC, SCIP, SoPlex, QSopt_ex, lp_solve, Gurobi, CPLEX or Xpress, "
        "nor a table of names and values",
        source.lines[0][0],
    )


def load(paths: Iterable[FilePath], model: Model) -> list[Source]:
    texts = [(source_name(path), *read_text_and_guess(path)) for path in paths]
    return [Source(name, text, model, guessed_encoding=guessed) for name, text, guessed in texts]


def join(sources: Iterable[Source], digits: int | None = None, sparse: bool = False) -> Answer:
    """The parts in the files, with tables rounded to `digits`. Raises InputError if two give a part differently."""
    joined = Answer(())
    origins: dict[str, str] = {}
    for source in sources:
        name, answer = source.name, parse(replace(source, digits=digits))
        for part, description in _PARTS.items():
            new, old = getattr(answer, part), getattr(joined, part)
            if new is not None and old is None:
                joined, origins[part] = replace(joined, **{part: new}), name
            elif new is not None and new != old:
                raise InputError(f"it differs from {origins[part]} in its {description}; audit them one by one", name)
        # Whatever is no part of the answer, such as a note or a doubt, is gathered from all the files.
        pairs = [(field, old, getattr(answer, field)) for field, old in vars(joined).items()]
        gathered = {field: old + new for field, old, new in pairs if isinstance(old, tuple | list)}
        gathered |= {field: old | new for field, old, new in pairs if isinstance(old, bool | frozenset)}
        joined = replace(joined, **gathered, refusal=joined.refusal or answer.refusal)
    return replace(joined, omitted_columns=frozenset()) if sparse else joined


def answer_from_values(
    primal: Mapping[str, object], dual: Mapping[str, object] | None, model: Model, digits: int | None = None
) -> Answer:
    """An answer given by name. Each number is what it prints as, rounded to `digits` if those are given."""
    source = Source("the given values", "", model)
    listing = Listing(source, "values", Precision(digits), from_table=True, omits_zero_duals=True)
    for part, values in ({"primal": primal} if dual is None else {"primal": primal, "dual": dual}).items():
        if not hasattr(values, "items"):  # A pandas Series has that too.
            raise TypeError(f"values must be given by name, as in a dict or a Series, not as {type(values).__name__}")
        texts = ((name, format_fraction(v) if isinstance(v, Fraction) else str(v)) for name, v in values.items())
        listing.parts[part] = [Entry(str(name), None, text) for name, text in texts]
    return Binding(listing).answer()


def read_basis(path: FilePath, model: Model) -> Basis:
    """The basis in any supported file. It may be singular, or have too many or too few basic members.

    Raises InputError if the file holds no basis, or names a row or column that the model lacks.

    >>> from certificates import read_model
    >>> len(read_basis("examples/solutions/workshop.sol", read_model("examples/workshop.mps")).columns)
    3
    """
    answer = join(load([path], model))
    if answer.basis is None:
        raise InputError(f"this {answer.formats[0]} holds no basis", source_name(path))
    for mismatch in answer.mismatches:
        if mismatch.condition == "unknown_name":
            raise InputError(mismatch.message)
    return answer.basis
