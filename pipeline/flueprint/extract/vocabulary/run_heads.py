"""The line of a table's head that names its runs."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import mode

from rapidfuzz import fuzz

from flueprint.extract.vocabulary.runs import (
    AVERAGE_WORD,
    CODE,
    NAMED_RUN,
    ORDINALS,
    RUN_LABEL,
    RUN_WORD,
    run_family,
    run_name,
    run_number,
    says_run,
)
from flueprint.extract.vocabulary.spelling import fold
from flueprint.model.words import EXACT_ENGINES
from flueprint.tables.rows import Row, Token, spanned, text_of
from flueprint.tables.table import Name

_BARE_NAME = re.compile(rf"#?\s*({CODE}|[1-9]0\d|I{{1,3}}|IV|l)[.:*]{{0,2}}(?: ?\(?[a-e]\)?)?")
_PLACE_AND_NUMBER = re.compile(r"((?:in|out)let)[\s#-]*(\d{1,2})|(\d{1,2})[\s-]*\(?((?:in|out)let)\)?", re.I)
_ORDINAL = re.compile(rf"(?:(\d)(?:st|nd|rd|th)|({'|'.join(ORDINALS)}))(?: (?:run|test))?", re.I)
_REMARK = re.compile(r"(?<=\d) ?(?:\([A-Za-z][A-Za-z .-]+\)|(?i:void(?:ed)?|retest|rerun|repeat))$")
_SPECK_BY_HYPHEN = re.compile(r"(?<=[A-Z])(?:[.,'`]-|-[.,'`])(?=\d)")
_DATE = re.compile(r"\d{1,2}[-/]\d{1,2}[-/]\d{2,4}")
_FORMULA = re.compile(r"[CSN]?[O0]2|S[O0]3|N2|NH3|CH4|CL2|PM-?(?:10|25)|FT[23]|IN2|M[23]|NM3")
_STUB_HEADS = tuple(
    map(fold, ("unit", "description", "parameter", "item", "quantity", "variable", "symbol", "pollutant", "compound"))
)
_LONGEST_SKIP = 4
_GARBLED_LABEL = 70  # how like "run number" it must be, of 100

_Found = list[tuple[Sequence[Token], str]]  # the words of each name, and the name


def run_columns(row: Row, above: Row | None) -> list[Name]:
    """The runs that a row heads, left to right; none unless it names two, or one and an average."""
    if len(row.tokens) < 2 or any("." in token.text[:-1] and len(token.text) > 2 for token in row.values):
        return []
    found = _of_one_family(_in_sequence(_named(row) or _bare(row, above)))
    if len(found) + any(AVERAGE_WORD.fullmatch(token.text) for token in row.tokens) < 2:
        return []
    return [Name(tokens, f"{_place(text_of(tokens))}Run {name}") for tokens, name in found]


def bare_name(text: str) -> str:
    """The run that a cell names, if it holds nothing else: `2`, `#2`, `S-M5-2`, `2nd`."""
    text = _SPECK_BY_HYPHEN.sub("-", _REMARK.sub("", text))
    text = text.upper() if re.fullmatch(r"[cosuvwxz]-\d\d?", text) else text  # these look alike in both cases
    if _DATE.fullmatch(text) or (_FORMULA.fullmatch(text) and text != "02"):
        return ""
    if found := _BARE_NAME.fullmatch(text.removeprefix("No. ").strip(" -?'`,")):
        return run_name(found[1])
    if found := _PLACE_AND_NUMBER.fullmatch(text):
        return found[2] or found[3]
    if found := _ORDINAL.fullmatch(text):
        return run_name(found[1] or found[2])
    return ""


def _place(text: str) -> str:
    found = _PLACE_AND_NUMBER.fullmatch(text)
    return f"{found[1] or found[4]} " if found else ""


def _in_sequence(found: _Found) -> _Found:
    """`7 2 3` is 1 2 3 misread. Runs may be skipped, so a name changes only where it breaks the order or leaps."""
    if len(found) < 3 or not all(name.isdecimal() for _, name in found):
        return found
    numbers = [int(name) for _, name in found]
    starts = [number - at for at, number in enumerate(numbers)]
    start = mode(starts)
    disordered = any(not 0 < after - before <= _LONGEST_SKIP for before, after in pairwise(numbers))
    if disordered and starts.count(start) == len(starts) - 1 and start >= 1 and len(set(numbers)) == len(numbers):
        return [(tokens, str(start + at)) for at, (tokens, _) in enumerate(found)]
    if len(set(numbers)) == len(numbers) and found[0][0][0].word.engine not in EXACT_ENGINES:
        around = zip(numbers, numbers[1:], numbers[2:], strict=False)
        leaps = {at for at, (before, own, after) in enumerate(around, 1) if before < after and not before < own < after}
        return [name for at, name in enumerate(found) if at not in leaps]  # such a column is left without a run
    return found


def _of_one_family(found: _Found) -> _Found:
    """On a scan, `H-1 8-2 H-3` is H-1 H-2 H-3."""
    families = [run_family(name) for _, name in found]
    if len(found) < 3 or found[0][0][0].word.engine in EXACT_ENGINES:
        return found
    usual, numbers = mode(families), [run_number(name) or 0 for _, name in found]
    in_order = numbers == list(range(numbers[0], numbers[0] + len(found)))
    if not in_order or families.count(usual) != len(found) - 1 or len(set(map(len, families))) > 1:
        return found
    return [(tokens, name.replace(family, usual, 1)) for (tokens, name), family in zip(found, families, strict=True)]


def _named(row: Row) -> _Found:
    """`Run 1  Run 2  Run 3`, with little else after the first."""
    names = list(NAMED_RUN.finditer(row.text))
    names = [found for found in names if says_run(found)] or names  # in "Test 2  Run 1  Run 2"
    places = [spanned(row.tokens, found.start(), found.end()) for found in names]
    if not names or (len(names) == 1 and _labels_the_row(row, places[0])):
        return []
    used = {at for place in places for at in place}
    rest = [token for at, token in enumerate(row.tokens) if at > places[0][0] and at not in used]
    listed = len(row.cells) < 3 and re.search(r"\b(?:and|to|through)\b|&", text_of(rest))
    if sum(token.is_value for token in rest) > (len(names) > 1) or len(rest) > 6 + 2 * len(names) or listed:
        return []
    named = zip(names, places, strict=True)
    return _with_garbled_first(row, [([row.tokens[at] for at in own], run_name(n["name"])) for n, own in named])


def _with_garbled_first(row: Row, found: _Found) -> _Found:
    """`Run f  Run 2  Run 3`."""
    start = row.tokens.index(found[0][0][0])
    before = row.tokens[max(0, start - 2) : start]
    garbled = len(before) == 2 and before[0].text == row.tokens[start].text and len(before[1].text) < 3
    return [(before, "1"), *found] if garbled and found[0][1] == "2" else found


def _labels_the_row(row: Row, place: list[int]) -> bool:
    """`Run No.` stands once, and the names after it."""
    following = text_of(row.tokens[place[-1] + 1 : place[-1] + 2])
    return bool(bare_name(following)) or (len(row.cells) > 2 and len({row.tokens[at].cell for at in place}) > 1)


def _bare(row: Row, above: Row | None) -> _Found:
    """`1  2  3` or `S-M5-1  S-M5-2`, after a label such as `Run No.`, under one, or plainly in series."""
    if not re.search(r"\d|\bI|(?i:first)", row.text):
        return _lettered(row)
    cells: Sequence[Sequence[Token]] = row.cells
    if any(_BARE_NAME.fullmatch(a.text) and _BARE_NAME.fullmatch(b.text) for cell in cells for a, b in pairwise(cell)):
        cells = [[token] for token in row.tokens]
    texts = list(map(text_of, cells))
    if row.tokens[0].word.engine not in EXACT_ENGINES and sum(text[0] == "." for text in texts) == 1:
        texts = [text.removeprefix(".") for text in texts]  # a speck
    named: _Found = [(cell, name) for cell, text in zip(cells, texts, strict=True) if (name := bare_name(text))]
    if not named:
        return _lettered(row)
    first = row.tokens.index(named[0][0][0])
    label = text_of(row.tokens[:first])
    announced = bool(
        RUN_LABEL.search(label) or re.search(r"(?i)\b(?:run|test|sample)s? (?:no|num|#|i\.?d|code|desig|name)", label)
    )
    announced = announced or fuzz.ratio(fold(label), fold("run number")) >= _GARBLED_LABEL
    used = {token for cell, _ in named for token in cell}
    if any(token.is_value and token not in used for token in row.tokens[first:]) or re.search(
        r"(?i)\b(?:of|per) (?:run|test)", label
    ):
        return []
    averaged = any(AVERAGE_WORD.fullmatch(token.text) for token in row.tokens[first:])
    names = [name for _, name in named]
    in_series = _in_series([run_number(name) or 0 for name in names])
    if announced:
        return named if len(set(names)) == len(names) or in_series else []
    spoken_above = above is not None and bool(re.search(rf"(?i)\b{RUN_WORD}s?\b", above.text)) and not above.values
    coded = not any(name.isdecimal() for name in names)
    only_heads = not label or fold(label).removesuffix("s").endswith(_STUB_HEADS)
    return named if in_series and (spoken_above or coded or averaged or (only_heads and names[0] == "1")) else []


def _lettered(row: Row) -> _Found:
    """`Run  A  B  C`."""
    letters = [token for token in row.tokens if re.fullmatch("[A-F]", token.text)]
    announced = letters and RUN_LABEL.search(text_of(row.tokens[: row.tokens.index(letters[0])]))
    in_order = "ABCDEF".startswith("".join(token.text for token in letters))
    return [([token], token.text) for token in letters] if announced and in_order else []


def _in_series(numbers: Sequence[int]) -> bool:
    """They count up, perhaps past a voided run, and may start again."""
    steps = [after - before for before, after in pairwise(numbers)]
    return 1 in steps and all(
        0 < step <= 2 or after == numbers[0] for step, after in zip(steps, numbers[1:], strict=True)
    )
