"""Regular expressions that are tried only on texts which hold a piece of what they look for.

Python tries a list of words at every place of a text. Most of ours match one line in a hundred, and a test for their
fixed pieces takes a tenth of the time.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from re import _parser  # type: ignore[attr-defined]  # the only parser of exactly Python's expressions
from typing import Any

from flueprint.model.lazy import lazy

_MOST_VARIANTS = 12  # of one run of characters
_ANY = frozenset({""})  # every text holds this

Pieces = frozenset[str]


class Sieved:
    """It gives what `re.compile` would, and is compiled only when it is first needed."""

    def __init__(self, pattern: str, flags: int = 0) -> None:
        self.pattern, self._flags = pattern, flags

    @lazy
    def pieces(self) -> tuple[str, ...]:
        """In lower case. Every text that matches holds one of them."""
        needed = _needed(_parser.parse(self.pattern, self._flags))
        return tuple(piece for piece in sorted(needed) if not any(other in piece for other in needed - {piece}))

    @lazy
    def _compiled(self) -> re.Pattern[str]:
        return re.compile(self.pattern, self._flags)

    def may_match(self, lowered: str) -> bool:
        for piece in self.pieces:  # noqa: SIM110 - twice as quick as any()
            if piece in lowered:
                return True
        return False

    def search(self, text: str, start: int = 0) -> re.Match[str] | None:
        return self._compiled.search(text, start) if self.may_match(text.lower()) else None

    def finditer(self, text: str) -> Iterator[re.Match[str]]:
        return self._compiled.finditer(text) if self.may_match(text.lower()) else iter(())

    def findall(self, text: str) -> list[Any]:
        return self._compiled.findall(text) if self.may_match(text.lower()) else []

    def sub(self, new: str | Callable[[re.Match[str]], str], text: str) -> str:
        return self._compiled.sub(new, text) if self.may_match(text.lower()) else text


def _needed(steps: Iterable[tuple[Any, Any]]) -> Pieces:
    """The rarest set of pieces that these steps cannot match without."""
    choices, run = [], _ANY
    for kind, value in steps:
        spelt = _spelt(kind.name, value)
        if spelt and len(run) * len(spelt) <= _MOST_VARIANTS:
            run = frozenset(start + end for start in run for end in spelt)
        else:
            choices += [run, _needed_within(kind.name, value)]
            run = spelt or _ANY
    return min([*choices, run], key=_frequency)


def _needed_within(kind: str, value: Any) -> Pieces:
    if kind == "BRANCH":
        return frozenset().union(*map(_needed, value[1]))
    if kind in ("SUBPATTERN", "ASSERT") or (kind in ("MAX_REPEAT", "MIN_REPEAT") and value[0] > 0):
        return _needed(value[-1])
    return _ANY


def _spelt(kind: str, value: Any) -> Pieces | None:
    """All that one step can match, where that is a few fixed strings."""
    if kind == "LITERAL":
        return frozenset({chr(value).lower()})
    if kind == "AT":
        return _ANY
    if kind == "IN" and all(member.name == "LITERAL" for member, _ in value):
        return frozenset(chr(code).lower() for _, code in value)
    if kind == "MAX_REPEAT" and value[:2] == (0, 1) and (optional := _all_spelt([value[2]])):
        return optional | _ANY
    if kind in ("BRANCH", "SUBPATTERN"):
        return _all_spelt(value[1] if kind == "BRANCH" else [value[-1]])
    return None


def _all_spelt(branches: Iterable[Iterable[tuple[Any, Any]]]) -> Pieces | None:
    found: set[str] = set()
    for steps in branches:
        run = _ANY
        for kind, value in steps:
            if not (spelt := _spelt(kind.name, value)) or len(run) * len(spelt) > _MOST_VARIANTS:
                return None
            run = frozenset(start + end for start in run for end in spelt)
        found |= run
    return frozenset(found)


def _frequency(pieces: Pieces) -> float:
    """Roughly how often one of them begins at a place in a report, with a little for the cost of looking."""
    return sum(
        1e-4 + math.prod(0.17 if char == " " else 0.07 if char.isalpha() else 0.01 for char in piece)
        for piece in pieces
    )
