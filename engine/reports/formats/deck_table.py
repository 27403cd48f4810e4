"""A table laid out over as many slides as it needs. Lengths are in inches."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches

from .deck_text import LINE_HEIGHT, line_count, text_width, write
from .deck_theme import MARGIN, WIDTH, Box
from .document import Column

_LIGHT_STYLE = "{3B4B98B0-60AC-42C2-AFA5-B58CD77FA1E5}"
_SIDE, _ABOVE = 0.1, 0.055
"""A cell's margins."""
_LONGEST = (30, 18)
"""Text wraps at this many times the size of type; at the second, if the first does not fit."""


@dataclass(frozen=True)
class TableLayout:
    columns: Sequence[Column]
    widths: Sequence[float]
    size: int

    @classmethod
    def of(cls, columns: Sequence[Column]) -> "TableLayout":
        """The largest type at which the columns fit a slide. A short table may have larger type."""
        for size in range(16 if len(columns[0].cells) < 11 else 13, 5, -1):
            for longest, whole_headings in ((_LONGEST[0], True), *((n, False) for n in _LONGEST)):
                widths = [_width(column, size, longest, whole_headings) for column in columns]
                if sum(widths) <= WIDTH:
                    spare = (WIDTH - sum(widths)) / len(widths)
                    return cls(columns, [width + spare for width in widths], size)
        return cls(columns, [width * WIDTH / sum(widths) for width in widths], size)

    def pages(self, height: float) -> list[list[int]]:
        """The rows of each slide, which are filled evenly so that the last has more than one."""
        heights = [self._height(row) for row in range(len(self.columns[0].cells))]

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

        room = height - self._height(None)
        return filled(min(room, sum(heights) / len(filled(room)) + max(heights)))

    def add_to(self, slide: Any, rows: Sequence[int], top: float) -> None:
        box = Box(MARGIN, top, WIDTH, sum(map(self._height, (None, *rows))))
        table = slide.shapes.add_table(len(rows) + 1, len(self.columns), *box.emu).table
        table._tbl.tblPr[0].text = _LIGHT_STYLE
        for native, width in zip(table.columns, self.widths, strict=True):
            native.width = Inches(width)
        for line, row in zip(table.rows, (None, *rows), strict=True):
            line.height = Inches(self._height(row))
            for cell, column, text in zip(line.cells, self.columns, self._texts(row), strict=True):
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                cell.margin_left = cell.margin_right = Inches(_SIDE)
                paragraph = cell.text_frame.paragraphs[0]
                write(paragraph, text or " ", self.size)
                if column.numeric:
                    paragraph.alignment = PP_ALIGN.RIGHT

    def _texts(self, row: int | None) -> list[str]:
        """None is the row of headings."""
        return [column.heading if row is None else column.cells[row] for column in self.columns]

    def _height(self, row: int | None) -> float:
        size = self.size + (row is None)  # PowerPoint sets the headings in bold.
        pairs = zip(self._texts(row), self.widths, strict=True)
        lines = max(line_count(text, size, max(width - 2 * _SIDE, 0.1)) for text, width in pairs)
        return lines * self.size * LINE_HEIGHT + 2 * _ABOVE


def _width(column: Column, size: int, longest: float, whole_heading: bool) -> float:
    """A heading that need not stay whole takes the width of its longest word."""
    cells = max(text_width(text, size) for text in column.cells)
    parts = [column.heading] if whole_heading else column.heading.split(" ")
    heading = max(text_width(part, size + 1) for part in parts)
    return max(min(cells, longest * size / 72), heading) + 2 * _SIDE
