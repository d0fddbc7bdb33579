"""Sheets that hold more than one page: two side by side, or a table that lies across the rest."""

from collections.abc import Sequence

import numpy as np

from flueprint.model.words import Box, enclose
from flueprint.pages.marks import Rect, marks_of, runs_of
from flueprint.pages.raster import Pixels, closed, mask_of

_LANDSCAPE = (1.2, 1.75)
_TWO_SHEETS_INCHES = 15.5
_GUTTER_INCHES = 0.45
_FEWEST_PHRASES = 4
_SHARED_LINES = 0.6  # the labels and figures of one wide table share more of their lines than this
_FEWEST_SIDEWAYS = 5


def fold_of(inches: tuple[float, float], phrases: Sequence[Box], rules: Sequence[Box]) -> float | None:
    """Where two facing pages meet. All is in inches on the level sheet."""
    width, height = inches
    if not _LANDSCAPE[0] < width / height < _LANDSCAPE[1]:
        return None
    inked = np.zeros(round(100 * width), bool)
    for box in (*(box for box in phrases if box.width > 0.12), *(rule for rule in rules if rule.width > 0.5)):
        inked[round(100 * box.x0) : round(100 * box.x1)] = True
    for start, end in np.divide(runs_of(~inked), 100).tolist():
        if end - start >= _GUTTER_INCHES and start < 0.52 * width and end > 0.48 * width:
            fold = min(max(width / 2, start + 0.2), end - 0.2)
            left, right = [box for box in phrases if box.x < fold], [box for box in phrases if box.x > fold]
            if min(len(left), len(right)) < _FEWEST_PHRASES:
                return None
            has_shadow = sum(rule.height for rule in rules if start < rule.x < end) > 0.85 * height
            shared = max(_share_in_line(left, right), _share_in_line(right, left))
            return fold if has_shadow or width >= _TWO_SHEETS_INCHES or shared < _SHARED_LINES else None
    return None


def _share_in_line(boxes: Sequence[Box], others: Sequence[Box]) -> float:
    lines = np.array([other.y for other in others])
    return float(np.mean([abs(lines - box.y).min() < 0.04 for box in boxes]))


def sideways_block(small: Pixels, size: int) -> Rect | None:
    """The part of a level page in which words seem to run up or down, and hardly any run across.

    `small` is the page at a quarter of its size.
    """
    reach = max(3, size // 9)
    words = [Rect(*(4 * side for side in mark)) for mark in marks_of(closed(mask_of(small, 50), reach, reach))]
    down = [word for word in words if 0.6 * size < word.width < 2 * size and word.height > 2.3 * word.width]
    if len(down) < _FEWEST_SIDEWAYS:
        return None
    across = [word for word in words if 0.6 * size < word.height < 2 * size and word.width > 2.3 * word.height]
    block = Rect(*map(round, enclose(Box(*word) for word in down)))
    short = [word for word in words if word not in across and max(word.width, word.height) < 5 * size]
    for _ in range(3):  # figures too short to show their direction
        near = [word for word in short if word.width > 0.4 * size and block.grown(2 * size, 2 * size).overlaps(word)]
        block = Rect(*map(round, enclose(Box(*word) for word in (block, *near))))
    return block.grown(size // 2, size // 2) if sum(map(block.overlaps, across)) <= len(down) / 10 else None
