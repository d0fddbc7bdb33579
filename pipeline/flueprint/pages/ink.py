"""From a grey scan to ink on clean paper, and the angle at which that ink lies."""

import math

import cv2
import numpy as np

from flueprint.pages.marks import Rect, marks_of
from flueprint.pages.raster import DPI, Pixels, dilated, mask_of, opened, pixels, shrunk

COARSE = 4  # blots and skew are found on an image this many times smaller
_PAPER_REACH = 11  # of its pixels: what is wider than this is paper, however it is shaded
_DARKEST_PAPER = 0.45  # of the usual paper's brightness: a black margin is not dark paper
_FAINTEST_INK = 40  # darkness below this is the paper's grain
_BLOT_INCHES = 0.11  # no stroke of a pen or of type is this thick
_MOST_SKEW = 12.0
_LEAST_SKEW = 0.08  # turning by less would only blur the page
_SKEW_SAMPLE = 16_000


def is_bilevel(grey: Pixels) -> bool:
    sample = grey[::7, ::7]
    return bool(np.mean((sample == 0) | (sample == 255)) > 0.995)


def ink_of(grey: Pixels, ghost: float = 0) -> Pixels:
    """A dark image of the page: paper of any shade is 0, print is near 255, punch holes and black margins are gone.

    `ghost` is the darkness, as `darkness_of` has it, of what shows through from the back.
    """
    if is_bilevel(grey):
        return _without_blots(pixels(cv2.bitwise_not(grey)))
    dark = darkness_of(grey)
    sample = dark[::3, ::3]
    level = max(cv2.threshold(sample, 0, 255, cv2.THRESH_OTSU)[0], _FAINTEST_INK)
    shades = (0.35 * level, level, min(255, 1.8 * level))
    if ghost:
        black = float(np.percentile(sample[sample > ghost], 90))
        shades = (ghost, ghost + 0.22 * (black - ghost), black)
    return pixels(cv2.LUT(dark, np.interp(np.arange(256), shades, (0, 128, 255)).astype(np.uint8)))


def darkness_of(grey: Pixels) -> Pixels:
    """How much darker each pixel is than the paper around it, which may be yellowed, in shadow or a tinted cell."""
    small = shrunk(grey, COARSE)
    paper = pixels(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((_PAPER_REACH, _PAPER_REACH), np.uint8)))
    paper = np.maximum(paper, np.uint8(max(1, np.percentile(paper[::4, ::4], 90) * _DARKEST_PAPER)))
    paper = pixels(cv2.erode(paper, np.ones((3, 3), np.uint8)))  # lest the edge of a tint be taken for a line
    paper = pixels(cv2.resize(paper, grey.shape[::-1]))
    return _without_blots(pixels(cv2.bitwise_not(cv2.divide(grey, paper, scale=255))))


def coarse_print(small: Pixels) -> Pixels:
    """Where there is print, on a dark image COARSE times smaller than the page."""
    return mask_of(small, 70)


def skew_of(small: Pixels, *, sideways: bool = False) -> float:
    """The degrees clockwise that level the lines: the angle at which ink falls most sharply into rows.

    `small` is the dark image, COARSE times smaller.
    """
    points = cv2.findNonZero(coarse_print(small))
    if points is None or len(points) < 20:
        return 0.0
    x, y = points.reshape(-1, 2).astype(np.float32).T
    if len(x) > _SKEW_SAMPLE:
        chosen = np.random.default_rng(0).integers(len(x), size=_SKEW_SAMPLE)
        x, y = x[chosen], y[chosen]
    if sideways:
        x, y = -y, x
    y = y + np.random.default_rng(0).random(len(y), np.float32)  # else the pixel grid itself would favour 0°

    def sharpness(degrees: float) -> float:
        rows = y * np.float32(math.cos(math.radians(degrees))) + x * np.float32(math.sin(math.radians(degrees)))
        counts = np.bincount((rows - rows.min()).astype(np.intp))
        return float(counts @ counts)

    best = 0.0
    for reach, step in ((_MOST_SKEW, 0.5), (0.5, 0.1), (0.1, 0.025)):
        best = max(np.arange(best - reach, best + reach + step / 2, step).tolist(), key=sharpness)
    return round(best, 3) if abs(best) >= _LEAST_SKEW else 0.0


def _without_blots(dark: Pixels) -> Pixels:
    side = round(_BLOT_INCHES * DPI / COARSE)
    blots = opened(mask_of(shrunk(dark, COARSE), 170), side, side)
    if not blots.any():
        return dark
    for blot in marks_of(grown := dilated(blots, 5, 5)):
        part = dark[Rect(*(COARSE * side for side in blot)).slices]
        part &= ~pixels(cv2.resize(grown[blot.slices], part.shape[::-1], interpolation=cv2.INTER_NEAREST))
    return dark
