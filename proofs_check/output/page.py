"""A survey as one self-contained HTML page."""

import re
from typing import Literal

from matplotlib.figure import Figure

from btb_exact.toolkit.report.page import Page
from btb_exact.toolkit.report.tables import Badge, Cell
from proofs_check import paper
from proofs_check.catalogue import CATALOGUE, number
from proofs_check.claims import Nature
from proofs_check.output import graph, plots, wording
from proofs_check.output.formulas import Typesetter
from proofs_check.survey import ClaimResult, Survey
from proofs_check.verdicts import MEANINGS, Verdict

_TONES: dict[Verdict, Literal["good", "bad", "warn", "muted"]] = {
    Verdict.PROVED: "good",
    Verdict.SUPPORTED: "good",
    Verdict.REFUTED: "bad",
    Verdict.UNDECIDED: "warn",
    Verdict.VACUOUS: "muted",
}
_LEAST_CASES_TO_PLOT = 2
_GRAPH = "Each band derives the claim on its right, from those on its left and those whose arcs reach it."


class _MathPage(Page):
    def __init__(self, title: str, summary: str) -> None:
        super().__init__(title, summary)
        self._typesetter = Typesetter()

    def formula(self, mathtext: str) -> None:
        if mathtext:
            self._parts.append(
                f'<div class="scroll" style="padding-left:1.5rem">{self._typesetter.svg(mathtext)}</div>'
            )

    def wide_figure(self, figure: Figure, caption: str) -> None:
        """On a phone it scrolls sideways, since its labels would be too small to read."""
        self.figure(figure, caption)
        scrolling = r'<div class="scroll wide"><img \1></div>'
        self._parts[-1] = re.sub(r"<img ([^>]*)>", scrolling, self._parts[-1])


def _badge(verdict: Verdict) -> Badge:
    return Badge(verdict, _TONES[verdict])


def render(survey: Survey) -> str:
    subject = "Checks of the paper" if survey.model is None else f"Checks along the paths of {survey.model}"
    page = _MathPage(subject, f"“{paper.TITLE}”, arXiv {paper.ARXIV}. {wording.tally(survey)}")
    page.tiles(_headline(survey))
    for line in wording.surprises(survey):
        page.paragraph(Badge("unexpected", "bad"), line)
    complete = len(survey.claims) == len(CATALOGUE)
    if wording.bears_out_the_catalogue(survey):
        page.paragraph(paper.STANDING)
    shown = []
    for harmless, heading in wording.HARM.items():
        if causes := wording.causes(survey, harmless):
            page.heading(heading)
        for cause, results in causes.items():
            page.heading(cause.heading, level=3)
            page.paragraph(cause.summary)
            _entries(page, results, expanded=not complete)
            shown += results
    page.heading("How to read the verdicts")
    page.table(["Verdict", "Meaning"], [[_badge(verdict), meaning] for verdict, meaning in MEANINGS.items()])
    page.paragraph(*wording.conditions(survey))
    _derivations(page, survey)
    if (chart := plots.room_chart(survey.claims)) is not None:
        page.heading("Where the bounds have room")
        page.wide_figure(chart, wording.ROOM)
    ours = [result for result in survey.claims if result.claim.source == "ours"]
    others = [result for result in survey.claims if result not in shown + ours]
    for heading, results in {
        "Numbered items": [result for result in others if number(result.claim)],
        "Claims in the text": [result for result in others if not number(result.claim)],
        "Our own claims, which no person has reviewed": ours,
    }.items():
        if results:
            page.heading(heading)
        _entries(page, results, expanded=not complete)
    if complete:
        page.heading("Slips of the pen")
        page.paragraph("These were found by reading, not by a check. None changes a verdict.")
        page.table(["Where", "What was meant"], paper.TYPOS)
    return page.html()


def _headline(survey: Survey) -> list[tuple[str, Cell]]:
    """Count the errors by cause, so that none counts twice. A partial run has only its verdicts counted."""
    if not wording.bears_out_the_catalogue(survey):
        return [(verdict.capitalize(), count) for verdict, count in survey.counts.items()]
    errors = [cause for cause in paper.CAUSES if cause is not paper.MISPRINTS]
    return [
        ("Errors that change a main result", sum(not cause.harmless for cause in errors)),
        ("Errors that harm no later result", sum(cause.harmless for cause in errors)),
        (paper.MISPRINTS.heading, len(paper.MISPRINTS.claims)),
    ]


def _derivations(page: _MathPage, survey: Survey) -> None:
    if not (links := {result.claim: result.weakest_link for result in survey.claims if result.weakest_link}):
        return
    page.heading("What rests on what")
    page.paragraph(wording.DERIVED)
    captions = {"paper": "The paper's bounds, in their corrected forms.", "ours": wording.OURS}
    for source, caption in captions.items():
        if derived := [claim for claim in links if claim.source == source]:
            page.wide_figure(graph.draw(derived, survey), f"{caption} {_GRAPH}")
    rows: list[list[Cell]] = [
        [wording.name(claim), _badge(link.verdict), wording.names(link.claims, most=4)] for claim, link in links.items()
    ]
    page.table(["Derived", "Weakest link", "Which is"], rows)


def _entries(page: _MathPage, results: list[ClaimResult], expanded: bool) -> None:
    for result in results:
        claim, corrected = result.claim, result.corrected_verdict
        summary: list[Cell] = [_badge(result.verdict), f"{claim.place}: {claim.title}"]
        if claim.kind is not Nature.RESULT:
            summary.append(Badge(claim.kind.replace("-", " "), "muted"))
        if corrected is not None:
            summary += ["· corrected:", _badge(corrected)]
        summary += [Badge("checked in Coq", "good") for _ in wording.kernel_checked(result)]
        with page.details(*summary, expanded=expanded):
            _entry(page, result)


def _entry(page: _MathPage, result: ClaimResult) -> None:
    claim = result.claim
    page.paragraph(Badge(claim.id, "muted"), claim.statement)
    page.formula(claim.formula)
    for sentence in wording.hypotheses(claim):
        page.paragraph(sentence)
    if erratum := claim.erratum:
        page.paragraph(Badge("erratum", "bad"), erratum.problem)
        page.paragraph(Badge("corrected", "good"), erratum.corrected)
        page.formula(erratum.formula)
        page.paragraph(Badge("main theorem", "muted"), erratum.consequence)
    if claim.amendment:
        page.paragraph(Badge("amended", "warn"), claim.amendment)
    if link := result.weakest_link:
        premises = f"It rests on {wording.names(claim.rests_on)}. Weakest link:"
        page.paragraph(premises, _badge(link.verdict), wording.names(link.claims, most=4))
    for sentence in wording.kernel_checked(result):
        page.paragraph(sentence)
    if claim.note:
        page.paragraph(claim.note)
    rows: list[list[Cell]] = []
    for check in result.checks:
        rooms = [margin.room for margin in check.finding.margins if margin.room is not None]
        verdict, room = _badge(check.finding.verdict), wording.room(min(rooms, default=None))
        rows.append([verdict, check.description, check.role, check.method, check.finding.detail, room])
    page.table(["Verdict", "Check", "Tests the", "Method", "Domain or witness", "Room"], rows)
    if len(margins := plots.plottable(result.margins)) >= _LEAST_CASES_TO_PLOT:
        page.figure(plots.margin_chart(margins), "Bound against measurement, at the tightest instance of each case.")
