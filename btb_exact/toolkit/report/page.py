"""An HTML page in one file, with no scripts and nothing fetched."""

import base64
import contextlib
import html
from collections.abc import Iterable, Iterator, Sequence
from importlib import resources

from btb_exact.toolkit.report.plots import Figure, image_bytes
from btb_exact.toolkit.report.tables import Badge, Cell, cell_text, numeric_columns

_LONGEST_LABEL = 40  # A column with longer cells holds sentences, which a phone would squeeze to a word a line.


def _markup(cell: Cell) -> str:
    text = html.escape(cell_text(cell))
    return f'<span class="badge {html.escape(cell.tone)}">{text}</span>' if isinstance(cell, Badge) else text


class Page:
    """Call the methods in reading order, then `html()`."""

    def __init__(self, title: str, summary: str = "") -> None:
        self._title = _markup(title)
        self._parts = [f"<h1>{self._title}</h1>"]
        if summary:
            self._parts.append(f'<p class="summary">{_markup(summary)}</p>')

    def heading(self, *parts: Cell, level: int = 2) -> None:
        self._parts.append(f"<h{level:d}>{' '.join(map(_markup, parts))}</h{level:d}>")

    def paragraph(self, *parts: Cell) -> None:
        self._parts.append(f"<p>{' '.join(map(_markup, parts))}</p>")

    def tiles(self, figures: Iterable[tuple[str, Cell]]) -> None:
        """A row of headline figures, each a label and a value."""
        tiles = (f"<div><dt>{_markup(label)}</dt><dd>{_markup(value)}</dd></div>" for label, value in figures)
        self._parts.append(f'<dl class="tiles">{"".join(tiles)}</dl>')

    def table(self, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        def style(column: int, numeric: bool) -> str:
            if numeric:
                return ' class="number"'
            return ' class="prose"' if any(len(cell_text(row[column])) > _LONGEST_LABEL for row in rows) else ""

        classes = [style(column, numeric) for column, numeric in enumerate(numeric_columns(len(header), rows))]

        def line(tag: str, cells: Sequence[Cell]) -> str:
            pairs = zip(cells, classes, strict=True)
            return f"<tr>{''.join(f'<{tag}{kind}>{_markup(cell)}</{tag}>' for cell, kind in pairs)}</tr>"

        self._parts.append(f'<div class="scroll"><table><thead>{line("th", header)}</thead><tbody>')
        self._parts.extend(line("td", row) for row in rows)
        self._parts.append("</tbody></table></div>")

    def figure(self, figure: Figure, caption: str) -> None:
        source = "data:image/svg+xml;base64," + base64.b64encode(image_bytes(figure, "svg")).decode()
        text = _markup(caption)
        self._parts.append(f'<figure><img alt="{text}" src="{source}"><figcaption>{text}</figcaption></figure>')

    @contextlib.contextmanager
    def details(self, *summary: Cell, expanded: bool = False) -> Iterator[None]:
        """What is added inside the block can be folded away under `summary`."""
        self._parts.append(f"<details{' open' * expanded}><summary>{' '.join(map(_markup, summary))}</summary>")
        yield
        self._parts.append("</details>")

    def html(self) -> str:
        folder = resources.files(__package__)
        frame, style = (folder.joinpath(name).read_text(encoding="utf-8") for name in ("page.html", "page.css"))
        return frame.format(title=self._title, style=style, body="\n".join(self._parts))
