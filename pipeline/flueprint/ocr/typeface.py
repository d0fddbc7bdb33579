"""What is known of a page's type: examples of each character, and how plainly a glyph is one of them."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Shapes = NDArray[np.float32]

# Distances between shapes. Two prints of one letter are about 0.15 apart, and two different digits 0.25 at least.
_SAME_SHAPE, _VERY_LIKE = 0.22, 0.14
_PLAIN_DIGIT, _PLAIN_LETTER, _FAIR_LETTER = 0.2, 0.25, 0.33
_PLAIN_MARGIN, _FAIR_MARGIN = 1.35, 1.15  # how many times as far the nearest other character must be
_MEAN_HANDICAP = 1.15  # a mean has no noise of its own, and so is nearer to everything
_TWINS = {"O": "0", "l": "1", "I": "1"}
# Until all of a group are known, a glyph that is merely like one of them may be another.
_NEAR_SHAPES = ("EF", "FP", "HN", "DO", "CG", "co", "ce", "bh", "38", "68", "56", "08", "89", ".,")
_SAMPLE, _FITS = 150, 0.6
_ROUNDS, _LEADERS = 12, 24
_FEW_EXAMPLES, _MOST_CARRIED = 3, 6  # of one character


class Matches(NamedTuple):
    """An entry for each glyph."""

    text: str  # the likeliest characters
    is_plain: NDArray[np.bool_]
    is_fair: NDArray[np.bool_]  # good enough for one letter of a longer word
    has_twin: NDArray[np.bool_]  # only its word can tell 0 from O, or 1 from l and I


class Typeface:
    def __init__(self) -> None:
        self._examples: dict[str, list[Shapes]] = {}
        self._means: dict[str, Shapes] = {}

    def __bool__(self) -> bool:
        return len(self._examples) > 1

    def carried_on(self) -> "Typeface":
        """A copy for another page, small enough to stay quick however many pages have added to it."""
        twin = Typeface()
        twin._examples = {char: shapes[:_MOST_CARRIED] for char, shapes in self._examples.items()}
        twin._means = dict(self._means)
        return twin

    def fits(self, shapes: Shapes) -> bool:
        """Whether what was learnt on another page is the type of these glyphs too."""
        sample = shapes[:: 1 + len(shapes) // _SAMPLE]
        return bool(self and self.carried_on().match(sample).is_plain.mean() > _FITS)

    def forget(self) -> None:
        self._examples, self._means = {}, {}

    def learn(self, char: str, shape: Shapes) -> None:
        self._examples.setdefault(char, []).append(shape)

    def wants(self, char: str) -> bool:
        return len(self._examples.get(char, ())) < _FEW_EXAMPLES

    def match(self, shapes: Shapes) -> Matches:
        """Also takes the mean of each character's plain matches for one more example, and tries the rest again."""
        chars, apart = list(self._examples), _nearest_of_each(list(self._examples.values()), shapes)
        unsettled = _near_an_unknown(chars)
        best = apart.argmin(axis=0)
        counts = np.bincount(best, minlength=len(chars)).tolist()
        meanless = [row for row, char in enumerate(chars) if char not in self._means and char not in unsettled]
        if meanless := [row for row in meanless if counts[row] > 2]:
            is_plain = _matches(chars, apart, unsettled).is_plain
            for row in meanless:
                if len(members := shapes[is_plain & (best == row)]) > 2:
                    self._means[chars[row]] = members.mean(axis=0)
        means = np.array([self._means.get(char, own[0]) for char, own in self._examples.items()])
        return _matches(chars, np.minimum(apart, _MEAN_HANDICAP * distances(means, shapes)), unsettled)


def _nearest_of_each(groups: list[list[Shapes]], shapes: Shapes) -> Shapes:
    """For each group, how far each shape is from the nearest of it."""
    examples = np.array([example for group in groups for example in group])
    partial = (-2 * examples) @ shapes.T
    partial += _squares(examples)[:, None]
    bounds = pairwise(np.cumsum([0, *map(len, groups)]).tolist())
    least = np.array([np.minimum.reduce(partial[start:end]) for start, end in bounds])
    return np.asarray(np.sqrt(np.maximum(least + _squares(shapes), 0)))


def _matches(chars: list[str], apart: Shapes, unsettled: Collection[str]) -> Matches:
    best, nearest = apart.argmin(axis=0), apart.min(axis=0)
    families = np.array([ord(_TWINS.get(char, char.lower())[0]) for char in chars])
    other = np.where(families[:, None] == families[best], np.inf, apart).min(axis=0)
    is_letter = np.array([char.isalpha() for char in chars])[best]
    may_be_another = np.array([char in unsettled for char in chars])[best] & (nearest > _VERY_LIKE)
    nearest = np.where(may_be_another, np.inf, nearest)
    has_twin = np.zeros(len(best), bool)
    for row in np.flatnonzero((families == ord("0")) | (families == ord("1"))).tolist():
        has_twin |= (families[best] == families[row]) & (best != row) & (apart[row] < _PLAIN_MARGIN * nearest)
    return Matches(
        "".join([chars[row] for row in best.tolist()]),
        (nearest < np.where(is_letter, _PLAIN_LETTER, _PLAIN_DIGIT)) & (other > _PLAIN_MARGIN * nearest),
        (nearest < _FAIR_LETTER) & (other > _FAIR_MARGIN * nearest),
        has_twin,
    )


def _near_an_unknown(known: Collection[str]) -> set[str]:
    return {char for group in _NEAR_SHAPES if not all(char in known for char in group) for char in group}


def _squares(shapes: Shapes) -> Shapes:
    return np.asarray(np.einsum("ij,ij->i", shapes, shapes))


def distances(some: Shapes, others: Shapes) -> Shapes:
    squares = _squares(some)[:, None] + _squares(others) - 2 * (some @ others.T)
    return np.asarray(np.sqrt(np.maximum(squares, 0)))


def kinds_of(shapes: Shapes) -> NDArray[np.intp]:
    """A number for each shape, the same for like ones; -1 for one that does not recur."""
    kinds, left, count = np.full(len(shapes), -1), np.arange(len(shapes)), 0
    for _ in range(_ROUNDS):
        if not len(left):
            break
        leaders = np.unique(np.linspace(0, len(left) - 1, _LEADERS).astype(int))
        taken = np.zeros(len(left), bool)
        for alike in distances(shapes[left[leaders]], shapes[left]) < _SAME_SHAPE:
            if np.count_nonzero(members := alike & ~taken) > 1:
                kinds[left[members]], count = count, count + 1
            taken |= members
        left = left[~taken]
    return kinds
