"""Phrases to words: the tiny model reads everything, and the small one whatever is in doubt."""

import re
from collections.abc import Sequence

import numpy as np

from flueprint.model.words import Rival
from flueprint.ocr.cells.reader import read_cells
from flueprint.ocr.context import in_context, with_decimals_joined, with_halves_joined
from flueprint.ocr.digits_alike import with_digits_compared
from flueprint.ocr.found import Found
from flueprint.ocr.handwriting import spread, written_by_hand
from flueprint.ocr.likeness import read_by_likeness
from flueprint.ocr.models import WEIGHTS, Size
from flueprint.ocr.neighbours import Neighbours
from flueprint.ocr.numerals import as_digits, is_mostly_digits, is_numeral, weighed
from flueprint.ocr.points import Point, ink_points, with_lost_point, with_points_judged
from flueprint.ocr.ppocr import look_at, look_at_all, spelt
from flueprint.ocr.spelling import respelt, with_slashes
from flueprint.ocr.tokens import Token, tokens_of
from flueprint.ocr.typeface import Typeface
from flueprint.pages.marks import sides_of
from flueprint.pages.phrases import Phrase
from flueprint.pages.raster import Pixels, mask_of, thickened
from flueprint.pages.scan import Scan
from flueprint.pages.specks import without_specks

_SURE_NUMBER = (0.95, 0.9, 0.8)  # after one look, after two, after three
_SURE_LABEL = 0.6
_SURE_NAME, _MOST_NAMES = 0.85, 5  # on one page
_NAME = re.compile(r"[A-Z]\w{3}")
_LONGEST_LABEL = 30  # heights of type
_LABEL_BUDGET = 60  # the length of doubtful labels that are read again on one page, in heights of type
_SPARSE_PAGE, _SURE_OF_FEW = 300, 0.8
_FEWEST_TELLING = 3  # one or two characters read well any way up
_LIKE_PER_CENT = ("8", "9")
_MOST_RIVALS = 4
_LEAST_RIVAL = 0.003


def legibility(lines: Sequence[Pixels]) -> float:
    scores = []
    for line, look in zip(lines, look_at_all(lines), strict=True):
        letters = [letter for letter in look.letters() if letter.text != " "]
        expected = 0.6 * line.shape[1] / line.shape[0]
        scores.append(sum(letter.chance**2 for letter in letters) / max(len(letters), expected, _FEWEST_TELLING))
    return float(np.mean(scores)) if scores else 0.0


def glance(lines: Sequence[Pixels]) -> list[str]:
    return [spelt(look.letters()) for look in look_at_all(lines)]


def read_phrases(scan: Scan, typeface: Typeface) -> list[Found]:
    """`typeface` is what is already known of the type, and learns from this page."""
    tokens = _first_reading(scan, typeface)
    neighbours = Neighbours([token.ink.rect for token in tokens])
    by_hand = written_by_hand([token.text for token in tokens], [token.ink for token in tokens], neighbours, scan.size)
    cells, replaced = read_cells(scan, tokens, by_hand)
    if replaced:
        by_hand = [written for index, written in enumerate(by_hand) if index not in replaced]
        tokens = [token for index, token in enumerate(tokens) if index not in replaced]
        neighbours = Neighbours([token.ink.rect for token in tokens])
    points = [
        ink_points(token.ink.dark, scan.with_its_rule(token.ink.rect)) if is_mostly_digits(token.text) else []
        for token in tokens
    ]
    words = []
    for index, token in enumerate(tokens):
        numeric = _is_among_numbers(index, tokens, neighbours)
        if (numeric or is_mostly_digits(token.text)) and "^" not in token.text:
            words.append(_number(token, scan, points[index], numeric=numeric, handwritten=by_hand[index]))
        else:
            words.append(Found(token.text, token.ink.rect, token.confidence, handwritten=by_hand[index]))
    inks = [token.ink for token in tokens]
    words = [
        with_lost_point(word, ink.dark, on_rule=scan.with_its_rule(ink.rect) is not None)
        if word.text.isdigit()
        else word
        for word, ink in zip(with_points_judged(words, points), inks, strict=True)
    ]
    words = with_digits_compared(words, inks, scan.size)
    words = respelt(in_context(words, neighbours), neighbours)
    words = with_halves_joined(words, neighbours, scan)
    return [*with_slashes(with_decimals_joined(words, Neighbours([word.rect for word in words]))), *cells]


def _first_reading(scan: Scan, typeface: Typeface) -> list[Token]:
    """By likeness or the tiny model; the worst of the labels by the small one as well, as far as the budget goes."""
    phrases, prose, size = scan.phrases, scan.prose, scan.size

    def by_tiny_model(inks: Sequence[Phrase]) -> list[list[Token]]:
        inks = [without_specks(ink, size) for ink in inks]
        looks = look_at_all([_at_least(ink.dark, size) for ink in inks])
        return [tokens_of(ink, look, size) for ink, look in zip(inks, looks, strict=True)]

    readings = read_by_likeness(scan, typeface, by_tiny_model)
    doubts = [(_label_confidence(readings[index]), index) for index, each in enumerate(phrases) if each not in prose]
    budget, sure = _label_budget([(confidence, phrases[index].rect.width / size) for confidence, index in doubts], scan)
    for confidence, index in sorted(doubts):
        if confidence < sure and 0.5 * size < phrases[index].rect.width < min(budget, _LONGEST_LABEL * size):
            phrase = without_specks(phrases[index], size)
            budget -= phrase.rect.width + size
            again = _read_again(phrase, size)
            if _label_confidence(again) > (confidence / 2 if confidence < _SURE_LABEL else confidence):
                readings[index] = again
    _read_names_again([tokens for phrase, tokens in zip(phrases, readings, strict=True) if phrase in prose], size)
    return [token for tokens in readings for token in tokens if not _is_speck(token)]


