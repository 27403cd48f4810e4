"""A `Document` as a PowerPoint deck. Titles, tables and charts are native, so all can be edited."""

import copy
import io
import math
from collections.abc import Sequence
from textwrap import shorten, wrap
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR as Theme
from pptx.enum.shapes import MSO_SHAPE, PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from ..wording import Wording
from .deck_charts import add_chart
from .deck_theme import MARGIN, MUTED, WIDTH, Box, apply_theme
from .document import Column, Document, KeyFigure, Section, printable, printed_columns

_LIGHT_TABLE_STYLE = "{3B4B98B0-60AC-42C2-AFA5-B58CD77FA1E5}"
_TOP, _BOTTOM = 1.6, 6.85
_ROW = 0.33
"""Inches that a table row of one line takes."""
_LETTER = 0.095
"""Inches that a letter of a table takes, at most."""
_SMALL_TYPE = 0.9
"""Sooner than scale a table's type below this, its long texts are wrapped."""


def deck_bytes(document: Document) -> bytes:
    deck = Presentation()
    apply_theme(deck)
    deck.core_properties.title = printable(document.title)[:255]
    _add_cover(deck, document.title, document.subtitle)
    first_appendix = next((section for section in document.sections if section.appendix), None)
    for section in document.sections:
        if section is first_appendix:
            topics = [each.topic for each in document.sections if each.appendix]
            _add_cover(deck, "Appendix", shorten(" · ".join(topics), 200, placeholder=" …"))
        _add_section(deck, section, document.wording)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _add_cover(deck: Any, title: str, subtitle: str) -> None:
    cover = deck.slides.add_slide(deck.slide_layouts[0])
    _set_title(cover, title, 44, 2300)
    cover.placeholders[1].text = printable(subtitle)


def _add_section(deck: Any, section: Section, wording: Wording) -> None:
    slide, top = _add_slide(deck, section, section.message), _TOP
    bottom = _BOTTOM - 0.55 * bool(section.caption)
    if section.key_figures:
        _add_key_figures(slide, section.key_figures, top + 0.1)
        top += 2.05
    if section.points:
        shared = section.chart is not None or section.table is not None
        height = 0.4 * len(section.points) if shared else bottom - top
        _add_points(slide, section.points, Box(MARGIN, top, WIDTH, height))
        top += height
    if section.chart is not None:
        box = Box(MARGIN, top, WIDTH, bottom - top)
        add_chart(slide, section.chart, box, printable(section.message))
    elif section.table is not None and section.table.size:
        columns = printed_columns(section.table, wording)
        widths, scale = _widths(columns)
        pages = _pages(columns, widths, scale, bottom - top)
        for number, rows in enumerate(pages, 1):
            if number > 1:
                slide = _add_slide(deck, section, f"{section.topic} ({number} of {len(pages)})")
            _add_table(slide, columns, rows, widths, scale, top)


def _add_slide(deck: Any, section: Section, title: str) -> Any:
    layout = deck.slide_layouts[1]
    slide = deck.slides.add_slide(layout)
    _set_title(slide, title, 26, 3100)
    for placeholder in layout.placeholders:
        if placeholder.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER:
            slide.shapes.clone_placeholder(placeholder)
            slide.shapes[-1].element.append(copy.deepcopy(placeholder.element.txBody))
    if section.caption:
        frame = _text_box(slide, Box(MARGIN, _BOTTOM - 0.5, WIDTH, 0.6))
        size = 13 if len(section.caption) <= 280 else 11 if len(section.caption) <= 330 else 10
        _write(frame.paragraphs[0], section.caption, size, MUTED)
    return slide


def _set_title(slide: Any, text: str, size: float, room: float) -> None:
    """`room` is the letters of two lines, times the size of type in points.

    A longer title gets smaller type, and at last a third line.
    """
    slide.shapes.title.text = printable(text)
    if (shrink := room / size / max(len(text), 1)) < 1:
        for paragraph in slide.shapes.title.text_frame.paragraphs:
            for run in paragraph.runs:
                run.font.size = Pt(max(int(size * max(shrink, min(1.5 * shrink, 0.7))), 12))


def _add_key_figures(slide: Any, figures: Sequence[KeyFigure], top: float) -> None:
    gap = 0.2
    width = (WIDTH + gap) / len(figures) - gap
    longest = max(len(figure.value) for figure in figures)
    for place, figure in enumerate(figures):
        box = Box(MARGIN + place * (width + gap), top, width, 1.7)
        card = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu)
        card.fill.solid()
        card.fill.fore_color.theme_color = Theme.BACKGROUND_2
        card.line.fill.background()
        card.element.remove(card.element.xpath("p:style")[0])  # It would add a shadow.
        frame = card.text_frame
        frame.word_wrap, frame.vertical_anchor = True, MSO_ANCHOR.TOP
        frame.margin_left, frame.margin_top = Inches(0.2), Inches(0.16)
        _write(frame.paragraphs[0], figure.label, 14, MUTED)
        size = min(34, int(115 * (width - 0.3) / longest))
        _write(frame.add_paragraph(), figure.value, size, Theme.ACCENT_1, bold=True)
        for remark in figure.remark.splitlines():
            _write(frame.add_paragraph(), remark, 14, MUTED)
        frame.paragraphs[1].space_before = frame.paragraphs[1].space_after = Pt(3)


