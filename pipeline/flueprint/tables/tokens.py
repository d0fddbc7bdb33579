"""A line to a row of tokens: values with their units and footnote marks, dates and times, and words."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from flueprint.model.patterns import Sieved
from flueprint.model.words import EXACT_ENGINES, Box
from flueprint.tables.cells import Line
from flueprint.tables.figures import STANDARD_CONDITIONS, is_not_detected, looks_numeric
from flueprint.tables.rows import Row, Token, cells_of, spanned, text_of
from flueprint.tables.table import Hints
from flueprint.tables.tidying import pieces_of
from flueprint.tables.values import NUMBERS_A_NAME, is_value

_MONTH = (
    r"(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:t|tember)?|Oct(?:ober)?"
    r"|Nov(?:ember)?|Dec(?:ember)?)\b\.?"
)
_CLOCK = r"(?:[012]?\d:[0-5SO][\dSO](?::\d\d)?(?: ?[ap]\.?m\b\.?)?|[012]\d[0-5]\d)"
WHEN = re.compile(
    rf"(?<![\w.,])(?=[\d(ADFJMNOS])"
    rf"(?:\d\d?[-/]\d\d?(?:-\d\d?)?[-/](?:\d\d){{1,2}}|\d{{4}}-\d\d-\d\d|{_CLOCK} ?(?:to|-) ?{_CLOCK}"
    rf"|[012]?\d:[0-5]\d(?::\d\d)?|{_MONTH} \d\d?(?:(?:-| and | through | to |, )\d\d?){{0,3}}(?:,? (?:19|20)\d\d)?"
    rf"|(?:\d\d?[ -])?{_MONTH},? (?:19|20)\d\d|\d\d?-{_MONTH}(?:-\d\d+)?|\(?(?:19[5-9]|20[0-3])\d\)(?<!\(\d{{5}}))"
    r"(?![\w]|[.,]\d)",
    re.I,
)
_MAY_BE_WHEN = Sieved(rf"{_MONTH}|[-/:)]|to", re.I)
_MAY_HOLD_VALUE = re.compile(r"\d|N\.?D|[BL][DO][LQD]|DL")
_FOLIO = re.compile(r"- ?\d{1,3} ?-")
_BLANK = re.compile(r"[-–—]+|n/?a|n\.a\.|n/?[mr]|void|\*{2,}|none", re.I)
_MARK = re.compile(r"\([a-h1-9]\)|[a-hJU]|\*{1,3}|[†‡]|[a-h]/|\^\w|\(?(?:N\.?D\.?|[BA]DL|DLL|EMPC)\)?")
_OPENS = re.compile(r"[(\[{]")
_BRACKETED = re.compile(r"[(\[{].*[)\]}][.,;]?")
_RULE = re.compile(r"[-=*+~_ ]{8,}|[-=_]{3,7}")
_REMAINS_OF_RULE = re.compile(r"(?=.*[-+])(?:[-+.:]+[14]?|1)(?: (?:[-+.:]+[14]?|1))*")  # once the line is taken out
_PERCENT_LABEL = re.compile(r"(?:%|pct\.?|percent) [^:]+:", re.I)  # the next label of a form, and not a unit
_SCALE = re.compile(r"1,?000|10(?:\^|\*\*|E)\+?\d")
_DITTOS = frozenset({'"', "do.", "Do."})
_LONGEST_SIGNAL = 4  # letters in a word that stands for a value or a blank: BDL, none
LONGEST_UNIT = 9  # words
_UNDERLINE_REACH = 0.2  # inches below a line


def rows_of(lines: Sequence[Line], hints: Hints, rules: Sequence[Box] = (), skipped: Collection[int] = ()) -> list[Row]:
    """A row for each line but typed rules, specks and the `skipped` indexes. `rules` are the page's drawn ones."""
    rows: list[Row] = []
    level = [rule for rule in rules if rule.width > rule.height]
    for index, line in enumerate(lines):
        if _is_rule(line.text) and (len(line.text) > 2 or line.words[0].engine != "text"):
            if rows and rows[-1].index == index - 1:
                rows[-1] = replace(rows[-1], underlines=tuple(word.flat for word in line.words))
        elif index not in skipped and (tokens := _tokens(line, hints)) and not _is_speck(tokens):
            below = tuple(rule for rule in level if 0 < rule.y - line.flat.y < _UNDERLINE_REACH)
            rows.append(Row(line, index, tuple(tokens), below))
    return rows


def _is_rule(text: str) -> bool:
    """OCR makes letters of some of a typed rule's strokes."""
    strokes = sum(map(text.count, "=-_")) + (sum(map(text.count, "s2")) if text.count("=") > 5 else 0)
    return bool(_RULE.fullmatch(text) or _REMAINS_OF_RULE.fullmatch(text)) or (
        strokes > 15 and strokes > len(text) / 2 and text.count(" ") < 4
    )


