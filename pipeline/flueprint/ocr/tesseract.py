"""Tesseract, the independent reader. Many lines are stacked into one image."""

import shutil
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from flueprint.ocr.found import Found
from flueprint.ocr.handwriting import written_by_hand
from flueprint.ocr.neighbours import Neighbours
from flueprint.ocr.numerals import is_mostly_digits, meet_at_point, mended
from flueprint.ocr.points import ink_points, with_points_judged
from flueprint.ocr.tesseract_program import TESSERACT
from flueprint.ocr.typeface import Typeface
from flueprint.pages.phrases import part_of
from flueprint.pages.raster import Pixels, resized
from flueprint.pages.scan import Scan
from flueprint.pages.specks import without_specks

_LINE_HEIGHT = 32  # pixels; lines of one height keep Tesseract's page analysis from merging or dropping any
_MARGIN = 16
_LINES_AT_ONCE = 400  # its images must be under 32,768 pixels high
_WIDEST = 30_000
_COLUMNS = 12  # of its table


class Seen(NamedTuple):
    text: str
    x0: int  # in the pixels of the line as it was given
    x1: int
    confidence: float


def available() -> bool:
    return shutil.which("tesseract") is not None


def legibility(lines: Sequence[Pixels]) -> float:
    scores = [min((word.confidence for word in words[:-1] or words), default=0.0) for words in read_lines(lines)]
    return float(np.mean(scores)) if scores else 0.0


def glance(lines: Sequence[Pixels]) -> list[str]:
    return [" ".join(word.text for word in words) for words in read_lines(lines)]


def read_phrases(scan: Scan, _typeface: Typeface) -> list[Found]:
    """A page's words by Tesseract alone."""
    clean = [without_specks(phrase, scan.size) for phrase in scan.phrases]
    read = [
        (word, ink)
        for phrase, words in zip(clean, read_lines([phrase.dark for phrase in clean]), strict=True)
        for word in _whole_numbers(words, phrase.rect.width)
        if (ink := part_of(phrase, word.x0, word.x1))
    ]
    texts, inks = [mended(word.text) for word, _ in read], [ink for _, ink in read]
    by_hand = written_by_hand(texts, inks, Neighbours([ink.rect for ink in inks]), scan.size)
    found = [
        Found(text, ink.rect, word.confidence, handwritten=hand)
        for text, (word, ink), hand in zip(texts, read, by_hand, strict=True)
    ]
    points = [ink_points(ink.dark) if is_mostly_digits(text) else [] for text, ink in zip(texts, inks, strict=True)]
    return with_points_judged(found, points)


def _whole_numbers(words: list[Seen], width: int) -> list[Seen]:
    """Joins the halves of numbers, and shares out the line's width so that no point falls between two words."""
    joined: list[Seen] = []
    for word in words:
        if not joined:
            joined.append(word._replace(x0=0, x1=width))
        elif meet_at_point((last := joined.pop()).text, word.text):
            joined.append(Seen(last.text + word.text, last.x0, width, min(last.confidence, word.confidence)))
        else:
            cut = max(last.x0, word.x0 - 2)
            joined += [last._replace(x1=cut), word._replace(x0=cut, x1=width)]
    return joined


def read_lines(lines: Sequence[Pixels]) -> list[list[Seen]]:
    """The words of each dark image of a line, from left to right."""
    batches = (lines[start : start + _LINES_AT_ONCE] for start in range(0, len(lines), _LINES_AT_ONCE))
    return [words for batch in batches for words in _read_stack(batch)]


def _read_stack(lines: Sequence[Pixels]) -> list[list[Seen]]:
    widths = [min(_WIDEST, max(1, round(line.shape[1] * _LINE_HEIGHT / line.shape[0]))) for line in lines]
    tops = list(accumulate((_LINE_HEIGHT + 2 * _MARGIN for _ in lines), initial=0))
    sheet = np.full((tops[-1], max(widths) + 2 * _MARGIN), 255, np.uint8)
    for line, width, top in zip(lines, widths, tops, strict=False):
        place = sheet[top + _MARGIN : top + _MARGIN + _LINE_HEIGHT, _MARGIN : _MARGIN + width]
        place -= resized(line, width, _LINE_HEIGHT)
    found: list[list[Seen]] = [[] for _ in lines]
    for text, left, width, middle, confidence in _words(sheet):
        row = min(bisect_right(tops, middle), len(lines)) - 1
        scale = lines[row].shape[1] / widths[row]
        x0, x1 = (max(0, round((x - _MARGIN) * scale)) for x in (left, left + width))
        found[row].append(Seen(text, x0, x1, confidence))
    return [sorted(words, key=lambda word: word.x0) for words in found]


def _words(sheet: Pixels) -> Iterator[tuple[str, int, int, float, float]]:
    height, width = sheet.shape
    for row in TESSERACT.table_of(b"P5 %d %d 255\n%b" % (width, height, sheet.tobytes())):
        if len(row) == _COLUMNS and (text := row[-1].strip()):
            left, top, across, down = map(int, row[6:10])
            yield text, left, across, top + down / 2, max(0.0, float(row[10])) / 100
