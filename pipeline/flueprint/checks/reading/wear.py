"""How worn each page of a scan is, and whether a text is full of OCR's errors."""

from collections import defaultdict
from collections.abc import Iterable

from flueprint.checks.reading.confusions import digits_of
from flueprint.checks.reading.readers import CONFIDENT
from flueprint.model.readings import NOT_DETECTED, Figure, Reading
from flueprint.model.words import EXACT_ENGINES

WORN, SCUFFED = 0.25, 0.08  # shares of a page's figures that are hard to read
_GARBLED = 0.02  # share of a text's figures
_FEWEST_WEAK = 3
_FEW = 8  # figures

Wear = dict[int, float]  # by page


def wear_of(readings: Iterable[Reading]) -> Wear:
    """The share of each page's figures that are hard to read. One with few figures takes after its report."""
    weak: dict[int, list[bool]] = defaultdict(list)
    for reading in readings:
        figure, marks = reading.figure, weak[reading.figure.page]
        if reading.shape in ("table", "form") and not figure.handwritten and figure.engine not in EXACT_ENGINES:
            marks.append(_is_weak(figure))
    everywhere = [mark for marks in weak.values() for mark in marks]
    if sum(everywhere) < _FEWEST_WEAK:
        return {}
    overall = sum(everywhere) / len(everywhere)
    return {page: (sum(marks) + _FEW * overall) / (len(marks) + _FEW) for page, marks in weak.items()}


def _is_weak(figure: Figure) -> bool:
    """Whether the reader was unsure of its digits. Wavering between a comma and a point is no sign of wear."""
    same = (r for r in figure.rivals if r.engine == figure.engine and digits_of(r.text) == digits_of(figure.text))
    sureness = figure.confidence + sum(rival.confidence for rival in same if rival.text != figure.text)
    return _is_garbled(figure) or sureness < CONFIDENT


def _is_garbled(figure: Figure) -> bool:
    return figure.text != NOT_DETECTED and figure.number is None


def is_garbled_text(readings: Iterable[Reading]) -> bool:
    """Whether so many figures of a text file are spoilt that none of them is surely read."""
    figures = [reading.figure for reading in readings if reading.figure.engine == "text"]
    spoilt = sum(_is_garbled(figure) or figure.confidence < 1 for figure in figures)
    return spoilt > max(1, _GARBLED * len(figures))