def _is_speck(tokens: Sequence[Token]) -> bool:
    return len(tokens) == 1 and len(tokens[0].text) == 1 and tokens[0].word.engine not in EXACT_ENGINES


def _tokens(line: Line, hints: Hints) -> list[Token]:
    tokens = _with_dittos(pieces_of(line, hints))
    text = text_of(tokens)
    if not _MAY_HOLD_VALUE.search(text) or _FOLIO.fullmatch(text):
        return tokens
    for at, token in enumerate(tokens):
        if len(token.text) <= _LONGEST_SIGNAL or not token.text.isalpha():
            token.kind = "value" if is_value(tokens, at) else "blank" if _is_blank(tokens, at) else "word"
    for found in WHEN.finditer(text) if _MAY_BE_WHEN.may_match(text.lower()) else ():
        for at in spanned(tokens, *found.span()):
            tokens[at].kind = "when"
    _mark_clock_times(tokens)
    for found in STANDARD_CONDITIONS.finditer(text):
        for at in spanned(tokens, *found.span()):
            tokens[at].kind = "word"
    if _is_row_of_heads(tokens, hints):
        return [Token(token.respelt("I").word if token.text == "1" else token.word, token.cell) for token in tokens]
    _mend_equals(tokens)
    _mark_garbled_cells(tokens)
    mark_units(tokens, hints)
    _unmark_parts_of_labels(tokens)
    return _with_twins(tokens) if "=" not in text and _OPENS.search(text) else tokens


def _with_dittos(tokens: list[Token]) -> list[Token]:
    """In place of a label, a ditto mark is as good as a blank. After a label's one figure, each is that figure."""
    if _DITTOS.isdisjoint([token.text for token in tokens]):
        return tokens
    while len(tokens) > 2 and tokens[0].text in _DITTOS and tokens[0].cell != tokens[1].cell:
        tokens = tokens[1:]
    said = [token for token in tokens if token.text not in _DITTOS]
    if 1 < len(said) < len(tokens) and tokens[: len(said)] == said and said[-1].word.engine in EXACT_ENGINES:
        is_one_figure = looks_numeric(said[-1].text) and not looks_numeric(said[-2].text) and said[-1].cell < 4
        return [*said, *(token.respelt(said[-1].text) for token in tokens[len(said) :])] if is_one_figure else tokens
    return tokens


def _mark_clock_times(tokens: Sequence[Token]) -> None:
    """`0905 1010 1118`: the leading zero of one shows what they all are."""
    values = [token for token in tokens if token.is_value]
    texts = [token.text for token in values]
    if len(values) > 1 and "0" <= min(texts) < "1" and all(re.fullmatch(_CLOCK, text) for text in texts):
        for token in values:
            token.kind = "when"


def _is_blank(tokens: Sequence[Token], at: int) -> bool:
    alone = at == 0 or tokens[at - 1].cell != tokens[at].cell or tokens[at - 1].kind in ("value", "blank")
    return alone and at > 0 and bool(_BLANK.fullmatch(tokens[at].text))


def _is_row_of_heads(tokens: Sequence[Token], hints: Hints) -> bool:
    """A line of a table's head. Its few whole numbers are a year, or letters and % signs that OCR took for digits."""
    values = sum(token.is_value for token in tokens)
    if not values or len(tokens) <= 3:
        return False
    if any("." in token.text[:-1] or token.kind == "when" for token in tokens if token.kind != "word"):
        return False
    cells = [[token.text for token in cell] for cell in cells_of(tokens)]
    many_words = len(cells) >= 6 * values and tokens[0].word.engine != "text" and not tokens[0].is_value
    many_words = many_words and not any(token.text[-1] in ":=" for token in tokens)
    return many_words or (
        len(cells) > 2 and sum(hints.unit_length(cell) == len(cell) for cell in cells) >= max(3, 2 * values)
    )


def _mend_equals(tokens: list[Token]) -> None:
    """In a form, an equals sign that stands in a column of its own is read as 1, 11 or H."""
    values = [at for at, token in enumerate(tokens) if token.is_value]
    figures = [at for at in values if "." in tokens[at].text or len(tokens[at].text) > 2]
    if len(figures) != 1 or figures[0] < 3 or len(values) > 3 or values[0] < figures[0] - 1:
        return
    label, sign, figure = tokens[figures[0] - 2 : figures[0] + 1]
    apart = label.cell != sign.cell != figure.cell
    if apart and sign.text in ("1", "11", "H") and not NUMBERS_A_NAME.search(label.text):
        tokens[figures[0] - 1] = Token(replace(sign.word, text="="), sign.cell)


