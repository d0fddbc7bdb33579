"""Prose as tables: a sentence is one, with a row for each number or list of numbers that has a unit."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from flueprint.tables.prose import sentences
from flueprint.tables.rows import Row, Token, text_of
from flueprint.tables.table import Entry, Hints, Phrase, Table, phrase_of
from flueprint.tables.tokens import mark_units

_LISTED = re.compile(r"\W*(?:and)?\W*", re.I)


def sentence_tables(page: int, paragraph: Sequence[Row], hints: Hints) -> Iterator[Table]:
    """One for each sentence, with numbers or without: what one names, the next may refer to."""
    tokens = [token for row in paragraph for token in row.tokens]
    if any(row.values for row in paragraph):
        mark_units(tokens, hints, in_prose=True)
    for order, sentence in enumerate(sentences(tokens)):
        title = Phrase(text_of(sentence), line=paragraph[0].index)
        yield Table(page, "sentence", tuple(_entries(sentence)), tuple(paragraph), (title,), opens_paragraph=not order)


def _entries(sentence: Sequence[Token]) -> Iterator[Entry]:
    lists = _lists(sentence)
    for before, places in pairwise(lists):
        _carry_unit(sentence, before[-1], places[-1])
    lists = [places for places in lists if sentence[places[-1]].unit]
    ends = [_end_of(sentence, places[-1]) for places in lists]
    for row, places in enumerate(lists):
        lead = sentence[ends[row - 1] if row else 0 : places[0]]
        after = sentence[ends[row] : lists[row + 1][0] if row + 1 < len(lists) else len(sentence)]
        for column, at in enumerate(places):
            sentence[at].unit = sentence[places[-1]].unit
            yield Entry(sentence[at], row, column, (phrase_of(lead),), after=text_of(after))


def _carry_unit(sentence: Sequence[Token], last: int, at: int) -> None:
    """`18.2 tons per hour in Test 1, 19.1 in Test 2`: the same words after it show that the unit goes unsaid."""
    told, following = (text_of(sentence[end : end + 2]) for end in (_end_of(sentence, last), at + 1))
    if sentence[last].unit and sentence[at].unit in ("", "in") and told == following and " " in told:
        sentence[at].unit, sentence[at + 1].kind = sentence[last].unit, "word"


def _end_of(sentence: Sequence[Token], at: int) -> int:
    return next((end for end in range(at + 1, len(sentence)) if sentence[end].kind != "suffix"), len(sentence))


def _lists(sentence: Sequence[Token]) -> list[list[int]]:
    """The places of the values, with those that only commas and "and" part, and that share a unit, together."""
    lists: list[list[int]] = []
    for at, token in enumerate(sentence):
        if not token.is_value:
            continue
        last = lists[-1][-1] if lists else None
        if last is not None and _goes_on(sentence, last, at):
            lists[-1].append(at)
        else:
            lists.append([at])
    return lists


def _goes_on(sentence: Sequence[Token], last: int, at: int) -> bool:
    end = _end_of(sentence, last)
    between = text_of(sentence[end:at])
    parted = bool(between) or sentence[end - 1].text.endswith(",")
    unit, next_unit = (sentence[place].unit.strip(".,;)") for place in (last, at))
    numbers_a_run = last > 0 and sentence[last - 1].text.lower() in ("run", "runs", "test", "tests")
    alike = not unit or unit == next_unit
    return parted and alike and not numbers_a_run and "(" not in sentence[at].text and bool(_LISTED.fullmatch(between))
