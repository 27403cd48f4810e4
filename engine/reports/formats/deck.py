"""A `Document` as a PowerPoint deck. Titles, tables and charts are native, so all can be edited."""

import copy
import io
from collections.abc import Sequence
from textwrap import shorten
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR as Theme
from pptx.enum.shapes import MSO_SHAPE, PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Inches, Pt

from ..wording import Wording
from .deck_charts import add_chart
from .deck_table import TableLayout
from .deck_text import LINE_HEIGHT, fitting_size, write
from .deck_theme import MARGIN, MUTED, WIDTH, Box, apply_theme
from .document import Document, KeyFigure, Section, printable, printed_columns

_TOP, _BOTTOM = 1.6, 6.85
_CAPTION = Box(MARGIN, _BOTTOM - 0.5, WIDTH, 0.62)
_INDENT, _GAP = 0.3, 0.5
"""A point's bullet takes this many inches, and so many lines follow it."""


def deck_bytes(document: Document) -> bytes:
    deck = Presentation()
    apply_theme(deck)
    deck.core_properties.title = printable(document.title)[:255]
    _add_cover(deck, document.title, document.subtitle)
    first_appendix = next((section for section in document.sections if section.appendix), None)
    for section in document.sections:
        if section is first_appendix:
            topics = dict.fromkeys(each.topic for each in document.sections if each.appendix)
            _add_cover(deck, "Appendix", shorten(" · ".join(topics), 200, placeholder=" …"))
        _add_section(deck, section, document.wording)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _add_cover(deck: Any, title: str, subtitle: str) -> None:
    cover = deck.slides.add_slide(deck.slide_layouts[0])
    _set_title(cover, title, 44)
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
        layout = TableLayout.of(printed_columns(section.table, wording))
        pages = layout.pages(bottom - top)
        for number, rows in enumerate(pages, 1):
            if number > 1:
                slide = _add_slide(deck, section, f"{section.topic} ({number} of {len(pages)})")
            layout.add_to(slide, rows, top)


def _add_slide(deck: Any, section: Section, title: str) -> Any:
    layout = deck.slide_layouts[1]
    slide = deck.slides.add_slide(layout)
    _set_title(slide, title, 26)
    for placeholder in layout.placeholders:
        if placeholder.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER:
            slide.shapes.clone_placeholder(placeholder)
            slide.shapes[-1].element.append(copy.deepcopy(placeholder.element.txBody))
    if section.caption:
        size = fitting_size([section.caption], _CAPTION, 13)
        write(_text_box(slide, _CAPTION).paragraphs[0], section.caption, size, MUTED)
    return slide


def _set_title(slide: Any, text: str, usual_size: int) -> None:
    """A title that fits keeps the master's size, and so follows a company's own master."""
    title = slide.shapes.title
    title.text = printable(text)
    box = Box(0, 0, title.width.inches, title.height.inches)
    if (size := fitting_size([text], box, usual_size, bold=True)) < usual_size:
        for paragraph in title.text_frame.paragraphs:
            for run in paragraph.runs:
                run.font.size = Pt(size)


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
        write(frame.paragraphs[0], figure.label, 14, MUTED)
        size = min(34, int(115 * (width - 0.3) / longest))
        write(frame.add_paragraph(), figure.value, size, Theme.ACCENT_1, bold=True)
        for remark in figure.remark.splitlines():
            write(frame.add_paragraph(), remark, 14, MUTED)
        frame.paragraphs[1].space_before = frame.paragraphs[1].space_after = Pt(3)


def _add_points(slide: Any, points: Sequence[str], box: Box) -> None:
    size = fitting_size(points, box._replace(width=box.width - _INDENT), 20, gap=_GAP)
    frame = _text_box(slide, box)
    for place, point in enumerate(points):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        write(paragraph, point, size, Theme.TEXT_1)
        paragraph.space_after = Inches(_GAP * size * LINE_HEIGHT)
        # python-pptx has no call for bullets.
        properties = paragraph._p.get_or_add_pPr()
        properties.attrib.update({"marL": str(Inches(_INDENT)), "indent": str(-Inches(_INDENT))})
        properties.append(properties.makeelement(properties.tag[:-3] + "buChar", {"char": "•"}))


def _text_box(slide: Any, box: Box) -> Any:
    frame = slide.shapes.add_textbox(*box.emu).text_frame
    frame.word_wrap, frame.margin_left = True, 0
    return frame