def _mark_garbled_cells(tokens: Sequence[Token]) -> None:
    """Digits and stray marks in a cell of their own between two values are one too."""
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        between = before.is_value and after.is_value and before.cell != token.cell != after.cell
        if between and token.kind == "word" and 2 * sum(map(str.isdigit, token.text)) > len(token.text) > 2:
            token.kind = "value"


def mark_units(tokens: Sequence[Token], hints: Hints, *, in_prose: bool = False) -> None:
    """Gives each value the mark and the unit that follow it. In prose a unit may run on to the next line."""
    for at, token in enumerate(tokens):
        if not token.is_value:
            continue
        start = at + 1
        if start == len(tokens) or (tokens[start].is_value and tokens[start].text[0] in ".023456789"):
            continue
        if not in_prose and _is_mark(tokens, start, hints):
            token.mark, tokens[start].kind = tokens[start].text, "suffix"
            start += 1
        following = list(tokens[start : start + LONGEST_UNIT])
        if not in_prose:
            following = [other for other in following if other.cell == following[0].cell]
        if not following or (following[0].is_value and not following[0].text.startswith(("1000", "1,000"))):
            continue
        if following[0].cell != token.cell and _PERCENT_LABEL.match(text_of(following)):
            continue
        unit = following[: hints.unit_length([other.text for other in following])]
        if unit and not unit[-1].text.endswith(":"):
            token.unit = text_of(unit)
            for other in unit:
                other.kind = "suffix"


def _is_mark(tokens: Sequence[Token], at: int, hints: Hints) -> bool:
    mark, value = tokens[at], tokens[at - 1]
    if mark.cell != value.cell or not _MARK.fullmatch(mark.text) or is_not_detected(value.text):
        return False
    if is_not_detected(mark.text):  # in a single-spaced row it is a cell of its own
        return tokens[0].cell != mark.cell
    last_in_cell = at + 1 == len(tokens) or tokens[at + 1].cell != mark.cell
    return len(mark.text) > 1 or (last_in_cell and not hints.unit_length([mark.text]))


def _unmark_parts_of_labels(tokens: Sequence[Token]) -> None:
    """Where a row has figures that stand clear, a number amid the words before them belongs to those words."""
    if len(tokens) > 2 and re.fullmatch(r"\d\d?\*?", tokens[0].text) and not tokens[0].unit:
        counted = tokens[1].kind == "when" or sum(bool(token.unit) for token in tokens) > 1
        if counted:
            tokens[0].kind, tokens[0].cell = "word", 0  # the row's number
    if any(token.text[-1] in "=:" and token is not tokens[-1] for token in tokens):
        return
    cells = cells_of(tokens)
    if len(cells) == len(tokens):
        return
    last_clear = max((at for at, cell in enumerate(cells) if cell[0].is_value and at), default=0)
    for cell in cells[:last_clear]:
        if cell[0].is_value and all(token.kind != "word" for token in cell) and not _is_scale(cell, tokens):
            continue
        for at, token in enumerate(cell):
            runs_into_column = all(other.kind != "word" for other in cell[at:]) and _is_figure(token)
            if (
                token.is_value
                and not runs_into_column
                and not (at == 0 and cell is not cells[0] and not _is_scale(cell, tokens))
            ):
                _unmark(cell, at)
    with_unit = next((at for at, token in enumerate(tokens) if token.unit), 0)
    for at, token in enumerate(tokens[:with_unit]):
        between = at > 0 and tokens[at - 1].kind == "word" and at + 1 == with_unit
        if (
            between
            and token.is_value
            and re.fullmatch(r"\d{1,3}[A-I]?", token.text)
            and tokens[at + 1].cell == token.cell
        ):
            _unmark(tokens, at)  # `CO 10 1.17 lb/hr`


def _is_scale(cell: Sequence[Token], tokens: Sequence[Token]) -> bool:
    """`1000 acfm` in a column of units."""
    return bool(_SCALE.fullmatch(cell[0].text)) and len(cell) > 1 and sum(bool(token.unit) for token in tokens) < 2


def _is_figure(token: Token) -> bool:
    return not re.fullmatch(r"\(?(?:\d\d?|2\.5|1,?0+|10\^\d)\W?", token.text) and not _BRACKETED.fullmatch(token.text)


def _unmark(tokens: Sequence[Token], at: int) -> None:
    tokens[at].kind, tokens[at].unit = "word", ""
    for token in tokens[at + 1 :]:
        if token.kind != "suffix":
            break
        token.kind = "word"


def _with_twins(tokens: list[Token]) -> list[Token]:
    kept: list[Token] = []
    for token in tokens:
        last = kept[-1] if kept else None
        twinned = last is not None and last.is_value and token.is_value and last.cell == token.cell and not last.twin
        if last and twinned and _BRACKETED.fullmatch(token.text) and not _BRACKETED.fullmatch(last.text):
            last.twin, last.unit = token, last.unit or token.unit
        else:
            kept.append(token)
    return kept
