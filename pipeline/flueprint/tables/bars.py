"""Upright lines typed as a column of `|`, which OCR reads as 1 or I and sometimes glues to a number."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from flueprint.model.words import Box, Word, enclose

_SURE_BARS = {"|", "!", "I", "l", "+"}
_BARS = _SURE_BARS | {"1"}
_IN_LINE = 0.04  # inches
_ONE_LINE = 0.3  # inches
_FEWEST = 4


def without_typed_bars(words: Sequence[Word], uprights: Sequence[Box] = ()) -> tuple[list[Word], list[Box]]:
    """The other words, and the lines that the bars draw. `uprights` are those that were found in the image."""
    words = [word for word in words if word.text not in _BARS or not any(_extends(word, rule) for rule in uprights)]
    words = [_without_last(word) if any(_ends_in_bar(word, rule) for rule in uprights) else word for word in words]
    columns: list[list[Word]] = []
    for word in sorted((word for word in words if word.text in _BARS), key=lambda word: word.flat.x):
        if columns and word.flat.x - columns[-1][0].flat.x <= 2 * _IN_LINE:
            columns[-1].append(word)
        else:
            columns.append([word])
    drawn = [column for column in columns if _is_line(column)]
    if len(drawn) < 2:
        return list(words), []
    lines = [_line_of(column) for column in drawn]
    bars = {id(word) for column in drawn for word in column}
    return [_trimmed(word, lines) for word in words if id(word) not in bars], lines


def _extends(bar: Word, rule: Box) -> bool:
    """In a table's head the bars stand too far from the rest to be found as a line."""
    return abs(bar.flat.x - rule.x) <= _IN_LINE / 2 and rule.y0 - 2 * _ONE_LINE <= bar.flat.y <= rule.y1 + 2 * _ONE_LINE


def _ends_in_bar(word: Word, rule: Box) -> bool:
    """Such a bar of the head may be glued to the number of a run."""
    is_above = rule.y0 - 2 * _ONE_LINE <= word.flat.y < rule.y0
    return is_above and _may_end_in_bar(word) and abs(word.flat.x1 - rule.x1) <= _IN_LINE / 2


def _is_line(column: Sequence[Word]) -> bool:
    """A column of ones may be data, but not when some of them are plainly bars."""
    return len(column) >= _FEWEST and any(word.text in _SURE_BARS for word in column)


def _line_of(column: Sequence[Word]) -> Box:
    x = median(word.flat.x for word in column)
    return enclose(word.flat for word in column)._replace(x0=x, x1=x)


def _trimmed(word: Word, lines: Sequence[Box]) -> Word:
    """Without a last character that stands on a line."""
    flat = word.flat
    glued = any(
        abs(flat.x1 - line.x1) <= _IN_LINE and line.y0 - _ONE_LINE <= flat.y <= line.y1 + _ONE_LINE for line in lines
    )
    return _without_last(word) if glued and _may_end_in_bar(word) else word


def _may_end_in_bar(word: Word) -> bool:
    return len(word.text) > 1 and word.text[-1] in _BARS


def _without_last(word: Word) -> Word:
    flat = word.flat
    rivals = tuple(rival._replace(text=rival.text[: len(word.text) - 1]) for rival in word.rivals)
    kept = 1 - 1 / len(word.text)
    box = word.box._replace(x1=word.box.x0 + kept * word.box.width) if word.box.width > word.box.height else word.box
    return replace(
        word, text=word.text[:-1], box=box, flat=flat._replace(x1=flat.x0 + kept * flat.width), rivals=rivals
    )
