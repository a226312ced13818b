"""A survey as plain text."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from btb_exact.toolkit.report.tables import Cell, text_table
from certificates.terminal import printable
from proofs_check import paper
from proofs_check.claims import Claim
from proofs_check.output import wording
from proofs_check.survey import ClaimResult, Survey

_WIDTH = 100


def listing(claims: Sequence[Claim]) -> str:
    return text_table(["Where", "Subject", "Kind", "Name"], [[c.place, c.title, c.kind, c.id] for c in claims])


def render(survey: Survey, *, detailed: bool, verbose: bool = False, columns: int | None = None) -> str:
    """Give each claim in full if `detailed`, and else the conclusion. `columns` is the terminal's width, if any."""
    width = min(_WIDTH, columns or _WIDTH)
    blocks = ["\n".join(_details(result, width)) for result in survey.claims] if detailed else []
    notes = [wording.DERIVED] * any(result.weakest_link for result in survey.claims)
    if detailed or verbose:
        blocks += [_table(survey, columns), *([] if detailed else [_derivations(survey)])]
        notes += [wording.ROOM, *[f"Marked “Ours”: {wording.OURS}"] * (not detailed), *wording.conditions(survey)]
    else:
        notes.append("AI models wrote the checks and the repairs. Use --verbose to list every claim, or name one.")
    if not detailed:
        blocks += [*_conclusion(survey, width), *_kernel_checked(survey, width)]
    blocks += [_wrap(f"UNEXPECTED: {line}", width) for line in wording.surprises(survey)]
    return "\n\n".join([*blocks, _wrap(" ".join(notes), width), _wrap(wording.tally(survey), width)])


def _conclusion(survey: Survey, width: int) -> Iterator[str]:
    if wording.bears_out_the_catalogue(survey):
        yield _wrap(f"arXiv {paper.ARXIV}. {paper.STANDING}", width)
    for harmless, heading in wording.HARM.items():
        if causes := wording.causes(survey, harmless):
            yield "\n".join([heading, *(_wrap(f"{cause.heading}. {cause.summary}", width, 2) for cause in causes)])


def _kernel_checked(survey: Survey, width: int) -> Iterator[str]:
    checked = [(result.claim, result.formal) for result in survey.claims if result.formal and not result.rejected]
    if checked:
        lines = (
            f"{wording.name(claim)}: {found.theorem.scope} ({found.theorem.name}). "
            f"It assumes {', '.join(found.theorem.assumptions) or 'nothing'}."
            for claim, found in checked
        )
        axioms = ", ".join(sorted({axiom for _, found in checked for axiom in found.axioms}))
        lines_and_axioms = [*lines, f"Their only axioms are {axioms}. No person has reviewed the statements."]
        yield "\n".join(["Kernel-checked by Coq in this run", *(_wrap(line, width, 2) for line in lines_and_axioms)])


def _table(survey: Survey, columns: int | None) -> str:
    header = ["Where", "Subject", "Verdict", "Corrected", "Room", "Kind", "Name"]
    rows: list[list[Cell]] = [
        [r.claim.place, r.claim.title, r.verdict, r.corrected_verdict, wording.room(r.room), r.claim.kind, r.claim.id]
        for r in survey.claims
    ]
    if not any(result.corrected_verdict for result in survey.claims):
        header, rows = header[:3] + header[4:], [row[:3] + row[4:] for row in rows]
    # A narrow terminal loses the last columns, rather than wrapping every line.
    widths = range(len(header), len(header) - 4, -1)
    tables = [text_table(header[:kept], [row[:kept] for row in rows]) for kept in widths]
    return next((table for table in tables if columns is None or len(table.splitlines()[1]) <= columns), tables[-1])


def _derivations(survey: Survey) -> str:
    rows: list[list[Cell]] = [
        [wording.name(result.claim), link.verdict, wording.names(link.claims, most=1)]
        for result in survey.claims
        if (link := result.weakest_link)
    ]
    return text_table(["Derived", "Weakest link", "Which is"], rows)


def _details(result: ClaimResult, width: int) -> Iterator[str]:
    claim = result.claim
    yield f"{claim.place} ({claim.id}): {claim.title}"
    facts = [claim.statement, claim.formula and f"In TeX: {claim.formula}", *wording.hypotheses(claim), claim.note]
    if erratum := claim.erratum:
        facts += [
            f"Erratum: {erratum.problem}",
            f"Corrected: {erratum.corrected}",
            erratum.formula and f"In TeX: {erratum.formula}",
            f"Main theorem: {erratum.consequence}",
        ]
    if claim.amendment:
        facts.append(f"Amended: {claim.amendment}")
    if link := result.weakest_link:
        facts.append(f"Rests on: {wording.names(claim.rests_on)}.")
        facts.append(f"Weakest link, {link.verdict}: {wording.names(link.claims, most=4)}.")
    yield from (_wrap(fact, width, 2) for fact in (*facts, *wording.kernel_checked(result)) if fact)
    described = None
    for check in result.checks:
        if (heading := f"- {check.role}, {check.method}: {check.description}") != described:
            yield _wrap(described := heading, width, 2)
        yield _wrap(f"{check.finding.verdict}: {check.finding.detail}", width, 4)


def _wrap(text: str, width: int, indent: int = 0) -> str:
    """Fill a paragraph, without breaking a line inside a short inequality."""
    return textwrap.fill(
        re.sub(r" [≤≥] |\bA x", lambda part: part[0].replace(" ", "\N{NO-BREAK SPACE}"), printable(text)),
        width,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + 2 * bool(indent)),
        break_long_words=False,
        break_on_hyphens=False,
    ).replace("\N{NO-BREAK SPACE}", " ")
