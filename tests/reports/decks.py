"""Reading a deck back."""

import io

from pptx import Presentation


def deck_words(content):
    """All text of a deck, with that of its tables and charts."""
    slides = Presentation(io.BytesIO(content)).slides
    parts = [slide.element for slide in slides]
    parts += [shape.chart.element for slide in slides for shape in slide.shapes if shape.has_chart]
    texts = ".//a:t/text() | .//c:v/text() | .//c:numFmt/@formatCode"
    return "\n".join(text for part in parts for text in part.xpath(texts))
