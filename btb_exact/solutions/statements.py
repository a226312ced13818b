"""Free text in a solution file: comments, titles and logs. It may state a status or an objective, which then counts.

Every line that a format's reader does not define comes here. What is not understood is listed for the user.
"""

import re
from contextlib import suppress

from btb_exact.solutions.answer import Printed, StatedStatus
from btb_exact.solutions.listing import Listing
from btb_exact.solutions.spelling import decimal_mark, plain_number, tidy
from certificates.errors import located, quoted
from certificates.numbers import parse_number

# The first match counts, since "dual infeasible" and "not optimal" hold the words of other statuses.
_WORDINGS = (
    (r"inf\w* or unb|unb\w* or inf|dual infeasible", StatedStatus.INFEASIBLE_OR_UNBOUNDED),
    (r"\b(no[nt]?|sub)\W?optim|intermediate|limit|stopped", StatedStatus.UNFINISHED),
    (r"optim(al|um)", StatedStatus.OPTIMAL),
    (r"infeas|integer empty|\bnot? (primal )?feasible(?!.*found)", StatedStatus.INFEASIBLE),
    (r"unbounded", StatedStatus.UNBOUNDED),
    (r"feasible|undefined|unknown|not solved", StatedStatus.UNFINISHED),
)
_CLAUSE = r"(?:^\W*+|(?:[,;|:(]|[.-] | with )\W{0,9}+)(?:(?:the|this|an?) )?"
_OBJECTIVE = re.compile(
    rf"""{_CLAUSE.replace(" ", "[ ]")}(?:(?:best|final|total|optimal|primal|value[ ]of(?:[ ]the)?)[ _]?)*
    (?:obj(?:ective)?|optimum|fun|(?<=optimal[ _])(?:value|cost|profit))(?:[ _.]*+(?:function|value|val|is|of|was))*
    (?:[ ]?\([^()]*+\))?(?::[ ][^\s=]++(?=[ ]=))?  # The objective's name may follow.
    (?:[ :=,;|"'*>~≈→]|[.-](?![0-9.]))++
    (?P<number>[+-]?(?:[0-9]*+[.,])*[0-9]++(?:e[+-]?[0-9]++|/[0-9]++)?)(?![\w%-]|[ ]?[:=]|[ .,][0-9])
    (?:[ ]\(m(?:in|ax)imum\))?""",
    re.IGNORECASE | re.VERBOSE,
)
_STATUS = re.compile(
    rf"{_CLAUSE}(?:(?:model|problem|solver?|solution|lp|final)[ _]?)?(?:status|termination.condition|result)\W++"
    r"(?P<words>[^,;|0-9]++)",
    re.IGNORECASE,
)
_BARE_STATUS = re.compile(
    rf"{_CLAUSE}(?:(?:problem|model|lp|solution) )?(?:is |was )?"
    r"(?P<words>(?:not? |sub)?(?:optimal|feasible)|infeas(?:ible)?(?: or unbounded)?|unbounded)"
    r"(?: solution| model| problem)?(?: found)?(?= ?[^\w\s]|$)",
    re.IGNORECASE,
)
_LOOSE_MINUS = re.compile(r"[‐-―](?=[0-9.])|(?<=[:=,;]) ?[-‐-―] (?=[0-9.])")
_SUSPECT = re.compile(
    r"""\b(?:in-?feasible|unbounded|no[ ]solution)\b
    |(?<![^\W_])(?:obj(?:ective|val)?|optimum|m(?:in|ax)imum|profit|costs?|revenue|ziel\w+|gewinn|kosten
        |(?:value|result|z)(?![ ][0-9]))  # "Result 2" is a title.
    (?:[ ]?[(\[][^()\[\]]*+[)\]])?[ *:=,;|"']++(?P<number>\(?[-+]?(?:[0-9.].*|inf\b|nan\b))""",
    re.IGNORECASE | re.VERBOSE,
)
MAY_BE_A_RESULT = re.compile(r"[0-9]|obj|status|optim|feas|bounded|no solution|fail|error|success", re.IGNORECASE)
_LONGEST = 300
"""A longer line is no statement, and is not searched."""


def claim_in(words: str) -> StatedStatus:
    """The status in a solver's own wording. Unknown words claim nothing."""
    return _known_status(words) or StatedStatus.UNFINISHED


def _known_status(words: str) -> StatedStatus | None:
    words = words.lower().replace("_", " ")
    return next((status for pattern, status in _WORDINGS if re.search(pattern, words)), None)


def state_status(listing: Listing, status: StatedStatus, line: int | None) -> None:
    """Record a status. Raises InputError if the file has already stated the contrary."""
    if listing.claim in (None, StatedStatus.UNFINISHED):
        listing.claim = status
    elif status is not StatedStatus.UNFINISHED and not {*status.value.split()} & {*listing.claim.value.split()}:
        raise listing.source.error(f"the file states both {listing.claim.value!r} and {status.value!r}", line)


def read_text(listing: Listing, number: int | None, line: str, mark: str | None = None) -> str:
    """Record what a line states, and return the rest of it, if any. `mark` is the file's decimal mark."""
    rest = _LOOSE_MINUS.sub(" -", " ".join(re.sub("[$€£]", "", tidy(line)).split()))
    if len(rest) <= _LONGEST:
        for match in reversed([*_OBJECTIVE.finditer(rest)]):
            with suppress(ValueError):
                value = plain_number(match["number"], decimal_mark([match["number"]]) or mark)
                listing.state_objective(number, value)
                rest = f"{rest[: match.start()]};{rest[match.end() :]}"
        while (found := _STATUS.search(rest) or _BARE_STATUS.search(rest)) and (
            status := _known_status(found["words"])
        ):
            state_status(listing, status, number)
            rest = f"{rest[: found.start()]};{rest[found.end() :]}"
    return rest if any(map(str.isalnum, rest)) else ""


def read_aside(listing: Listing, number: int | None, line: str, mark: str | None = None) -> None:
    """Read a line that the format does not define, and list it if some of it is not understood."""
    if rest := read_text(listing, number, line, mark):
        listing.unread.append(located(quoted(line.strip()), listing.source.name, number))
        listing.may_say_more |= bool(MAY_BE_A_RESULT.search(line))
        if suspect := _SUSPECT.search(rest[:_LONGEST]):
            value, text = None, re.sub(r"( [A-Za-z]+)?[ .,;\"']*$", "", suspect["number"] or "")  # A unit may follow.
            with suppress(ValueError):
                value = Printed(parse_number(plain_number(text, decimal_mark([text]) or mark)))
            listing.suspects.append((listing.unread[-1], value))