def _read_names_again(lines: Sequence[list[Token]], size: int) -> None:
    """The most doubtful capitalised words of prose. No vocabulary can mend the name of a plant or a town."""
    names = [
        (token.confidence, row, at)
        for row, tokens in enumerate(lines)
        for at, token in enumerate(tokens)
        if token.look and token.confidence < _SURE_NAME and _NAME.match(token.text)
    ]
    for confidence, row, at in sorted(names)[:_MOST_NAMES]:
        again = _read_again(lines[row][at].ink, size)
        if len(again) == 1 and again[0].confidence > confidence:
            lines[row][at] = again[0]


def _label_budget(labels: Sequence[tuple[float, float]], scan: Scan) -> tuple[float, float]:
    """How many pixels of labels may be read again, and below what confidence, given each one's confidence and length.

    A page with little on it has time to spare, and a badly worn one has the need.
    """
    spare = _SPARSE_PAGE - sum(phrase.rect.width for phrase in scan.phrases) / scan.size / 2
    if spare > _LABEL_BUDGET:
        return spare * scan.size, _SURE_OF_FEW
    doubtful = sum(length for confidence, length in labels if confidence < _SURE_LABEL)
    return _LABEL_BUDGET * scan.size * (4 if doubtful > 2 * _LABEL_BUDGET else 1), _SURE_LABEL


def _is_speck(token: Token) -> bool:
    return not token.text.strip(".,'`_" if token.confidence >= _SURE_LABEL else ".,'`_:;")


def _read_again(phrase: Phrase, size: int) -> list[Token]:
    return tokens_of(phrase, look_at(_at_least(phrase.dark, size), "small", stretch=0.85), size)


def _at_least(dark: Pixels, height: int) -> Pixels:
    """A lone sign or a word of small letters must not be blown up to the height of a capital."""
    missing = max(0, height - dark.shape[0])
    return np.pad(dark, ((missing - missing // 3, missing // 3), (0, 0))) if missing > 2 else dark


def _label_confidence(tokens: Sequence[Token]) -> float:
    labels = [token.confidence for token in tokens if not is_mostly_digits(token.text) or token.text in _LIKE_PER_CENT]
    return min(labels, default=1.0 if tokens else 0.0)


def _is_among_numbers(index: int, tokens: Sequence[Token], neighbours: Neighbours) -> bool:
    """Whether a word that could be read as a number stands in a column of numbers, and not at its head."""
    text = tokens[index].text.rstrip(".:")
    if (
        not is_numeral(as_digits(text))
        or is_numeral(tokens[index].text)
        or (text[-1] in "gC" and is_numeral(text[:-1]))
    ):
        return False
    if text in ("I", "l") and any(tokens[at].text == "2" for at in neighbours.above_and_below(index)[1][:1]):
        return True  # the first of a count
    above, below = ([is_numeral(tokens[at].text) for at in side[:2]] for side in neighbours.above_and_below(index))
    if text in ("O", "o") or text.isdigit() or tokens[index].confidence < _SURE_LABEL:
        return any(len(side) == 2 and all(side) for side in (above, below))
    return bool(above) and all(above + below) and len(above + below) >= 2


def _is_sure(text: str, chance: float, *, looks: int) -> bool:
    """Less is asked of what two looks agree to be no number, such as a sample's name."""
    return chance >= (_SURE_NUMBER[looks - 1] if is_numeral(text) or looks == 1 else _SURE_LABEL)


def _number(token: Token, scan: Scan, points: list[Point], *, numeric: bool, handwritten: bool) -> Found:
    """Takes one more look after another, dearer each time, until the reading is sure."""
    dark, rect = token.ink.dark, token.ink.rect
    ruled = scan.with_its_rule(rect)
    broken = token.look is not None and len(sides_of(mask_of(dark), outermost=True)) > 1.3 * len(token.text) + 1
    unexplained = len(points) > sum(char in ".," for char in token.text) or token.confidence < _SURE_LABEL
    second = thickened(dark) if broken else dark if ruled is None else ruled
    further: list[tuple[Pixels, Size, float]] = [(second, "tiny", 1.1), (dark, "small", 0.8)]
    if handwritten:
        further = [(spread(token.ink, scan.size), "tiny", 1.2), (dark, "small", 1.2)]
    elif ruled is not None:
        further.append((ruled, "small", 0.8))
    owed = 2 if handwritten else int(broken or unexplained or ruled is not None)  # looks taken however sure it is
    looks = [(WEIGHTS["tiny"], token.spellings())]
    readings = weighed(looks, numeric=numeric)
    for taken, (image, size, stretch) in enumerate(further):
        if taken >= owed and readings and _is_sure(*readings[0], looks=taken + 1):
            break
        looks.append((WEIGHTS[size], look_at(image, size, stretch=stretch).spellings()))
        readings = weighed(looks, numeric=numeric)
    (text, confidence), *others = readings or [(token.text, 0.0)]
    rivals = [Rival(other, "ppocr", chance) for other, chance in others if chance >= _LEAST_RIVAL and is_numeral(other)]
    return Found(text, rect, confidence, tuple(rivals[:_MOST_RIVALS]), handwritten)
