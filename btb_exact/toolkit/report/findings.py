"""Results laid out once, and then shown on a terminal or as a page."""

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from btb_exact.toolkit.report.page import Page
from btb_exact.toolkit.report.plots import Figure
from btb_exact.toolkit.report.tables import Cell, text_table
from certificates.terminal import printable

Record = dict[str, Any]

_SUFFIXES = re.compile(r"(?<=.)(\.(mps|lp))?(\.(gz|bz2|xz))?$", re.IGNORECASE)
_LINE_WIDTH = 120


@dataclass(frozen=True)
class Section:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    def text(self) -> str:
        table = [text_table(self.header, self.rows)] if self.rows else []
        notes = (textwrap.fill(printable(note), _LINE_WIDTH) for note in self.notes)
        return "\n".join([printable(self.title), *table, *notes])


def add_sections(page: Page, sections: Iterable[Section]) -> None:
    for section in sections:
        page.heading(section.title)
        if section.rows:
            page.table(section.header, section.rows)
        for note in section.notes:
            page.paragraph(note)


@dataclass(frozen=True)
class Findings:
    """Results as terminal text, as one figure and as a page."""

    title: str
    sections: Sequence[Section]
    draw: Callable[[], Figure]
    caption: str = ""
    summary: str = ""
    lay_out: Callable[[Page], None] | None = None
    """If given, this fills the page. Otherwise the page shows the figure and then the sections."""

    def text(self) -> str:
        return "\n\n".join(section.text() for section in self.sections)

    def html(self) -> str:
        page = Page(self.title, self.summary)
        if self.lay_out is not None:
            self.lay_out(page)
        else:
            page.figure(self.draw(), self.caption)
            add_sections(page, self.sections)
        return page.html()


def grouped(records: Iterable[Record], *keys: str) -> list[list[Record]]:
    """Sort the records into groups that agree in these keys, in the order of first appearance."""
    groups: dict[Hashable, list[Record]] = {}
    for record in records:
        groups.setdefault(tuple(record[key] for key in keys), []).append(record)
    return list(groups.values())


def short_names(paths: Iterable[str]) -> dict[str, str]:
    """Each model's file name without its suffixes, or its whole path where that would be ambiguous."""
    stems = {path: _SUFFIXES.sub("", PurePath(path).name, count=1) for path in paths}
    uses = Counter(stems.values())
    return {path: stem if uses[stem] == 1 else path for path, stem in stems.items()}


def with_short_names(records: Sequence[Mapping[str, Any]]) -> list[Record]:
    """Copies of the records in which "model" is a short name."""
    names = short_names(record["model"] for record in records)
    return [{**record, "model": names[record["model"]]} for record in records]


def mean_text(estimate: Mapping[str, Any] | None) -> str | None:
    """A mean and its standard error."""
    if estimate is None:
        return None
    mean, error = estimate["mean"], estimate["standard_error"]
    return f"{mean:.4g}" if error is None else f"{mean:.4g} ± {float(f'{error:.2g}'):.4g}"
