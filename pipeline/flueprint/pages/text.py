"""The text of a report as pages of words, on a typewriter's grid, so that it is read like any scan."""

import codecs
import re
import unicodedata
from pathlib import Path

from flueprint.errors import InputError
from flueprint.model.words import Box, Page, Word
from flueprint.pages.formats import check_text_size
from flueprint.pages.text_columns import align_tabs, close_letter_spacing
from flueprint.pages.text_markup import plain_lines

MAX_LINE_LENGTH = 50_000
_PITCH, _LEADING = 0.1, 1 / 6  # inches: ten characters and six lines to the inch
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp437", "mac_roman")  # Windows, DOS and the old Macintosh; a tie goes to the first
_STRANGE = re.compile(
    r"[^\x00-\x7f°º±µ½¼¾×·•§²³Δ√≤≥‘’“”–—\xa0\u2500-\u257f]"  # not what a report prints
    r"|(?<![A-Za-z])[²³]|[²³](?=\d)|º(?![A-Za-z]| [FCR]\b)"
    r"|(?<=[A-Za-z])[\u2500-\u257f](?=[a-z])|\d ?[\u2500-\u257f][FCR]\b"
    r"|[À-ÿ](?=[À-ÿ])"
)
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\u00ad\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_PADDING = re.compile("\0{4,}")


def read_text_pages(path: Path) -> list[Page]:
    return [text_page(number, lines) for number, lines in enumerate(raw_text_pages(path), 1)]


def raw_text_pages(path: Path) -> list[list[str]]:
    """The lines of each stretch between form feeds."""
    lines_by_page = [sheet.splitlines() for sheet in _read(path).rstrip().split("\f")]
    if any(len(line) > MAX_LINE_LENGTH for lines in lines_by_page for line in lines):
        raise InputError(path.name, f"a line is longer than the limit of {MAX_LINE_LENGTH:,} characters")
    return lines_by_page


def text_page(number: int, raw_lines: list[str]) -> Page:
    lines = align_tabs(close_letter_spacing(plain_lines(raw_lines)))
    width = max(map(len, lines), default=0)
    words = []
    for row, line in enumerate(lines):
        top, foot, y0, y1 = row / len(lines), (row + 1) / len(lines), (row + 0.2) * _LEADING, (row + 0.9) * _LEADING
        end = 0
        for text in line.split():
            start = line.index(text, end)
            end = start + len(text)
            box, flat = Box(start / width, top, end / width, foot), Box(start * _PITCH, y0, end * _PITCH, y1)
            words.append(Word(text, box, flat, "text"))
    return Page(number, "text", tuple(words), lines=tuple(lines))


def _read(path: Path) -> str:
    try:
        check_text_size(path, path.stat().st_size)
        text = _INVISIBLE.sub("", _decode(path.read_bytes()))
    except OSError as error:
        raise InputError(path.name, error.strerror or str(error)) from error
    except UnicodeError as error:
        raise InputError(path.name, "its UTF-16 or UTF-32 text is cut short or damaged") from error
    text = _PADDING.sub("", text)
    if not text.strip():
        raise InputError(path.name, "the file is empty")
    if len(_CONTROL.findall(text)) > len(text) / 50:
        raise InputError(path.name, "not text, though its name says so")
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", text))


def _decode(data: bytes) -> str:
    """Old disks and transfers pad a file to a whole block with zeros or end-of-file marks."""
    unpadded = data.rstrip(b"\0\x1a")
    if len(data) - len(unpadded) > 3:
        data = unpadded + bytes(-len(unpadded) % 4)  # the last character of UTF-16 or UTF-32 may end in zeros
    return _decoded(data).rstrip("\0")


def _decoded(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Without a mark, UTF-16 shows itself by the zero in every other byte.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 50:
        return data.decode("utf-16-le" if odd > even else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return min((data.decode(encoding, errors="replace") for encoding in _CODE_PAGES), key=_strangeness)


def _strangeness(text: str) -> int:
    """Under the wrong code page a rule is a row of accented letters or a ³, and a degree sign is an ø or a ¡."""
    return len(_STRANGE.findall(text))
