"""Text files: find the encoding and the separator, and split the rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice
from statistics import mode

from ...errors import InputError
from ..findings import shortened
from ..source import MAX_CELLS, MAX_ROWS, Upload, too_large
from .cells import Grid
from .splitting import split_quickly

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "simplified Chinese",
    "cp949": "Korean",
    "cp950": "traditional Chinese",
    "mac_roman": "Macintosh",
    "cp850": "DOS",
}
_SEPARATORS = "\t;,|"
_SAMPLE = 200_000
_CONFIDENT = 0.15
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffdðþý]|\w[^\x00-\x7f\xc0-\xffœ’–®™°²\xa0][a-z]")
_END = "\x03"


def read_delimited(
    upload: Upload, encoding: str | None, headings_in: Callable[[list[str]], int]
) -> tuple[Grid, list[str]]:
    """The file's cells, and notices. `headings_in` counts the known headings in a row."""
    encoding, notices = _encoding(upload, encoding)
    try:
        sample = _opened(upload, encoding).read(_SAMPLE)
        _check_is_text(upload.name, sample)
        separator = _separator(sample, headings_in)
        _check_size(upload, separator)
        data = upload.data if encoding == "utf-8" else upload.data.decode(encoding).encode()
        grid = split_quickly(data, separator, _usual_width(sample, separator))
        return grid or Grid.of(_rows(upload, encoding, separator), separator), notices
    except UnicodeError as error:
        raise InputError(
            f"{upload.name} is not {encoding} text throughout. Choose its encoding, or save it "
            "again as CSV UTF-8."
        ) from error
    except LookupError as error:
        raise InputError(f"'{encoding}' is not an encoding. Try utf-8 or cp1252.") from error


def _opened(upload: Upload, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(upload.data), encoding, newline="")


def _encoding(upload: Upload, chosen: str | None) -> tuple[str, list[str]]:
    data = upload.data
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name, []
    if chosen:
        return chosen, []
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le", []
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError as error:
        sample = data[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE].decode(
            errors="replace"
        )
        if len(re.findall(r"[^\x00-\x7f\ufffd]", sample)) < 2 * sample.count("\ufffd"):
            return _code_page(upload, max(error.start - 500, 0))
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{upload.name}, line {line}: a character is not UTF-8, as the rest of the file is. "
            "Type it again, or choose the encoding."
        ) from error
    return "utf-8", []


def _code_page(upload: Upload, start: int) -> tuple[str, list[str]]:
    """A code page cannot be known for sure, so the notice shows what this one gives."""
    import chardet  # Seldom needed.

    word = rb"(?<![^\r\n,;\t])[^\r\n,;\t\x80-\xff]*[\x80-\xff][^\r\n,;\t]*"
    found = islice(re.finditer(word, upload.data[start : start + 5 * _SAMPLE]), 2000)
    words = list(dict.fromkeys(match.group()[:500] for match in found))
    sample = b"\n".join(words)
    guess = chardet.detect(sample, include_encodings=list(CODE_PAGES))
    name = codecs.lookup(guess["encoding"] or "cp1252").name.replace("-", "_")
    # A word or two is too little for statistics, and Western text is by far the most common.
    if guess["confidence"] < _CONFIDENT and not _NOT_WESTERN.search(
        sample.decode("cp1252", "replace")
    ):
        name = "cp1252"
    texts = [word.decode(name, "replace") for word in words]
    shown = shortened(next((text for text in texts if text[0].isalpha()), texts[0]))
    return name, [
        f"it is not UTF-8, and was read as {CODE_PAGES.get(name, name)} text ({name}), which "
        f"gives '{shown}'. If that looks wrong, choose the encoding."
    ]


def _check_is_text(name: str, sample: str) -> None:
    start = sample.lstrip()[:200].lower()
    other = ("%pdf", "<?xml", "<!doctype", "<html", "<table", "{", "[{", "par1")
    advice = "Save it as CSV, TSV or Excel."
    if start.startswith(other):
        raise InputError(f"{name} is another kind of file, such as HTML, JSON or PDF. {advice}")
    if found := re.search("[\x00-\x08]", sample.rstrip("\x00")):
        line = sample.count("\n", 0, found.start()) + 1
        raise InputError(f"{name} is not text: line {line} has a control character. {advice}")


def _separator(sample: str, headings_in: Callable[[list[str]], int]) -> str:
    """The one that shows most known headings, and then most rows of one width.

    A sniffer that only counts characters is misled by titles and by decimal commas.
    """
    if declared := re.match(r'"?sep=([^\r\n])', sample, re.IGNORECASE):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = _first_rows(sample, separator)
        widths = Counter(map(len, rows))
        return max(map(headings_in, rows), default=0), max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)


def _first_rows(sample: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(sample[: csv.field_size_limit()], newline="")
    return [row for row in islice(csv.reader(lines, delimiter=separator), 100) if len(row) > 1]


def _usual_width(sample: str, separator: str) -> int:
    return mode([len(row) for row in _first_rows(sample, separator)] or [1])


def _check_size(upload: Upload, separator: str) -> None:
    rows = max(upload.data.count(b"\n"), upload.data.count(b"\r"))
    if rows > MAX_ROWS:
        raise too_large(upload.name, "rows", MAX_ROWS)
    if rows + upload.data.count(separator.encode()) > MAX_CELLS:
        raise too_large(upload.name, "cells", MAX_CELLS)


def _rows(upload: Upload, encoding: str, separator: str) -> Iterator[list[str]]:
    # A last line of our own shows whether an open quotation mark swallowed the rest of the file.
    lines = chain(_opened(upload, encoding), [_END])
    end, count = [_END], 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if row == end:
                return
            count += 1
            yield row
    except csv.Error:
        count += 1
    raise InputError(
        f'{upload.name}, row {count}: a cell has no end. Look for a quotation mark (") that is '
        "not closed."
    )