def _add_points(slide: Any, points: Sequence[str], box: Box) -> None:
    def height(size: int) -> float:
        lines = sum(math.ceil(len(point) * size / 135 / (box.width - 0.3)) for point in points)
        return (1.2 * lines + 0.6 * len(points)) * size / 72

    size = next((size for size in range(20, 9, -1) if height(size) <= box.height), 9)
    frame = _text_box(slide, box)
    for place, point in enumerate(points):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        _write(paragraph, point, size, Theme.TEXT_1)
        paragraph.space_after = Pt(0.6 * size)
        # python-pptx has no call for bullets.
        properties = paragraph._p.get_or_add_pPr()
        properties.attrib.update({"marL": str(Inches(0.3)), "indent": str(-Inches(0.3))})
        properties.append(properties.makeelement(properties.tag[:-3] + "buChar", {"char": "•"}))


def _widths(columns: Sequence[Column]) -> tuple[list[float], float]:
    """Each column's inches, and the scale of type at which all of them fit."""
    for longest in (50, 32):
        letters = [3 + min(max(map(len, column.cells)), longest) for column in columns]
        pairs = list(zip(letters, columns, strict=True))
        letters = [max(count, len(column.heading) + 3) for count, column in pairs]
        if _LETTER * sum(letters) > WIDTH:
            # A heading takes one line if there is room, and else its longest word sets the width.
            letters = [max([n, *(len(word) + 3 for word in c.heading.split())]) for n, c in pairs]
        if _LETTER * sum(letters) * _SMALL_TYPE <= WIDTH:
            break
    scale = min(WIDTH / (_LETTER * sum(letters)), 1.25 if len(columns[0].cells) < 11 else 1.0)
    return [WIDTH * count / sum(letters) for count in letters], max(scale, 0.5)


def _height(texts: Sequence[str], widths: Sequence[float], scale: float) -> float:
    pairs = zip(texts, widths, strict=True)
    lines = max(
        len(wrap(text, max(int(width / _LETTER / scale) - 1, 1))) or 1 for text, width in pairs
    )
    return _ROW * max(scale, 1) + 0.22 * scale * (lines - 1)


def _pages(
    columns: Sequence[Column], widths: Sequence[float], scale: float, height: float
) -> list[list[int]]:
    """The rows of each slide."""
    room = height - _height([column.heading for column in columns], widths, scale)
    rows = zip(*(column.cells for column in columns), strict=True)
    heights = [_height(texts, widths, scale) for texts in rows]

    def filled(room: float) -> list[list[int]]:
        pages: list[list[int]] = [[]]
        used = 0.0
        for row, needed in enumerate(heights):
            if used and used + needed > room:
                pages.append([])
                used = 0.0
            pages[-1].append(row)
            used += needed
        return pages

    # Slides are filled evenly, so that the last is not left with one row.
    count = len(filled(room))
    return filled(min(room, sum(heights) / count + max(heights)))


def _add_table(
    slide: Any,
    columns: Sequence[Column],
    rows: Sequence[int],
    widths: Sequence[float],
    scale: float,
    top: float,
) -> None:
    box = Box(MARGIN, top, WIDTH, _ROW * (len(rows) + 1))
    table = slide.shapes.add_table(len(rows) + 1, len(columns), *box.emu).table
    table._tbl.tblPr[0].text = _LIGHT_TABLE_STYLE
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(width)
    for line, row in zip(table.rows, (None, *rows), strict=True):
        texts = [column.heading if row is None else column.cells[row] for column in columns]
        line.height = Inches(_height(texts, widths, scale))
        for cell, column, text in zip(line.cells, columns, texts, strict=True):
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.margin_left = cell.margin_right = Inches(0.08 * scale)
            paragraph = cell.text_frame.paragraphs[0]
            _write(paragraph, text or " ", int(13 * scale))
            if column.numeric:
                paragraph.alignment, cell.margin_left = PP_ALIGN.RIGHT, 0
                cell.margin_right = Inches(0.16 * scale)


def _text_box(slide: Any, box: Box) -> Any:
    frame = slide.shapes.add_textbox(*box.emu).text_frame
    frame.word_wrap, frame.margin_left = True, 0
    return frame


def _write(
    paragraph: Any, text: str, size: float, colour: Theme | None = None, bold: bool = False
) -> None:
    run = paragraph.add_run()
    run.text, run.font.size = printable(text), Pt(size)
    if colour is not None:
        paragraph.alignment = PP_ALIGN.LEFT
        run.font.color.theme_color, run.font.bold = colour, bold
