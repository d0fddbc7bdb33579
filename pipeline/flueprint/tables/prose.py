"""Tells running prose from the rows of tables and forms, and cuts it into sentences."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from flueprint.tables.rows import Row, Token, is_title, lines_apart

_FUNCTION_WORD = re.compile(
    r"\b(?:the|this|that|which|these|it|its|we|our|your|an?|and|of|to|for|with|during|than|while)\b", re.I
)
_VERB = re.compile(
    r"\b(?:was|were|is|are|be|been|has|have|had|averaged|shall|will|ranged|produced|ran|came|went|comes|emitted"
    r"|operated|showed|shows?|found(?! ?[(,:=]|$)|gave|allows?|limits|yielded|exceeded|measure[ds](?= \d)|totall?ed)\b",
    re.I,
)
_ABBREVIATION = re.compile(
    r"(?:nos?|in|lbs?|gr|cu|ft|hr|mrs?|ms|dr|st|co|inc|corp|approx|avg|std|vs|fig|[a-z](?:\.[a-z])*)\.", re.I
)
_BLANK_LINE = 1.7  # times the spacing of the lines above
_WIDEST_SPACE = 4  # characters; a typist leaves two after a full stop, and a justified line a little more
_LINE_SPACING = 3.2  # text heights between the centres of two lines of one paragraph, double spacing included


def paragraphs(rows: Sequence[Row]) -> list[list[Row]]:
    """Each paragraph grows from a line that is surely prose, over the lines that it runs on to."""
    prose = [_surely_prose(row) for row in rows]
    for at in range(1, len(rows)):
        is_set_off = at > 1 and prose[at - 2] and _widens(*rows[at - 2 : at + 1])
        prose[at] = prose[at] or (prose[at - 1] and not is_set_off and _runs_on(rows[at - 1], rows[at]))
    for at in range(len(rows) - 2, -1, -1):
        may_lead = len(rows[at].tokens) >= 6 and not _ends_in_values(rows[at]) and " = " not in rows[at].text
        prose[at] = prose[at] or (prose[at + 1] and may_lead and _runs_on(rows[at], rows[at + 1]))
    found: list[list[Row]] = []
    for at, row in enumerate(rows):
        if prose[at] and at and prose[at - 1] and _close_below(rows[at - 1], row):
            found[-1].append(row)
        elif prose[at]:
            found.append([row])
    return found


def sentences(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    sentence: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        sentence.append(token)
        stop = token.ends_sentence and (token.kind == "suffix" or not _ABBREVIATION.fullmatch(token.text.lstrip("(")))
        if following is None or (stop and following.text.lstrip("(")[:1].isupper() and following.kind != "suffix"):
            yield sentence
            sentence = []


def reads_as_sentence(text: str) -> bool:
    return bool(_VERB.search(text)) and bool(_FUNCTION_WORD.search(text))


def _ends_in_values(row: Row) -> bool:
    """As a table's row does. In a list they have commas between them."""
    return len(row.values) > 1 and all(token.is_value and token.text[-1] != "," for token in row.tokens[-2:])


def _surely_prose(row: Row) -> bool:
    words = len(row.tokens) - len(row.values)
    verb = _VERB.search(row.text)
    titles = is_title(row.text) and (verb is None or verb[0].istitle())
    if words < 4 or " = " in row.text or titles or _ends_in_values(row):
        return False
    function_words = len(_FUNCTION_WORD.findall(row.text))
    if words >= 12 and function_words >= 3:
        return _evenly_spaced(row)
    finished = row.text.endswith(".") and not (verb and verb[0].lower() in ("produced", "emitted", "limits", "found"))
    return bool(verb) and ((function_words >= 1 and words > 4) or finished) and _evenly_spaced(row)


def _evenly_spaced(row: Row) -> bool:
    """But for the space between two sentences, and that after a paragraph's number or catchword."""
    widest = _WIDEST_SPACE * row.pitch
    numbered = bool(re.fullmatch(r"\(?\w{1,2}[.)]|[-*•o]|[A-Z]+:", row.tokens[0].text))
    return all(
        right.flat.x0 - left.flat.x1 <= widest or (left.ends_sentence and right.text.istitle())
        for left, right in pairwise(row.tokens[numbered:])
    )


def _close_below(upper: Row, lower: Row) -> bool:
    return lines_apart(upper, lower) < (2.2 if upper.text.endswith((".", ":")) else _LINE_SPACING)


def _widens(first: Row, second: Row, third: Row) -> bool:
    """Whether a blank line follows two that are set close, as it does a paragraph whose last full stop is lost."""
    top, middle, foot = (row.line.flat.y for row in (first, second, third))
    return foot - middle > _BLANK_LINE * (middle - top)


def _runs_on(upper: Row, lower: Row) -> bool:
    if not (_close_below(upper, lower) and _evenly_spaced(upper) and _evenly_spaced(lower)) or " = " in lower.text:
        return False
    above, below = upper.line.flat, lower.line.flat
    full = above.width > 0.7 * below.width and abs(above.x0 - below.x0) < 0.15 * above.width
    tabular = len(lower.values) > 1 and all(token.is_value for token in lower.tokens[-2:]) and lower.text[-1] != "."
    ended = upper.text.endswith(":") or (upper.text.endswith(".") and len(lower.tokens) < 5)
    return full and not ended and not tabular
