"""Finds the spellings that are an edit or two from a word, without comparing it with them all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rapidfuzz import process
from rapidfuzz.distance import OSA

_MOST_FOUND = 20


class Spellings:
    """An edit takes at most one letter from a word, so a spelling that lacks more of them is not near it.

    Sets of spellings are the bits of whole numbers, which makes that test a few operations for all of them at once.
    """

    def __init__(self, spellings: Iterable[str]) -> None:
        self._spellings = list(spellings)
        self._holding: defaultdict[str, int] = defaultdict(int)
        self._of_length: defaultdict[int, int] = defaultdict(int)
        for place, spelling in enumerate(self._spellings):
            bit = 1 << place
            self._of_length[len(spelling)] |= bit
            for letter in set(spelling):
                self._holding[letter] |= bit

    def near(self, word: str, edits: int) -> list[tuple[str, int]]:
        """Each with its distance: the nearest first, and of those the one that was listed first."""
        lengths = range(len(word) - edits, len(word) + edits + 1)
        lacking = [sum(self._of_length.get(length, 0) for length in lengths)] * (edits + 1)  # no more than 0, 1, ...
        for letter in set(word):
            holding = self._holding.get(letter, 0)
            for most in range(edits, 0, -1):
                lacking[most] = lacking[most] & holding | lacking[most - 1]
            lacking[0] &= holding
        if not lacking[edits]:
            return []
        candidates = list(self._members(lacking[edits]))
        found = process.extract(word, candidates, scorer=OSA.distance, score_cutoff=edits, limit=_MOST_FOUND)
        return [(spelling, apart) for spelling, apart, _ in found]

    def _members(self, bits: int) -> Iterator[str]:
        digits, place = f"{bits:b}"[::-1], -1
        while (place := digits.find("1", place + 1)) >= 0:
            yield self._spellings[place]
