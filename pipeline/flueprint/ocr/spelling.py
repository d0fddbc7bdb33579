"""Labels in which the models confuse like shapes: 0 for O, 8 for s, I for l, 9 for g, 8 or X for %."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from flueprint.ocr.found import Found
from flueprint.ocr.neighbours import Neighbours

_FORMULA = re.compile(
    r"(?<![A-Za-z\d])(?P<percent>[Xx8](?=[CHN])|[Xx](?=[O0]))?"
    r"(?P<gas>[CS][O0]2|C[O0]|H2[O0]|N2|N[O0][2x]|(?<=[%Xx])[O0]2)(?![A-Za-z\d]|[-.]\d)"
)
_DIGIT_IN_WORD = re.compile(
    r"(?<=[a-z]{2})[018](?=[a-z]{2})|(?<=[A-Za-z][a-z])8(?=[a-z])|(?<=[a-z]{4})8+\b|(?<=/)8(?=ec)"
)
_AS_LETTERS = str.maketrans("018", "ois")
_SMALL = str.maketrans("COSUVWXZ", "cosuvwxz")
_GAS = re.compile(r"%?(CO2?|O2|N2|H2O),?")
_IN_A_WORD = (
    (re.compile(r"^0(?=[a-z]{5})"), "O"),
    (re.compile(r"^l(?=[dgmnrst][a-z]{3})"), "I"),  # no word begins so
    (re.compile(r"^O(?=ua(?:l|nt|r))"), "Q"),
    (re.compile(r"(?<![\w.])[I1](?=bs?\b)"), "l"),
    (re.compile(r"(?<![\w.])[1lI]6(?=/[A-Za-z])"), "lb"),
    (re.compile(r"\bd(?:se|ec)[fl](?=m?\b)|\bdscl\b|\bdscfi(?=m)"), "dscf"),
    (re.compile(r"\b[ft]b(?=/[a-z]{2})|\b[Il]h(?=/hr)"), "lb"),
    (re.compile(r"\bHC[1I]\b"), "HCl"),
    (re.compile(r"\b([Dd]?[Ss][Cc]|AC(?=.M)|(?<=/)AC)[EP](?=[MH]?\b)"), r"\1F"),
)
# What a word must be, given the word before it: that word, this one, and the part to put right.
_AFTER_A_WORD = (
    (re.compile(r".*%|percent|oxygen,?", re.I), re.compile(r"02\W*"), "0", "O"),
    (re.compile(r"dioxide", re.I), re.compile(r"\(502\)\W?"), "50", "SO"),
)
_THIN_STROKES = tuple("Ilfijt!|[]")
_OVER, _UNDER = re.compile(r"\(?(lbs?|tons?|gr|mg|kg|ft)", re.I), re.compile(r"(hr|ton|sec|min|ds[ce][fm])\W*", re.I)


def respelt(words: Sequence[Found], neighbours: Neighbours) -> list[Found]:
    spelt = [word if (text := _label(word.text)) == word.text else word._replace(text=text) for word in words]
    has_equations = bool({"(8)", "(10)"} & {word.text for word in spelt})  # otherwise a (9) is grams
    for index, word in enumerate(spelt):
        if word.text.isalpha() and len(word.text) > 1:
            continue
        text = word.text
        before = spelt[index - 1].text if index and _is_next_word(spelt[index - 1], word) else ""
        if text in ("02", "02,"):  # a number, unless it is listed with other gases
            around = (*neighbours.row(index), *neighbours.column(index))
            text = text.replace("0", "O") if any(_GAS.fullmatch(spelt[at].text) for at in around) else text
        elif text == "(9)" and before[:1].isalpha() and not has_equations:
            text = "(g)"
        elif text in _THIN_STROKES and before.isalpha() and _opens_a_count(index, spelt, neighbours):
            text = "1"
        for earlier, own, wrong, right in _AFTER_A_WORD:
            text = text.replace(wrong, right) if own.fullmatch(text) and earlier.fullmatch(before) else text
        if text != word.text:
            spelt[index] = word._replace(text=text, rivals=())
    for index, (word, after) in enumerate(pairwise(spelt)):
        if word.text == "8" and _GAS.fullmatch(after.text) and _is_next_word(word, after):
            spelt[index] = word._replace(text="%", rivals=())
    return spelt


def _opens_a_count(index: int, words: Sequence[Found], neighbours: Neighbours) -> bool:
    """As in "Run l   Run 2"."""
    later = [words[at].text for at in neighbours.row(index) if words[at].rect.x0 > words[index].rect.x0]
    return later[:2] == [words[index - 1].text, "2"]


def with_slashes(words: Sequence[Found]) -> list[Found]:
    """The thin stroke of "lb/hr" is the first thing to fade."""
    joined: list[Found] = []
    for word in words:
        if (
            joined
            and _UNDER.fullmatch(word.text)
            and _OVER.fullmatch(joined[-1].text)
            and _is_next_word(joined[-1], word)
        ):
            over = joined.pop()
            joined.append(over._replace(text=f"{over.text}/{word.text}", rect=over.rect.joined(word.rect)))
        else:
            joined.append(word)
    return joined


def _is_next_word(word: Found, after: Found) -> bool:
    return word.rect.grown(2 * word.rect.height, 0).overlaps(after.rect) and word.rect.x0 < after.rect.x0


@lru_cache(maxsize=4096)
def _label(text: str) -> str:
    for wrong, right in _IN_A_WORD:
        text = wrong.sub(right, text)
    text = re.sub(r"[A-Za-z]{3,}", _even_case, text)
    text = _DIGIT_IN_WORD.sub(lambda digits: digits[0].translate(_AS_LETTERS), text)
    return _FORMULA.sub(_formula, text)


def _even_case(word: re.Match[str]) -> str:
    """A capital amid small letters is a small one, if both have the same shape."""
    evened = word[0][1:].translate(_SMALL)
    is_small = sum(map(str.islower, word[0])) >= max(3, len(word[0]) / 2) or (
        evened.islower() and bool(re.search("[abd-kmnp-rty]", word[0]))
    )
    return word[0][0] + evened if is_small else word[0]


def _formula(match: re.Match[str]) -> str:
    return ("%" if match["percent"] else "") + match["gas"].replace("0", "O")
