"""Which numbers state something, as opposed to those that name a run, a method, a page or a basis."""

import re
from collections.abc import Sequence

from flueprint.tables.figures import is_not_detected, looks_numeric
from flueprint.tables.rows import ENUMERATOR, Token, text_of

NUMBERS_A_NAME = re.compile(
    r"(?:^|\W)(?:nos?|number|#|methods?|m|table|page|runs?|tests?|figure|pm|rule|section|subpart|appendix|unit|kiln"
    r"|boiler|engine|turbine|furnace|line|condition|train|trap|stage|cfr|part|than|at|@|x)\W*$",
    re.I,
)
_NUMBERED_THING = re.compile(
    r"(?<!of )(?<!per )\b(?:(?:run|test|method|unit) ?(?:no|number|#|id)|page|method|run)[ .:#=]*$", re.I
)
_PERCENT_OF = re.compile(
    r"(?:%|percent|pct\.?)? ?(?:c[o0]2|[o0]2|oxygen|carbon dioxide|excess|ea|(?:of )?(?:full )?load)\b", re.I
)
_ENDS_IN_OPERATOR = re.compile(r"[+×^±]$|^\W*[*/]$|\)[*/]$|\+/-$|\w/$|^per$")
_OPERATOR_FIRST = re.compile(r"\+(?!/-)|[×^]|\* ?[\w(√]|/ ?[\d(]|- [A-Z]\w*\)")


def is_value(tokens: Sequence[Token], at: int) -> bool:
    token = tokens[at]
    before = tokens[at - 1] if at and tokens[at - 1].cell == token.cell else None
    if is_not_detected(token.text):
        return at > 0 and (before is None or not before.is_value or is_not_detected(before.text) or len(tokens) < 9)
    if (token.text[0].isalpha() and token.text[-1].isalpha()) or (at < 2 and _is_garbled_formula(token.text)):
        return False
    if not looks_numeric(token.text.lstrip("([").rstrip(".,;)]") or token.text):
        return False
    if at == 0 and len(tokens) > 1 and _numbers_its_line(tokens):
        return False
    if at and token.text.rstrip("*").isdecimal() and _NUMBERED_THING.search(text_of(tokens[max(0, at - 3) : at])):
        return at + 1 < len(tokens) and looks_numeric(tokens[at + 1].text) and len(token.text) < 4
    after = text_of(other for other in tokens[at + 1 : at + 4] if other.cell == token.cell)
    may_be_name = "." not in token.text[:-1] or "2.5" in token.text
    if may_be_name and _is_reference(tokens, at, after):
        return False
    if (before is not None and _ENDS_IN_OPERATOR.search(before.text)) or _OPERATOR_FIRST.match(after):
        return False
    if not may_be_name:
        return True
    if token.text in ("2", "3") and before and "." in before.text and not after and token.word.engine != "text":
        return False  # all that is left of ft2 or ft3
    if (re.fullmatch(r"\d:", token.text) and after) or (token.text.rstrip("=:,)") == "02" and at + 1 < len(tokens)):
        return False  # an item's number, and O2
    if not re.fullmatch(r"\(?(?:\d{1,3}|2\.5)\W?", token.text):
        return True
    if _PERCENT_OF.match(after) and not (before and before.text in "=:"):
        return before is not None and before.text[-1] == ";"
    if before is None or not NUMBERS_A_NAME.search(before.text):
        return True
    named_by_a_word = before.text.lower() in ("at", "than", "part", "line", "train", "test", "run", "pm")
    return named_by_a_word and (
        len(token.text) > 2 + (token.text == "2.5") or bool(re.match(r"\S*[a-z]/|t\w+ per|tph", after))
    )


def _is_garbled_formula(text: str) -> bool:
    return text in ("502,", "002,", "802,")


def _is_reference(tokens: Sequence[Token], at: int, after: str) -> bool:
    """A footnote's `(1)` that ends a label, the year of `2006 test`, or the page of `17 of 188`."""
    text = tokens[at].text
    if re.fullmatch(r"\([1-9]\)", text):
        return (
            at > 0
            and tokens[at - 1].kind == "word"
            and tokens[at - 1].cell == tokens[at].cell
            and "=" not in text_of(tokens)
        )
    if at >= len(tokens) - 3 and re.fullmatch(r"\d+ of \d+", text_of(tokens[-3:])):
        return True
    if re.fullmatch("[1-4]", text) and at == len(tokens) - 1 > 2 and tokens[0].cell == tokens[at].cell:
        return tokens[at - 1].text.lower() in ("data", "results", "emissions")  # the mark of a heading
    return bool(
        re.fullmatch(r"(?:19[5-9]|20[0-3])\d", text) and re.match(r"(?i)(?:\w+ ){0,2}(?:tests?|results?)\b", after)
    )


def _numbers_its_line(tokens: Sequence[Token]) -> bool:
    """`12.` before a label, or `3.1` before a heading."""
    if ENUMERATOR.fullmatch(tokens[0].text):
        return not looks_numeric(tokens[1].text) or _is_garbled_formula(tokens[1].text)
    heading = tokens[1].text[:2].isalpha() and tokens[1].text[0].isupper() and "," not in text_of(tokens)
    return heading and bool(re.fullmatch(r"[1-9]\.\d", tokens[0].text))
