"""One pass over a sheet's XML: how far its cells reach, and what Calamine would not tell.

Calamine lays a sheet out as a full rectangle, so one far-off cell can fill the memory. It also
gives a blank for an error value or an uncalculated formula, and does not know of hidden rows.
"""

import re
from dataclasses import dataclass, field

from ..columns import column_letters

_PREFIXED = re.compile(rb"<(\w+):c[\s>/]")
_MOST_PREFIXES = 5
_OTHER_TAGS = (b"<co", b"<cf", b"<cu", b"<ce")
_PLACED = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_PLACE = re.compile(rb"""\sr=["']([A-Za-z]*)(\d*)""")
_CELL = re.compile(rb"<c(?=[\s>/])([^>]*)")
_HIDDEN = re.compile(rb"""<row\s[^>]*hidden=["'](?:1|true)[^>]*""")
_ERROR = re.compile(
    rb"""<c(\s(?:[^>]*\s)?t=["']e["'][^>]*)>\s*(?:<f[^>]*>[^<]*(?:</f>)?)?\s*<v>([^<]*)"""
)
_FORMULA = re.compile(rb'<c(\s(?![^>]*t="str")[^>]*)><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')


@dataclass
class SheetScan:
    """Takes the XML in pieces. Rows and columns count from 0.

    `unread` has the text of each cell that Calamine would leave blank.
    """

    width: int = 0
    height: int = 0
    unread: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden: list[int] = field(default_factory=list)
    _row: int = 0
    _column: int = 0

    def measure(self, xml: bytes, most_cells: int) -> bool:
        """Take in the next piece. False once the sheet's rectangle is past `most_cells`."""
        xml = _without_prefixes(xml)
        if _cells_in(xml) > xml.count(b'<c r="'):
            self._follow_rows(xml, most_cells)
        elif cells := _PLACED.findall(xml):
            letters, numbers = map(set, zip(*cells, strict=True))
            self.width = max(self.width, *map(_column_number, letters))
            self.height = max(self.height, *(int(number[:12]) for number in numbers))
            self._row, self._column = self.height, self.width
            self._note_unread(xml)
            hidden = _HIDDEN.findall(xml) if b"hidden=" in xml else []
            self.hidden += [_place(row)[0] - 1 for row in hidden]
        return self.width * self.height <= most_cells

    def _follow_rows(self, xml: bytes, most_cells: int) -> None:
        """A row or cell without `r=` comes right after the one before it."""
        for number, row in enumerate(xml.split(b"<row")):
            if number:
                tag = row[: row.find(b">")]
                self._row, self._column = (tag and _place(tag)[0]) or self._row + 1, 0
                if tag and _HIDDEN.match(b"<row" + tag):
                    self.hidden.append(self._row - 1)
            if not (cells := _cells_in(row)):
                continue
            if b"r=" in row.partition(b">")[2] or b't="e"' in row or b"</f>" in row:
                self._note_unread(_CELL.sub(self._placed, row))
            else:
                self._column += cells
            self.width, self.height = max(self.width, self._column), max(self.height, self._row)
            if self.width * self.height > most_cells:
                return

    def _placed(self, cell: re.Match[bytes]) -> bytes:
        """The start of a cell's tag, with its place written out."""
        row, column = _place(cell[1])
        self._column = column or self._column + 1
        self.width, self.height = max(self.width, self._column), max(self.height, row)
        place = f'<c r="{column_letters(self._column - 1)}{self._row}"'
        return cell[0] if column else place.encode() + cell[1]

    def _note_unread(self, xml: bytes) -> None:
        found = _ERROR.findall(xml) if b't="e"' in xml or b"t='e'" in xml else []
        if b"</f>" in xml:
            found += [(tag, b"=" + formula) for tag, formula in _FORMULA.findall(xml)]
        for tag, text in found:
            row, column = _place(tag)
            if row and column:
                self.unread[row - 1, column - 1] = text.decode(errors="replace")


def cell_count(xml: bytes) -> int:
    """How many cells this piece has, which is far quicker to learn than where they are."""
    return _cells_in(_without_prefixes(xml))


def _cells_in(xml: bytes) -> int:
    count = xml.count(b"<c")
    if count in (0, xml.count(b"<c>"), xml.count(b"<c ")):
        return count
    return count - sum(map(xml.count, _OTHER_TAGS))


def _without_prefixes(xml: bytes) -> bytes:
    """Some programs write <x:c> for <c>."""
    for _ in range(_MOST_PREFIXES):
        if b":c" not in xml or not (found := _PREFIXED.search(xml)):
            return xml
        xml = xml.replace(b"<" + found[1] + b":", b"<").replace(b"</" + found[1] + b":", b"</")
    return re.sub(rb"<(/?)\w+:", rb"<\1", xml)


def _place(tag: bytes) -> tuple[int, int]:
    """The row and column that a tag states, counted from 1; 0 for what it does not state."""
    found = _PLACE.search(tag)
    return (int(found[2][:12] or 0), _column_number(found[1])) if found else (0, 0)


def _column_number(letters: bytes) -> int:
    return sum(26**power * (byte - 64) for power, byte in enumerate(letters[:8].upper()[::-1]))
