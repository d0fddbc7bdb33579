"""Ink that no word accounts for."""

from collections.abc import Iterator, Sequence

from flueprint.model.words import Remark
from flueprint.ocr.found import Found
from flueprint.pages.ink import COARSE, coarse_print
from flueprint.pages.marks import Rect, marks_of
from flueprint.pages.raster import dilated
from flueprint.pages.scan import Scan

_ILLEGIBLE, _DOUBTFUL = 0.15, 0.5  # confidence
_MARGIN = 0.12  # of the page's width
_FEWEST_WORDS = 4  # fewer may be a logo, a signature or a tick


def unread_print(number: int, scan: Scan, words: Sequence[Found]) -> Iterator[Remark]:
    """A remark where marks the size of words stand together, and were not read."""
    left = coarse_print(scan.small)
    read = [word.rect for word in words if word.confidence > _ILLEGIBLE or word.handwritten]
    for x0, y0, x1, y1 in (*read, *scan.rules):
        left[max(0, y0 // COARSE - 2) : y1 // COARSE + 2, max(0, x0 // COARSE - 2) : x1 // COARSE + 2] = 0
    size = scan.size / COARSE
    marks = [
        mark
        for mark in marks_of(dilated(left, round(0.4 * size), 1))
        if min(mark.width, mark.height) > 0.9 * size and max(mark.width, mark.height) > 1.6 * size
        if left[mark.slices].mean() > 255 * 0.3 and not _is_in_margin(mark, left.shape)
    ]
    marks += [Rect(*(side // COARSE for side in word.rect)) for word in words if _is_jumble(word, scan.size)]
    if sum(min(mark.width * mark.height / (3 * size**2), 2) for mark in marks) >= 1.5 * _FEWEST_WORDS:
        place = Rect(*(COARSE * side for side in _joined(marks)))
        yield Remark(number, "The page has print that could not be read", scan.frame.viewer(place.inches), is_loss=True)


def _is_jumble(word: Found, size: int) -> bool:
    """Whether it was made of print that is no level line of type."""
    return not word.handwritten and word.confidence < _DOUBTFUL and word.rect.height > 2 * size


def _is_in_margin(mark: Rect, shape: tuple[int, ...]) -> bool:
    """Where a binding and the edges of other sheets leave their shadows."""
    (height, width), margin = shape, _MARGIN * min(shape)
    return min(mark.x1, width - mark.x0) < margin or min(mark.y1, height - mark.y0) < margin / 2


def _joined(marks: Sequence[Rect]) -> Rect:
    x0, y0, x1, y1 = zip(*marks, strict=True)
    return Rect(min(x0), min(y0), max(x1), max(y1))
