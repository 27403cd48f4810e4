"""The deck's look. It is set in the theme and the master, so that slides pasted into a company's
own deck take on that deck's look."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from lxml import etree
from pptx.enum.dml import MSO_THEME_COLOR as Theme
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.util import Inches

MARGIN, WIDTH = 0.65, 12.03
MUTED = Theme.TEXT_2
_COLOURS = {"dk1": "1B2733", "dk2": "55626F", "lt2": "EEF3F8", "accent1": "1F5C99"}


class Box(NamedTuple):
    """A place on a slide, in inches."""

    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> tuple[int, ...]:
        return tuple(Inches(inches) for inches in self)


def apply_theme(deck: Any) -> None:
    """Turn python-pptx's 4:3 template into a wide one, with a cover and a title-only layout."""
    deck.slide_width, deck.slide_height = 12_192_000, 6_858_000
    deck.element.sldSz.attrib.pop("type", None)
    about = deck.core_properties
    about.author = about.last_modified_by = "steadywheel"
    about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    for layout in list(deck.slide_layouts):
        if layout.name not in ("Title Slide", "Title Only"):
            deck.slide_layouts.remove(layout)
    master, cover = deck.slide_master, deck.slide_layouts[0]
    _recolour(master.part.part_related_by(RELATIONSHIP_TYPE.THEME))
    _place(
        master,
        {
            PP_PLACEHOLDER.TITLE: Box(MARGIN, 0.4, WIDTH, 1.1),
            PP_PLACEHOLDER.BODY: Box(MARGIN, 1.6, WIDTH, 5.2),
            PP_PLACEHOLDER.SLIDE_NUMBER: Box(MARGIN + WIDTH - 1, 6.95, 1, 0.35),
        },
    )
    title = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")[0]
    title.set("algn", "l")
    title.find(qn("a:defRPr")).attrib.update({"sz": "2600", "b": "1"})
    _place(
        cover,
        {
            PP_PLACEHOLDER.CENTER_TITLE: Box(1, 2.1, 11.3, 1.7),
            PP_PLACEHOLDER.SUBTITLE: Box(1, 3.9, 11.3, 1.5),
        },
    )
    cover.background.fill.solid()
    cover.background.fill.fore_color.theme_color = Theme.ACCENT_1
    for placeholder, size in zip(cover.placeholders, (44, 22), strict=False):
        styles = placeholder.element.txBody.find(qn("a:lstStyle"))
        styles.clear()
        level = etree.SubElement(styles, qn("a:lvl1pPr"), algn="l", marL="0", indent="0")
        etree.SubElement(level, qn("a:buNone"))
        font = etree.SubElement(level, qn("a:defRPr"), sz=str(100 * size))
        etree.SubElement(etree.SubElement(font, qn("a:solidFill")), qn("a:schemeClr"), val="bg1")


def _place(layout: Any, boxes: dict[PP_PLACEHOLDER, Box]) -> None:
    for shape in layout.placeholders:
        if box := boxes.get(shape.placeholder_format.type):
            shape.left, shape.top, shape.width, shape.height = box.emu
            shape.text_frame.margin_left = 0


def _recolour(part: Any) -> None:
    theme = etree.fromstring(part.blob)
    for name, colour in _COLOURS.items():
        slot = next(theme.iter(qn(f"a:{name}")))
        slot.clear()
        etree.SubElement(slot, qn("a:srgbClr"), val=colour)
    for fonts in ("a:majorFont", "a:minorFont"):
        next(theme.iter(qn(fonts))).find(qn("a:latin")).set("typeface", "Arial")
    part.blob = etree.tostring(theme, xml_declaration=True, encoding="UTF-8", standalone=True)
