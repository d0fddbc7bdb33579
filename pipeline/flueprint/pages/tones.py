"""Print that is not black on plain paper, made so: white on dark, and black on a screen of dots."""

import cv2
import numpy as np

from flueprint.pages.ink import COARSE
from flueprint.pages.marks import Rect, marks_of
from flueprint.pages.raster import Pixels, closed, dilated, eroded, mask_of, opened, pixels, shrunk

_SCALE = COARSE  # grounds are sought on an image this many times smaller, and lengths are in its pixels
_DARK_GROUND = 150  # grey
_CONTRAST = 45
_SOLID = 7  # no stroke of type is this thick
_LETTER_PIXELS = (12, 120)
_SCREEN = (41, 9)  # the least width and height of a shaded cell
_DOTS = 0.009  # to the pixel, at least: a screen of 30 lines an inch. Letters are a fifth as many
_DOT_PIXELS = 9


def without_dark_grounds(grey: Pixels) -> Pixels:
    """Turns a negative, or a dark band with white print in it, to black on white."""
    ground = ~mask_of(shrunk(grey, _SCALE), _DARK_GROUND)
    solid = eroded(ground, _SOLID, _SOLID)
    if not solid.any():
        return grey
    grounds, turned = opened(closed(opened(ground, 3, 3), 15, 15), _SOLID + 2, _SOLID + 2), grey
    for patch in marks_of(grounds := dilated(grounds, 3, 3)):
        if patch.width > 20 and solid[patch.slices].any():
            place = Rect(*(_SCALE * side for side in patch)).slices
            whole = _enlarged(grounds[patch.slices], grey[place])
            if (inverse := _inverse(grey[place], eroded(whole, 15, 15))) is not None:
                turned = grey.copy() if turned is grey else turned
                turned[place] = np.where(whole, inverse, turned[place])
    return turned


def _inverse(grey: Pixels, inside: Pixels) -> Pixels | None:
    """None unless what stands out from the ground is lighter than it, and is letters."""
    sample = grey[::3, ::3][inside[::3, ::3] > 0]
    if not sample.size or (ground := int(np.median(sample))) > _DARK_GROUND:
        return None
    lighter = sample[sample > ground + _CONTRAST]
    if lighter.size <= np.count_nonzero(sample < ground - _CONTRAST):
        return None
    white = float(np.percentile(lighter, 90))
    marks = marks_of(mask_of(grey, round((ground + white) / 2)) & inside)
    letters = [mark for mark in marks if _LETTER_PIXELS[0] <= max(mark.width, mark.height) and _is_small(mark)]
    if len(letters) < max(2, len(marks) / 20):
        return None
    return pixels(cv2.LUT(grey, pixels(np.interp(np.arange(256), (ground, white), (255, 0))))) | ~inside


def _is_small(mark: Rect) -> bool:
    return min(mark.width, mark.height) <= _LETTER_PIXELS[1]


def lift_screens(dark: Pixels, small: Pixels) -> list[Rect]:
    """Erases halftone shading from behind the print, and returns where it was. `small` is the same, made coarse."""
    inked = dilated(mask_of(small, 12), 3, 3)
    shaded = opened(closed(opened(inked, *_SCREEN), 9, 9), *_SCREEN)
    screens = []
    for patch in marks_of(shaded):
        place = Rect(*(_SCALE * side for side in patch.grown(1, 1)))
        part = dark[place.slices]
        if _is_screen(part, shaded[patch.grown(1, 1).slices]):
            inside = _enlarged(dilated(shaded[patch.grown(1, 1).slices], 3, 3), part) > 0
            part[inside] = _descreened(part, inside)[inside]
            screens.append(place)
    return screens


def _is_screen(dark: Pixels, shaded: Pixels) -> bool:
    """Whether nearly all of it is dots, with no clear paper between lines or letters as dot-matrix print has."""
    dark, shaded = dark[:120, :600], shaded[: 120 // _SCALE, : 600 // _SCALE]
    area = cv2.countNonZero(shaded) * _SCALE**2
    dots = cv2.connectedComponents(mask_of(dark, 110) & _enlarged(shaded, dark), connectivity=4)[0]
    paper = opened(~mask_of(dark, 60) & _enlarged(shaded, dark), _DOT_PIXELS, _DOT_PIXELS)
    return bool(area and dots > _DOTS * area and cv2.countNonZero(paper) < 0.03 * area)


def _descreened(dark: Pixels, inside: np.ndarray) -> Pixels:
    """Dots that stand apart are picked out. Those that run together are blurred until they fall below the strokes."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask_of(dark, 128), connectivity=4)
    areas = stats[:, cv2.CC_STAT_AREA]
    is_print = areas > max(9.0, 2.5 * float(np.median(areas)))
    is_print[0] = False
    if is_print[1:].mean() < 0.04 and areas[is_print].sum() < 0.6 * areas[1:].sum():
        return pixels(cv2.GaussianBlur(pixels(is_print.take(np.asarray(labels, np.intp)) * 255), (0, 0), 0.8))
    for blur in (1.3, 1.6, 2.0, 2.5):
        soft = pixels(cv2.GaussianBlur(dark, (0, 0), blur))
        low, shade = np.percentile(soft[inside][::7], (5, 50))
        highest_dot = shade + 1.6 * (shade - low)
        if highest_dot < shade + 0.22 * (255 - shade):
            break
    stroke = max(highest_dot + 60, float(np.percentile(soft[inside][::3], 99.8)))
    return pixels(cv2.LUT(soft, pixels(np.interp(np.arange(256), (highest_dot + 5, stroke), (0, 255)))))


def _enlarged(mask: Pixels, like: Pixels) -> Pixels:
    return pixels(cv2.resize(mask, like.shape[::-1], interpolation=cv2.INTER_NEAREST))
