"""Cuts phrases into glyphs and words by their gaps alone, and describes each glyph so that like ones can be found."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from flueprint.pages.marks import Rect
from flueprint.pages.phrases import Phrase
from flueprint.pages.raster import INK, Pixels, shrunk

Indexes = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Lengths are in heights of type.
TALLEST_TYPE = 1.7
_GRID = (15, 18)  # samples across and down a glyph
_SAMPLE_STEP = 1 / 11
_SMALL, _DOT = 0.45, 0.2
_NO_SPACE, _SURE_SPACE = 0.2, 0.36  # in proportional type
_SPACE_PITCHES = 1.55  # on a typewriter
_MOST_JOINED = 4  # typed characters that have run together
_FAINT_DOT = 0.33  # of the ink of a usual full stop


@dataclass(frozen=True, eq=False)
class Glyphs:
    """An entry for each stretch of ink between clear columns, phrase by phrase and from left to right."""

    phrase: Indexes
    bounds: list[list[int]]  # x0, y0, x1, y1 within the phrase
    shapes: NDArray[np.float32]  # the nearer two rows are, the more alike the glyphs
    opens_word: Flags  # after a gap that is surely a space
    may_follow_space: Flags  # after a gap that may be one
    is_beside_speck: Flags  # which was left out
    lead: list[int]  # how far before it a speck begins that might have been a decimal point
    is_typewritten: bool  # every character takes the same room

    def rect(self, start: int, end: int) -> Rect:
        x0, y0, x1, y1 = zip(*self.bounds[start:end], strict=True)
        return Rect(x0[0], min(y0), x1[-1], max(y1))


def glyphs_of(
    phrases: Sequence[Phrase], size: int, *, to_spell: bool = False, prose: Collection[Phrase] = ()
) -> Glyphs:
    """Of one or more phrases, each a single line of type.

    `to_spell` cuts apart typed characters that touch, and tells letters by their tails too.
    In `prose`, a faint dot is a speck even where it stands on the line.
    """
    strip, lefts = _strip(phrases)
    ink = (strip > INK).view(np.uint8)
    columns = cv2.reduce(ink, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S).ravel()
    x0, x1 = np.flatnonzero(np.diff(columns > 0, prepend=False, append=False)).reshape(-1, 2).T
    if to_spell:
        x0, x1 = _parted(x0, x1, columns, lefts, size)
    rows = np.add.reduceat(ink, x0, axis=1, dtype=np.uint16).astype(np.float32)
    area = rows.sum(axis=0)
    y0, y1 = (rows > 0).argmax(axis=0), len(rows) - (rows[::-1] > 0).argmax(axis=0)
    x = np.add.reduceat(columns * np.arange(len(columns), dtype=np.float64), x0) / area
    y = np.arange(len(rows), dtype=np.float32) @ rows / area
    phrase = np.searchsorted(lefts, x0, side="right") - 1

    is_small = y1 - y0 < _SMALL * size
    weights = area * ~is_small + 1e-3
    middle = (np.bincount(phrase, y * weights) / np.bincount(phrase, weights))[phrase]
    # A point, a dash and a quotation mark differ more in their place on the line than in their shape.
    shares = np.cumsum(rows, axis=0) / area
    core = (shares < 0.93).sum(axis=0) - (shares < 0.07).sum(axis=0)  # a height that no speck can add to
    is_off_line = is_small | (abs(y - middle) > 0.3 * size)
    foot = (shares < 0.97).sum(axis=0)
    tail = np.clip(foot - _baselines(foot, phrase, is_small) - 0.1 * size, 0, 0.12 * size) * ~is_small  # p, not P
    measures = (
        np.column_stack([0.9 * (y - middle) * is_off_line, 0.7 * core, 0.6 * (x1 - x0), 2 * tail * to_spell]) / size
    )
    shapes = np.hstack([_patches(strip, x, y, x0, x1, size), measures], dtype=np.float32)
    bounds = np.column_stack([x0 - lefts[phrase], y0, x1 - lefts[phrase], y1])

    is_dot = np.maximum(x1 - x0, y1 - y0) < _DOT * size
    is_speck = is_dot & (x1 - x0 < 1.5 * (y1 - y0)) & (y - middle < 0.1 * size)
    is_low = is_small & (y - middle >= 0.1 * size) & np.array([each in prose for each in phrases])[phrase]
    is_faint = is_low & (area < _FAINT_DOT * np.percentile(area[is_low], 80)) if is_low.any() else is_low
    is_speck = (is_speck | is_faint) & (np.bincount(phrase, ~is_small)[phrase] > 0)
    lead = np.where(np.roll(is_speck & is_faint, 1) & (np.diff(phrase, prepend=-1) == 0), x0 - np.roll(x0, 1), 0)
    kept = ~is_speck
    first = np.diff(phrase[kept], prepend=-1) > 0
    sure, possible, is_typewritten = _spaces(x0[kept], x1[kept], first, size)
    beside_speck = (np.roll(is_speck, 1) | np.roll(is_speck, -1))[kept]
    return Glyphs(
        *(phrase[kept], bounds[kept].tolist(), shapes[kept], sure, possible & ~sure, beside_speck),
        np.where(lead < size, lead, 0)[kept].tolist(),
        is_typewritten,
    )


def _baselines(foot: Indexes, phrase: Indexes, is_small: Flags) -> Indexes:
    """For each glyph, the row that most letters of its phrase stand on."""
    ordered = foot[np.lexsort((foot, is_small, phrase))]
    letters = np.bincount(phrase, ~is_small).astype(np.intp)[phrase]
    return np.asarray(ordered[np.searchsorted(phrase, phrase) + np.maximum(letters - 1, 0) // 2])


def _parted(x0: Indexes, x1: Indexes, columns: np.ndarray, lefts: Indexes, size: int) -> tuple[Indexes, Indexes]:
    """With each stretch that is some whole number of typed characters wide cut where it has least ink."""
    is_letter = np.add.reduceat(columns, x0) >= (0.15 * size) ** 2  # or a full stop
    first = np.diff(np.searchsorted(lefts, x0[is_letter], side="right"), prepend=-1) > 0
    if first.all() or not (pitch := _typed_pitch(x0[is_letter], x1[is_letter], first)):
        return x0, x1
    counts, reach, cuts = np.ceil((x1 - x0) / pitch - 0.25).astype(np.intp), round(0.15 * pitch), []
    for at in np.flatnonzero((counts > 1) & (counts <= _MOST_JOINED) & (x1 - x0 > (counts - 0.45) * pitch)).tolist():
        for even in np.linspace(x0[at], x1[at], counts[at] + 1)[1:-1].round().astype(np.intp).tolist():
            cuts.append(even - reach + int(columns[even - reach : even + reach + 1].argmin()))
    return np.sort([*x0, *cuts]) if cuts else x0, np.sort([*x1, *cuts]) if cuts else x1


def _strip(phrases: Sequence[Phrase]) -> tuple[Pixels, Indexes]:
    """All the phrases side by side in one image, and where each begins."""
    lefts = np.cumsum([8, *(phrase.dark.shape[1] + 8 for phrase in phrases)])
    strip = np.zeros((max(phrase.dark.shape[0] for phrase in phrases) + 2, lefts[-1]), np.uint8)
    for phrase, left in zip(phrases, lefts.tolist(), strict=False):
        height, width = phrase.dark.shape
        strip[:height, left : left + width] = phrase.dark
    return strip, lefts[:-1]


def _patches(strip: Pixels, x: np.ndarray, y: np.ndarray, x0: Indexes, x1: Indexes, size: int) -> NDArray[np.float32]:
    """A blurred sample of each glyph about its centre of ink, without its neighbours, as a vector of length 1."""
    soft = cv2.GaussianBlur(shrunk(strip, 2), (0, 0), size / 45, borderType=cv2.BORDER_CONSTANT)
    across, down = ((np.arange(count, dtype=np.float32) - (count - 1) / 2) * _SAMPLE_STEP * size for count in _GRID)
    xs, ys = x[:, None] + across, y[:, None] + down
    xs = np.where((xs < x0[:, None] - 2) | (xs > x1[:, None] + 1), -99, xs)
    patches = np.empty((len(x), _GRID[0] * _GRID[1]), np.float32)
    stretch = 60_000  # OpenCV samples no image that is wider than 32,767 pixels
    for left in range(0, strip.shape[1], stretch):
        own = slice(*np.searchsorted(x0, (left, left + stretch)))
        if own.stop > own.start:
            at_x = np.tile(((xs[own] - left - 0.5) / 2).astype(np.float32), _GRID[1])
            at_y = np.repeat(((ys[own] - 0.5) / 2).astype(np.float32), _GRID[0], axis=1)
            patches[own] = cv2.remap(soft[:, left // 2 : (left + stretch) // 2 + 2000], at_x, at_y, cv2.INTER_LINEAR)
    return np.asarray(patches / np.sqrt(np.einsum("ij,ij->i", patches, patches) + 1)[:, None], np.float32)


def _spaces(x0: Indexes, x1: Indexes, first: Flags, size: int) -> tuple[Flags, Flags, bool]:
    """Which glyphs surely follow a space, which may, and whether it is a typewriter's pitch that tells."""
    gaps = x0 - np.roll(x1, 1)
    if not first.all() and (pitch := _typed_pitch(x0, x1, first)):
        steps = np.minimum(_steps(x0, x1), gaps + pitch)  # of letters that touch, only the nearest counts
        return first | (steps > _SPACE_PITCHES * pitch), first | (steps > 1.35 * pitch), True
    return first | (gaps > _SURE_SPACE * size), first | (gaps > _NO_SPACE * size), False


def _typed_pitch(x0: Indexes, x1: Indexes, first: Flags) -> float:
    """The room that every character takes, narrow ones too; 0 for proportional type."""
    steps = _steps(x0, x1)
    pitch = float(np.median(steps[~first]))
    narrow = ~first & (np.minimum(x1 - x0, np.roll(x1 - x0, 1)) < 0.5 * pitch) & (steps < _SPACE_PITCHES * pitch)
    if np.count_nonzero(narrow) > 4:
        return pitch if np.median(steps[narrow]) > 0.88 * pitch else 0.0
    within = steps[~first] / pitch
    return pitch if np.mean(abs(within - within.round()) < 0.15) > 0.8 else 0.0


def _steps(x0: Indexes, x1: Indexes) -> np.ndarray:
    """From the middle of the glyph before."""
    return np.asarray((x0 + x1 - np.roll(x0 + x1, 1)) / 2)
