"""Words that look like numbers, and the figures made of them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from flueprint.model.numbers import parse_number
from flueprint.model.patterns import Sieved
from flueprint.model.readings import NOT_DETECTED, Figure
from flueprint.model.units import Unit
from flueprint.model.words import Rival, Word, enclose

# Letters that can stand for one digit only, when they stand among digits.
_SURE_DIGITS = str.maketrans("OoIl", "0011")
_DATE_OR_TIME = re.compile(r"\d[:/]\w|\d-\d|\d\.\d+\.\d{2}$")
NOT_DETECTED_WORD = r"N\.?D\.?|N/D|BDL|BLD|BQL|BLQ|BRL|<\s?(?:M?DL|LO[DQ]|RL)"
_NOT_DETECTED = re.compile(rf"\(?(?:{NOT_DETECTED_WORD}|nd|bdl)\)?(?:[,\s]*\(?<?(?P<limit>[\d.][^()]*)\)?)?[*.,;]?")
# "at 68°F and 29.92 in. Hg", in any order and system of units.
_TEMPERATURE = r"(?:(?:60|68|70|77|32|20|21|21\.1|25|0) ?(?:°|deg\w*\.?|o)? ?[FC]\b\.?|(?:273|293) ?K\b)"
_PRESSURE = r"(?:29\.92|760|14\.7|101\.3) ?(?:in\w*\.?|mm|\"|psia?|kPa)? ?(?:(?:of )?(?:hg|mercury)\b\.?)?"
STANDARD_CONDITIONS = Sieved(
    rf"(?=\d)(?<![\d.])(?:{_TEMPERATURE}\W{{0,5}}(?:and )?{_PRESSURE}|{_PRESSURE}\W{{0,5}}(?:and )?{_TEMPERATURE}"
    rf"|(?:(?<=\bat )|(?<=@ )|(?<=[@(])){_TEMPERATURE})",
    re.I,
)
_LOCANTS = re.compile(r"\d(?:,\d'?)+")  # of a chemical's name: 2,3,7,8
_BRACKETED = re.compile(r"<\s*(.*\d)\s*>|[(\[]\s*(.*\d)\s*[)\]]")


@lru_cache(maxsize=20_000)
def clean_number(text: str) -> str:
    """The text without the brackets, stray marks and footnote signs around it. No doubtful digit is guessed.

    `ND(0.5)` becomes `<0.5`, and any word for a bare non-detect `ND`.
    """
    if not_detected := _NOT_DETECTED.fullmatch(text):
        return f"<{not_detected['limit'].rstrip('.,;*')}" if not_detected["limit"] else NOT_DETECTED
    text = text.strip().lstrip("'‘’`\"|_*:;,=").rstrip("'‘’`\"|_*†‡:;,")
    text = re.sub(r"(?<=\d)[€£](?=[-+]\d)", "E", text)
    if bracketed := _BRACKETED.fullmatch(text):
        text = bracketed[1] or bracketed[2]
    elif text.count("(") + text.count(")") == 1:
        text = text.removeprefix("(").rstrip(".").removesuffix(")")
    if text.count(".") > 1:
        text = text.rstrip(".")
    if text.count(".") > 1:
        text = text.lstrip(".")
    settled = text.translate(_SURE_DIGITS)
    digits = sum(character.isdigit() for character in text)
    letters = sum(character.isalpha() for character in text)
    if letters and digits > letters and text[-1] not in "Il" and parse_number(settled):
        return settled
    return text


@lru_cache(maxsize=20_000)
def looks_numeric(text: str) -> bool:
    """A number, or a garbled one (`4002k`, `26.h.9760`); not a date, a time, a formula or a code."""
    text = clean_number(text)
    if parse_number(text) or parse_number(text.replace(" ", ".")):
        return True
    digits = sum(character.isdigit() for character in text)
    if _LOCANTS.fullmatch(text) and text.count(",") > 1:
        return False
    if _DATE_OR_TIME.search(text) or re.search(r"[()\[\]=*/#^%]|.-", text) or re.match(r"[A-Za-z]+\d+$|H2\W?0", text):
        return False
    return digits >= 2 and digits >= 0.6 * len(text.replace(".", "").replace(",", ""))


def is_not_detected(text: str) -> bool:
    """Whether it is ND or BDL, with or without a limit."""
    return text[0] in "NBnb<(" and bool(_NOT_DETECTED.fullmatch(text))


def figure_of(words: Sequence[Word], page: int, unit: Unit) -> Figure:
    """One number, from the word or words that it was read as."""
    first = words[0]
    if len(words) == 1:
        rivals = tuple([Rival(clean_number(text), engine, confidence) for text, engine, confidence in first.rivals])
        marks = (first.confidence, rivals, first.handwritten, first.poor_print)
        return Figure(clean_number(first.text), unit, page, first.box, first.engine, *marks)
    return Figure(
        text=clean_number("".join(word.text for word in words)),
        unit=unit,
        page=page,
        box=enclose(word.box for word in words),
        engine=first.engine,
        confidence=min(word.confidence for word in words),
        handwritten=any(word.handwritten for word in words),
        poor_print=any(word.poor_print for word in words),
    )
