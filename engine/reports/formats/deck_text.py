"""Text on a slide, and the room that it takes.

An office program lays text out only when it opens the file, so the room is estimated here, from
the widths of Arial's letters. Lengths are in inches, and sizes of type in points.
"""

import math
import unicodedata
from collections.abc import Sequence
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR as Theme
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from .deck_theme import Box
from .document import printable

LINE_HEIGHT = 1.2 / 72
"""Inches a line, for each point of type."""
_BOLD = 1.08
_SMALLEST = 8


def text_width(text: str, size: float) -> float:
    """On one line. It errs a little on the wide side."""
    return sum(map(_letter_width, text)) * size / 72


def line_count(text: str, size: float, width: float) -> int:
    """Lines that the text wraps to. A word that is too long for one is broken."""
    lines, used, space = 1, 0.0, text_width(" ", size)
    for word in text.split(" "):
        needed = text_width(word, size)
        if used and used + needed > width + 1e-6:
            lines, used = lines + 1, 0.0
        broken = max(math.ceil(needed / width - 1e-6) - 1, 0)
        lines, used = lines + broken, used + needed - broken * width + space
    return lines


def fitting_size(
    paragraphs: Sequence[str], box: Box, largest: int, *, gap: float = 0, bold: bool = False
) -> int:
    """The largest size at which the paragraphs fit the box, with `gap` lines after each."""
    width = (box.width - 0.1) / (_BOLD if bold else 1)

    def fits(size: int) -> bool:
        lines = sum(line_count(text, size, width) + gap for text in paragraphs)
        return lines * size * LINE_HEIGHT <= box.height - 0.1

    return next(filter(fits, range(largest, _SMALLEST, -1)), _SMALLEST)


def write(
    paragraph: Any, text: str, size: float, colour: Theme | None = None, bold: bool = False
) -> None:
    run = paragraph.add_run()
    run.text, run.font.size = printable(text), Pt(size)
    if colour is not None:
        paragraph.alignment = PP_ALIGN.LEFT
        run.font.color.theme_color, run.font.bold = colour, bold


def _letter_width(letter: str) -> float:
    """As a share of the type's size."""
    if letter in " \N{NO-BREAK SPACE}.,:;'!fijltI/":
        return 0.28
    if letter in "r-()*":
        return 0.36
    if letter in "MWm%@…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.76 if letter.isupper() or letter == "w" else 0.57
