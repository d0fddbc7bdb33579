"""Which way up a page is, found by reading a few of its phrases each way."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from flueprint.pages.frame import Frame
from flueprint.pages.ink import COARSE, skew_of
from flueprint.pages.raster import Pixels, shrunk
from flueprint.pages.scan import Scan, prepare

# How well some images of lines read, from 0 to 1.
Legibility = Callable[[Sequence[Pixels]], float]

_SAMPLES = 6
_SAMPLE_WIDTH = 6  # heights of type
_PLAINLY_UPRIGHT = 0.9
_SURELY_BETTER = 0.4  # a sideways page reads as badly one way as the other
_CLEARLY_BETTER = 0.1  # most pages are upright, so a tie leaves the page as it is


def upright_scan(
    dark: Pixels,
    sheet: Frame,
    legibility: Legibility,
    *,
    small: Pixels | None = None,
    is_familiar: Callable[[Scan], bool] = lambda _: False,
) -> Scan:
    """`small` is `dark` made coarse, if that is at hand. `is_familiar` may know a page for upright unread."""
    small = shrunk(dark, COARSE) if small is None else small
    scans: dict[int, Scan] = {}
    scores: dict[int, float] = {}
    for rotation in (0, 90):
        skew = skew_of(small, sideways=bool(rotation))
        scan = scans[rotation] = prepare(dark, replace(sheet, rotation=rotation, skew=skew))
        if is_familiar(scan):
            return scan
        samples = _samples(scan)
        first_half = legibility(samples[::2]) * _line_share(scan)
        if first_half >= _PLAINLY_UPRIGHT:
            return scan
        scores[rotation] = legibility(samples) * _line_share(scan)
        if scores[rotation] >= _PLAINLY_UPRIGHT:
            return scan
        scores[rotation + 180] = legibility([np.rot90(sample, 2).copy() for sample in samples]) * _line_share(scan)
        if scores[rotation + 180] >= _PLAINLY_UPRIGHT or scores[0] >= scores[180] + _SURELY_BETTER:
            break
    scores[0] += _CLEARLY_BETTER
    best = max(scores, key=lambda rotation: scores[rotation])
    return scans.get(best) or prepare(dark, replace(scans[best - 180].frame, rotation=best))


def legibility_of(scan: Scan, legibility: Legibility) -> float:
    return legibility(_samples(scan)) * _line_share(scan)


def _samples(scan: Scan) -> list[Pixels]:
    """Parts of long phrases from all over the page, in one order whichever way up it is."""
    long = sorted(scan.phrases, key=lambda phrase: -phrase.rect.width / max(phrase.rect.height, scan.size))
    long = sorted(long[: max(_SAMPLES, len(long) // 3)], key=lambda phrase: phrase.rect.y0)
    chosen = long[:: max(1, len(long) // _SAMPLES)][:_SAMPLES]
    return [phrase.dark[:, : _SAMPLE_WIDTH * scan.size] for phrase in chosen]


def _line_share(scan: Scan) -> float:
    """Near 1 where phrases lie like lines. On a sideways page they are single letters, or stacks of them."""
    wide = sum(phrase.rect.width for phrase in scan.phrases if phrase.rect.width > 1.6 * phrase.rect.height)
    return min(1.0, 0.5 + wide / max(1, sum(phrase.rect.width for phrase in scan.phrases)))
