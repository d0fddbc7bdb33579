"""Compares each typed digit with the others on its page. One that is unlike those that it was read as is damaged."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from flueprint.ocr.found import Found, preferring
from flueprint.ocr.typeface import distances
from flueprint.pages.glyphs import TALLEST_TYPE, glyphs_of
from flueprint.pages.marks import sides_of
from flueprint.pages.phrases import Phrase
from flueprint.pages.raster import closed, mask_of

_FIGURE = re.compile(r"[-<(\[]?[\d.,]*\d[\d.,]*(?:E[-+]\d+)?[)\]]?")
_FEWEST_EXAMPLES = 4
_UNLIKE = 0.36  # the distance from a digit's usual shape; a sound print of it is at less than half this
_SURE = 0.97  # a figure that is read so surely may have a break or two
_SAME_TYPE = 0.14  # how much a digit's height may differ from the usual


def with_digits_compared(words: Sequence[Found], inks: Sequence[Phrase], size: int) -> list[Found]:
    """Marks broken and unlike digits as poor print, and offers the digit that such a one is more like."""
    judged = list(words)
    figures = [
        at
        for at, word in enumerate(words)
        if not word.handwritten and _FIGURE.fullmatch(word.text) and word.rect.height <= TALLEST_TYPE * size
    ]
    for at in figures:
        if _extra_pieces(words[at].text, inks[at], size) > (words[at].confidence >= _SURE) * len(words[at].text) / 2:
            judged[at] = words[at]._replace(poor_print=True)
    if len(figures) < _FEWEST_EXAMPLES:
        return judged
    glyphs = glyphs_of([inks[at] for at in figures], size)
    heights = np.array([y1 - y0 for _, y0, _, y1 in glyphs.bounds])
    tall = np.flatnonzero(heights > 0.55 * size)
    height = float(np.median(heights[tall])) if len(tall) else size
    places: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)  # each digit's words, places and glyphs
    for at, own in zip(
        figures, np.split(tall, np.searchsorted(glyphs.phrase[tall], range(1, len(figures)))), strict=True
    ):
        chars = [place for place, char in enumerate(words[at].text) if char not in ".,-+"]
        for place, glyph in zip(chars, own.tolist(), strict=True) if len(chars) == len(own) else ():
            if words[at].text[place].isdigit() and abs(heights[glyph] / height - 1) < _SAME_TYPE:
                places[words[at].text[place]].append((at, place, glyph))
    usual = {
        digit: np.median(glyphs.shapes[[glyph for *_, glyph in found]], axis=0)
        for digit, found in places.items()
        if len(found) >= _FEWEST_EXAMPLES
    }
    for row, digit in enumerate(usual):
        apart = distances(glyphs.shapes[[glyph for *_, glyph in places[digit]]], np.array(list(usual.values())))
        spread = float(np.median(apart[:, row]))
        for (at, place, _), own in zip(places[digit], apart.tolist(), strict=True):
            if own[row] > max(_UNLIKE, 2 * spread) or min(own) < 0.8 * own[row]:
                judged[at] = _doubted(judged[at], place, list(usual)[own.index(min(own))], min(own), own[row])
    return judged


def _doubted(word: Found, place: int, likest: str, to_likest: float, to_own: float) -> Found:
    """The other digit takes the place only of one that is nothing like what it was read as."""
    word = word._replace(poor_print=True)
    share = float(np.interp(to_likest / to_own, (0.72, 0.95), (0.65 if to_own > 2 * _UNLIKE > to_likest else 0.3, 0)))
    return preferring(word, word.text[:place] + likest + word.text[place + 1 :], share) if share else word


def _extra_pieces(text: str, ink: Phrase, size: int) -> int:
    """How many more pieces it has than characters, even with the dots of a dot-matrix printer run together."""
    reach = max(3, round(0.14 * size))
    x0, y0, x1, y1 = sides_of(closed(mask_of(ink.dark), reach, reach), outermost=True).T
    is_dot = (np.maximum(x1 - x0, y1 - y0) < 0.4 * size) & (y0 > ink.rect.height / 2)
    is_point = is_dot & (np.count_nonzero(is_dot) <= text.count("."))  # which heavy ink makes as large as a piece
    pieces = np.count_nonzero((np.maximum(x1 - x0, y1 - y0) > 0.25 * size) & ~is_point)
    return int(pieces) - len(text.replace(".", ""))
