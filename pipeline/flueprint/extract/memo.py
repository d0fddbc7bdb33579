"""What each page gave, kept so that a report can be extracted again with more pages at little more than their cost."""

from collections.abc import Callable
from typing import Any, TypeVar

from flueprint.model.words import Page

T = TypeVar("T")


class Memo:
    def __init__(self) -> None:
        self._kept: dict[tuple[Callable[..., Any], int], tuple[tuple[Any, ...], Any]] = {}

    def of(self, step: Callable[..., T], page: Page, *given: object) -> T:
        """`step(page, *given)`, unless it was last taken for this page with the same."""
        kept = self._kept.get((step, page.number))
        if kept is None or kept[0] != (page, *given):
            kept = self._kept[step, page.number] = (page, *given), step(page, *given)
        result: T = kept[1]
        return result
