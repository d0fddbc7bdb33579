"""A page of prose taken whole from an old text layer, which spares cutting up its image.

The layer must look like running text, account for all the print, and say what a sample of the print says.
"""

import re
from collections.abc import Sequence
from itertools import dropwhile, groupby, pairwise
from statistics import median

import cv2
import numpy as np

from flueprint.model.words import Box, Page, Word
from flueprint.ocr.engines import Reader
from flueprint.ocr.old_layer import levelled
from flueprint.ocr.sampling import says_the_same
from flueprint.ocr.sheet import Sheet
from flueprint.pages.frame import Frame
from flueprint.pages.ink import COARSE, coarse_print, skew_of
from flueprint.pages.raster import DPI, INK, Pixels, dilated

_FEWEST_WORDS = 80
_LEAST_PROSE = 0.85  # of the words
_WORDS_IN_LINE = 7
_LEAST_SPELT = 0.6  # of a line's words
_STATEMENTS = 3  # lines in a row that each open a sentence and end in a value are a list of results
_LEAST_INK = 130  # pixels; a typed letter has twice as many
# In inches.
_LINE_BREAK = 0.06
_WIDEST_SPACE = 0.33
_MARGIN = 0.03
_SMALLEST_WORD = 0.2, 0.07

_SPECKS = ".,;:'\"`\u2018\u2019\u201c\u201d_~|\u2014"  # as old OCR reads them
_HEADING_OR_FOLIO = re.compile(r"(?:\d+(?:\.\d+)*\.? )?\D*(?:\d{1,3}\W*)?")


def layer_prose_page(number: int, sheet: Sheet, reader: Reader) -> Page | None:
    """None where the page may hold anything else, and must be read."""
    source, dark = sheet.source, sheet.dark
    if sheet.frame.corners or source.remarks:
        return None
    if source.typed or len(source.layer) < _FEWEST_WORDS or any(word.rotation for word in source.layer):
        return None
    frame = Frame(source.inches, skew=skew_of(sheet.small))
    lines = _lines(levelled([word for word in source.layer if word.text.strip(_SPECKS)], frame))
    lines = [kept for line in lines if (kept := _without_specks(line, dark))]
    words = tuple(word for line in lines for word in line)
    if (
        _is_prose(lines)
        and _covers_the_print(words, sheet.small)
        and says_the_same(source.layer, dark, reader, exact=False)
    ):
        return Page(number, "scan", words, (), skew=frame.skew)
    return None


def _lines(words: Sequence[Word]) -> list[list[Word]]:
    """A layer's heights are seldom true, so its words take those of their line."""
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.flat.y):
        if not rows or word.flat.y - rows[-1][-1].flat.y > _LINE_BREAK:
            rows.append([])
        rows[-1].append(word)
    lines = []
    for row in rows:
        top, foot = median(word.flat.y0 for word in row), median(word.flat.y1 for word in row)
        row.sort(key=lambda word: word.flat.x0)
        flats = [Box(word.flat.x0, top, word.flat.x1, foot) for word in row]
        lines.append([Word(w.text, w.box, flat, w.engine, w.confidence) for w, flat in zip(row, flats, strict=True)])
    return lines


def _without_specks(line: list[Word], dark: Pixels) -> list[Word]:
    """Old OCR makes short words of the specks on either side of a line."""

    def is_speck(word: Word) -> bool:
        least = _LEAST_INK // 2 if word.text.isdigit() else _LEAST_INK
        return len(word.text) <= 2 and int(np.count_nonzero(dark[_slices(word.box, dark, DPI)] > INK)) < least

    inner = list(dropwhile(is_speck, line))
    return list(dropwhile(is_speck, reversed(inner)))[::-1]


def _is_prose(lines: list[list[Word]]) -> bool:
    running = [_is_running(line) for line in lines]
    for at, line in enumerate(lines):
        is_heading = _HEADING_OR_FOLIO.fullmatch(" ".join(word.text for word in line))
        at_edge = at in (0, len(lines) - 1)
        is_tail = at > 0 and running[at - 1] and not lines[at - 1][-1].text.endswith((".", ":"))
        if not (running[at] or (is_heading and at_edge) or (_is_unbroken(line) and (is_heading or is_tail))):
            return False
    if any(ends and len(list(row)) >= _STATEMENTS for ends, row in groupby(map(_is_statement, lines))):
        return False
    prose = sum(len(line) for line, runs in zip(lines, running, strict=True) if runs)
    return prose >= _LEAST_PROSE * sum(map(len, lines))


def _is_running(line: list[Word]) -> bool:
    spelt = sum(word.text.strip(".,;:()").isalpha() for word in line)
    return len(line) >= _WORDS_IN_LINE and spelt >= _LEAST_SPELT * len(line) and _is_unbroken(line)


def _is_unbroken(line: list[Word]) -> bool:
    return all(after.flat.x0 - before.flat.x1 <= _WIDEST_SPACE for before, after in pairwise(line))


def _is_statement(line: list[Word]) -> bool:
    return not line[0].text[0].islower() and any(char.isdigit() for word in line[-3:] for char in word.text)


def _covers_the_print(words: Sequence[Word], small: Pixels) -> bool:
    """Old OCR passes over handwriting and many a table in silence."""
    left = coarse_print(small)
    for word in words:
        left[_slices(word.box, left, DPI / COARSE)] = 0
    _, _, marks, _ = cv2.connectedComponentsWithStats(dilated(left, 3, 3))
    width, height = (side * DPI / COARSE + 2 for side in _SMALLEST_WORD)
    return not ((marks[1:, cv2.CC_STAT_WIDTH] >= width) & (marks[1:, cv2.CC_STAT_HEIGHT] >= height)).any()


def _slices(box: Box, image: Pixels, dpi: float) -> tuple[slice, slice]:
    (height, width), margin = image.shape, _MARGIN * dpi
    return (
        slice(max(0, round(box.y0 * height - margin)), round(box.y1 * height + margin)),
        slice(max(0, round(box.x0 * width - margin)), round(box.x1 * width + margin)),
    )
