"""A page that was photographed at a slant, seen straight on."""

import cv2
import numpy as np
from numpy.typing import NDArray

from flueprint.pages.frame import Corners, perspective
from flueprint.pages.ink import COARSE, coarse_print, skew_of
from flueprint.pages.raster import DPI, LETTER_INCHES, Pixels, pixels, shrunk

_SCALE = 8
_SHEET_SHARE = (0.15, 0.98)  # of the picture
_LEAST_CONTRAST = 30
_LEAST_SLANT = 0.7  # degrees between lines that should be parallel
_FEWEST_INKED = 1500  # coarse pixels, for lines to show their slope

Points = NDArray[np.float64]


def sheet_corners(grey: Pixels) -> Corners | None:
    """Those of a light sheet on a darker ground, if its sides are not parallel."""
    small = pixels(cv2.morphologyEx(shrunk(grey, _SCALE), cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8)))  # no print
    level, light = cv2.threshold(small, 0, 255, cv2.THRESH_OTSU)
    outlines = cv2.findContours(light, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not outlines or light.all():
        return None
    outline = max(outlines, key=cv2.contourArea)
    corners, area = _four_corners(cv2.convexHull(outline)), cv2.contourArea(outline)
    if corners is None or not _SHEET_SHARE[0] < area / small.size < _SHEET_SHARE[1]:
        return None
    fits = abs(cv2.contourArea(corners.astype(np.float32)) / area - 1) < 0.06
    rim = cv2.morphologyEx(light, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8)) > 0
    has_edge = np.median(small[rim & (small > level)]) - np.median(small[rim & (small <= level)]) > _LEAST_CONTRAST
    top, right, bottom, left = (np.degrees(np.arctan2(y, x)) for x, y in np.roll(corners, -1, axis=0) - corners)
    slant = max(abs((a - b) % 360 - 180) for a, b in ((top, bottom), (left, right)))
    return _in_fractions(corners + 0.5, small) if fits and has_edge and slant > 2 * _LEAST_SLANT else None


def fanned_corners(dark: Pixels) -> Corners | None:
    """Where the sheet's edges are out of sight: the corners that make its lines parallel, if they fan out evenly."""
    ink = np.cumsum(np.count_nonzero(coarse := coarse_print(shrunk(dark, COARSE)), axis=1))
    if ink[-1] < 3 * _FEWEST_INKED:
        return None
    rows = np.searchsorted(ink, ink[-1] * np.arange(7) / 6) * dark.shape[0] // len(coarse)
    first, middle, last = (skew_of(shrunk(dark[rows[at] : rows[at + 2] + 1], COARSE)) for at in (0, 2, 4))
    if not (_LEAST_SLANT < abs(last - first) < 8 and 0.2 < (middle - first) / (last - first) < 0.8):
        return None
    height, width = dark.shape
    slopes = np.polyval(np.polyfit(rows[1::2], np.tan(np.radians([first, middle, last])), 1), (0, height))
    top, bottom = slopes * width / 2
    return _in_fractions(np.array([(0, top), (width, -top), (width, height - bottom), (0, height + bottom)]), dark)


def straightened(image: Pixels, corners: Corners, *, is_sheet: bool) -> Pixels:
    """What lies within the corners, as a rectangle. A whole sheet is made letter size."""
    sides = np.array(corners) * image.shape[::-1]
    top, right, bottom, left = np.hypot(*(np.roll(sides, -1, axis=0) - sides).T)
    size = np.array([top + bottom, left + right]) / 2
    width, height = (size * (LETTER_INCHES * DPI / size.max() if is_sheet else 1)).round().astype(int).tolist()
    matrix = np.diag([*image.shape[::-1], 1]) @ perspective(corners) @ np.diag([1 / width, 1 / height, 1])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return pixels(cv2.warpPerspective(image, matrix, (width, height), flags=flags, borderMode=cv2.BORDER_REPLICATE))


def _four_corners(hull: np.ndarray) -> Points | None:
    """Where the four longest sides meet, clockwise from the top left: a corner may be folded or out of the picture."""
    points = cv2.approxPolyDP(hull, 0.005 * cv2.arcLength(hull, True), True).reshape(-1, 2).astype(np.float64)
    if len(points) < 4:
        return None
    starts, ends = (np.column_stack([each, np.ones(len(each))]) for each in (points, np.roll(points, -1, axis=0)))
    lines = np.cross(starts, ends)[np.sort(np.linalg.norm(ends - starts, axis=1).argsort()[-4:])]
    meetings = np.cross(lines, np.roll(lines, -1, axis=0))
    if not meetings[:, 2].all():
        return None
    corners = meetings[:, :2] / meetings[:, 2:]
    corners = corners[np.arctan2(*(corners - corners.mean(axis=0)).T[::-1]).argsort()]
    return np.asarray(np.roll(corners, -int(corners.sum(axis=1).argmin()), axis=0), np.float64)


def _in_fractions(corners: Points, image: Pixels) -> Corners:
    return tuple((float(x), float(y)) for x, y in corners / image.shape[::-1])
