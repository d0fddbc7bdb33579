"""Words of prose that a speck has marred. Their likeliest letters are believed if the page has that word elsewhere."""

import re
from collections.abc import Container, Sequence

_SHORTEST = 3
_WORD = re.compile(r"([A-Za-z][a-z]+)[.,]?")
_PARTED = re.compile(r"([A-Za-z][a-z]*)[.,]([a-z]+)[.,]?")


def familiar_words(text: str, is_known: Sequence[bool], familiar: Container[str]) -> list[tuple[int, int]]:
    """Where the words of `text` begin and end; none if it had better be read. `is_known` tells of each glyph."""
    if word := _WORD.fullmatch(text):
        letters = word.end(1)
        has_one_doubt = sum(is_known[:letters]) >= letters - 1 and all(is_known[letters:])
        return [word.span()] if has_one_doubt and letters >= _SHORTEST and word[1].lower() in familiar else []
    if (halves := _PARTED.fullmatch(text)) and all([*is_known[: halves.end(1)], *is_known[halves.start(2) :]]):
        first, second = halves[1].lower(), halves[2]
        if first in familiar and second in familiar and first + second not in familiar:
            return [halves.span(1), (halves.start(2), len(text))]
    return []
