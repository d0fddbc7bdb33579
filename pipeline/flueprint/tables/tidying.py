"""Cuts a line's words where print ran them together, and joins the numbers that print or OCR took apart."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from flueprint.model.numbers import parse_number
from flueprint.model.words import EXACT_ENGINES, Rival, Word
from flueprint.tables.cells import Line
from flueprint.tables.figures import NOT_DETECTED_WORD, clean_number
from flueprint.tables.rows import Token, cells_of, slice_word, spanned, text_of
from flueprint.tables.table import Hints

_JOINTS = re.compile(
    r"(\.{3,}|-{3,}|_+|=|(?<=[A-Za-z)]):(?=[-.\d])|(?<=\d)\(<?[\d.,]{3,12}\)$|(?<=[A-Za-z]{3}\.)(?=\d\.\d)|±|\+/-)"
)
_WHOLE = re.compile(r"[A-Za-z(]+[,.:)]?|\d+(?:\.\d+)?|\.\d+")  # most words and numbers need no cutting
_DIGIT = re.compile(r"\d")
_LEADERS = re.compile(r"\.+|_+|[,'‘’`·]+|-{3,}")
_SPECK_BEFORE_WORD = re.compile(r"[.,'‘’`·](?=\(?[A-Za-z]{2})")
_LEADING_NUMBER = re.compile(r"[(\[]?[<>~]?[-+]?(?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_FOOTNOTED = re.compile(r"([<>]?[\d,]*\.\d+(?:E[-+]\d+)?)(?:[a-fJU]|\(\w\))|([<>]?[\d,]{2,})\([a-f]\)")
_RECIPE = re.compile(r"(?<= )\((?:[^()]|\((?:[^()]|\([^()]{0,40}\)){0,40}\)){1,80}\)")
_ARITHMETIC = re.compile(r"(?:\b[A-Z]|\d) [x×*+-] [A-Z\d(]\w?\b")
_NUMBER = r"\d[\d,]*\.?\d*|\.\d+"
# What is one figure, though it has spaces: 1.2 x 10-5, 1.2 E-05, < 0.01, ND (0.5).
_SPACED_FIGURE = re.compile(
    rf"(?<!\S)(?:(?:{NOT_DETECTED_WORD}),? ?(?=\(|< ?[\d.]))?[(\[]?(?:[<>≤] ?)?(?:{_NUMBER})"
    r"(?: ?[xX×] ?10(?: ?(?:\^|\*\*|E) ?\(?[-+]?| ?\(?[-⁻]|(?=[1-9](?![.,]?\d)))\S{1,3}"
    r"| ?[Ee] ?[-+] ?\d\d?)?[)\]]?[.,;*]?(?!\S)"
)
_MAY_BE_SPACED = re.compile(r"[(<>≤]|[\d.,] ?[xX×Ee]")
_RULING = frozenset("*!:")
_MOST_RUNS = 13


def pieces_of(line: Line, hints: Hints) -> list[Token]:
    """The line's tokens, none of which is yet marked as a value."""
    tokens: list[Token] = []
    cell = 0
    for printed_cell in line.cells:
        cell += 1
        for word in printed_cell.words:
            if word.text.isalpha() or _WHOLE.fullmatch(word.text):
                tokens.append(Token(word, cell))
                continue
            for piece in _cut(word, hints):
                if not _LEADERS.fullmatch(piece.text) or (piece is word and piece.text[0] == "-"):
                    tokens.append(Token(piece, cell))
                    continue
                cell += len(piece.text) > 2  # leaders part a label from its value
                if piece.text == "." and tokens:
                    tokens[-1].stop_follows = True
    tokens = _without_ruling(tokens)
    if "-" in line.text or "==" in line.text:
        _part_at_dashes(tokens)
    if _DIGIT.search(line.text):
        for step in (_without_recipe, _with_joined_figures, _with_joined_signs, _with_lost_points):
            tokens = step(tokens)
    return tokens


def _cut(word: Word, hints: Hints) -> Iterator[Word]:
    """Parts a number from the leaders, sign or unit that it was printed against."""
    if speck := _SPECK_BEFORE_WORD.match(word.text):
        word = slice_word(word, speck.end(), len(word.text))
    start = 0
    for text in _JOINTS.split(word.text):
        end = start + len(text)
        cut = start + _number_length(text, hints)
        if end - start == len(word.text) and cut in (start, end):
            yield word
        else:
            yield from (slice_word(word, a, b) for a, b in ((start, cut), (cut, end)) if a < b)
        start = end


def _number_length(text: str, hints: Hints) -> int:
    """How much of `93.5%`, `0.971b/hr` or `0.0175a` is the number; 0 where it does not come apart."""
    found = _LEADING_NUMBER.match(text)
    if found is None or found.end() == len(text) or parse_number(clean_number(text)):
        return 0
    if footnoted := _FOOTNOTED.fullmatch(text):
        return footnoted.end(footnoted.lastindex or 0) if text[-1] != "b" or len(text) > 4 else 0
    end = found.end()
    if text[end - 1] == "1" and re.match(r"bs?\b", text[end:]):  # the l of lb, read as a digit
        end -= 1
    rest = text[end:]
    if re.fullmatch(r"-(?:inch|foot|ft|minute|min|hour)", rest):  # a 52-inch stack
        return end
    may_be_digit = len(rest.rstrip(".,")) == 1 and rest[0] not in '%F"g'
    return end if rest[0] == "°" or (rest[0] not in "/-" and not may_be_digit and hints.unit_length([rest])) else 0


