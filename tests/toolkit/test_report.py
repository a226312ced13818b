import re
from html.parser import HTMLParser
from xml.etree import ElementTree

from btb_exact.toolkit.report.page import Page
from btb_exact.toolkit.report.plots import image_bytes, plot
from btb_exact.toolkit.report.tables import Badge, text_table

AWKWARD = '<b x="1">&amp; $\\frac{$ --> \x1b[31m 名'


def figure_with(text):
    with plot() as figure:
        axes = figure.subplots()
        axes.loglog([1e-9, 1], [3, 40], label=text)
        axes.set(title=text)
        axes.legend()
    return figure


def page_with(text):
    page = Page(text, text)
    page.heading(text, Badge(text, "good"))
    page.tiles([(text, text)])
    page.table([text], [[text]])
    page.figure(figure_with(text), text)
    with page.details(text):
        page.paragraph(text)
    return page.html()


def structure(html):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, [name for name, _ in attributes]))
    parser.feed(html)
    return tags


def test_a_page_is_deterministic_offline_and_keeps_text_as_text():
    html = page_with(AWKWARD)
    assert html == page_with(AWKWARD)
    assert structure(html) == structure(page_with("plain"))
    assert "\x1b" not in html
    assert re.findall(r'(?:src|href)="(\w+):', html) == ["data"]


def test_images_are_valid_whatever_the_labels_and_axes_need_no_mathtext():
    figure = figure_with(AWKWARD)
    assert ElementTree.fromstring(image_bytes(figure, "svg")).tag.endswith("svg")
    assert image_bytes(figure, "png").startswith(b"\x89PNG")
    assert figure.axes[0].xaxis.get_major_formatter()(1e-8) == "10⁻⁸"


def test_terminal_tables_align_numbers_and_wide_characters():
    table = text_table(["Model", "Width", "Set"], [["名", 1234.56, "bounded"], ["abcdef", None, Badge("ray", "warn")]])
    assert table.splitlines() == [
        "Model   Width  Set",
        "------  -----  -------",
        "名       1235  bounded",
        "abcdef      -  ray",
    ]
    assert "\x1b" not in text_table(["a"], [[AWKWARD]])


def test_only_a_column_of_sentences_is_kept_wide():
    page = Page("Checks")
    page.table(
        ["Verdict", "Check"], [["proved", "Short."], ["refuted", "A sentence of some length, as checks have them."]]
    )
    assert re.findall(r'<td class="prose">(\w+)', page.html()) == ["Short", "A"]