def _without_ruling(tokens: list[Token]) -> list[Token]:
    """A printer's ruling: `*`, `!` or `:` between the cells."""
    texts = [token.text for token in tokens]
    if _RULING.isdisjoint(texts):
        return tokens
    ruling = {mark for mark in _RULING if texts.count(mark) > 2 and (texts[0] == mark or mark != "*")}
    ruling |= {mark for mark in "!:" if texts[:1] == [mark]}
    rules = 0
    for token in tokens if ruling else ():
        rules += token.text in ruling
        token.cell += rules
    return [token for token in tokens if token.text not in ruling]


def _part_at_dashes(tokens: list[Token]) -> None:
    """`--- Inlet --- --- Outlet ---` is two heads."""
    parted = 0
    for before, token in pairwise(tokens):
        parted += before.text.endswith(("--", "->", "==")) and token.text.startswith(("--", "<-", "=="))
        token.cell += parted


def _without_recipe(tokens: list[Token]) -> list[Token]:
    """A worksheet letters its lines, and says in brackets how each is worked out: `R. Flow (A x F x 60), cfm`."""
    if len(tokens) > 2 and re.fullmatch(r"[A-Z]\.", tokens[0].text) and tokens[1].text[:3].isalpha():
        tokens = tokens[1:]
    text = text_of(tokens)
    found = None if "=" in text else _RECIPE.search(text)
    if not found or not _ARITHMETIC.search(found[0]) or "x 10" in found[0] or found.end() == len(text):
        return tokens
    inside = spanned(tokens, *found.span())
    return [token for at, token in enumerate(tokens) if at not in inside or not inside[0]]


def _with_joined_figures(tokens: list[Token]) -> list[Token]:
    text = text_of(tokens)
    if not _MAY_BE_SPACED.search(text):
        return tokens
    spans = [found.span() for found in _SPACED_FIGURE.finditer(text) if " " in found[0]]
    for span in reversed(spans):
        first, *rest = spanned(tokens, *span)
        # A sign may stand at the left of its column, far from the digits.
        if len({tokens[at].cell for at in (first, *rest)}) == 1 or tokens[first].text in "<≤":
            whole = tokens[first]
            for at in rest:
                whole = whole.joined(tokens[at])
            tokens[first : rest[-1] + 1] = [whole]
    return tokens


def _with_joined_signs(tokens: list[Token]) -> list[Token]:
    """`- 0.42` at the start of a cell, a degree sign read as 0, and an equals sign read as two dashes."""
    if {"0", "-", "0-"}.isdisjoint([token.text for token in tokens]):
        return tokens
    joined: list[Token] = []
    for token in tokens:
        last = joined[-1] if joined and joined[-1].cell == token.cell else None
        starts_cell = len(joined) < 2 or joined[-2].cell != token.cell or joined[-2].text in "=:"
        if last is None or last.text not in "0-":
            joined.append(token)
        elif last.text == "0" and not starts_cell and re.fullmatch(r"[FRC]\W?", token.text):
            joined[-1] = token.respelt(f"°{token.text}")
        elif last.text == token.text == "-" and len(joined) > 1 and not joined[-2].text[0].isdigit():
            joined[-1] = last.respelt("=")
        elif last.text == "-" and starts_cell and len(joined) > 1 and parse_number(token.text):
            joined[-1] = last.joined(token)
        else:
            joined.append(token)
    return joined


def _with_lost_points(tokens: list[Token]) -> list[Token]:
    """In print, `21 69` is one number whose point has faded. It is kept garbled, with the point as a rival."""
    if not tokens or tokens[0].word.engine in EXACT_ENGINES or not re.search(r"\d \d", text_of(tokens)):
        return tokens
    joined: list[Token] = []
    for cell in cells_of(tokens):
        digits = [at for at, token in enumerate(cell) if re.fullmatch(r"-?[\d,]+", token.text)]
        at = digits[0] if digits else 0
        pair = digits[:2] == [at, at + 1] and cell[at + 1].text.isdecimal() and not cell[at].text.endswith(",")
        # A third number is a row of them, unless it is all that is left of a unit.
        alone = all(len(cell[other].text) == 1 or (other == len(cell) - 1 > at + 1 and at > 0) for other in digits[2:])
        named = re.search(r"(?i)\b(?:run|test|no|method|to|at)s?\b|[#@]", text_of(cell[:at]))
        if pair and alone and not named and _is_split(*cell[at : at + 2]):
            whole = cell[at].joined(cell[at + 1], " ")
            rival = Rival(whole.text.replace(" ", "."), whole.word.engine, whole.word.confidence)
            cell[at : at + 2] = [replace(whole, word=replace(whole.word, rivals=(rival,)))]
        joined += cell
    return joined


def _is_split(whole: Token, fraction: Token) -> bool:
    """Not two runs' names, nor the same figure twice."""
    names = whole.text.isdecimal() and len(whole.text + fraction.text) < 5
    return not (names and int(whole.text) + 1 == int(fraction.text) < _MOST_RUNS) and whole.text != fraction.text
