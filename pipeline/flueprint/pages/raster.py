"""The size at which a page is turned into pixels, whatever its file claims."""

from functools import lru_cache

import cv2
import numpy as np
from numpy.typing import NDArray

# One byte a pixel. A "grey" image has white paper; a "dark" one has paper 0 and ink 255; a mask is 0 or 255.
Pixels = NDArray[np.uint8]

DPI = 300  # of every image that is read
INK = 90  # darkness above this is ink
LETTER_INCHES = 11.0
SHEET_INCHES = (3.0, 17.5)  # what the longer side of a page is believed to lie between


def sheet_size(width: float, height: float) -> tuple[float, float]:
    """The size of a page in inches. One that claims to be a poster or a stamp has lost its true resolution."""
    longest = max(width, height)
    scale = 1.0 if SHEET_INCHES[0] <= longest <= SHEET_INCHES[1] else LETTER_INCHES / longest
    return width * scale, height * scale


def pixel_size(inches: tuple[float, float], dpi: float) -> tuple[int, int]:
    return max(1, round(inches[0] * dpi)), max(1, round(inches[1] * dpi))


def pixels(image: object) -> Pixels:
    """An OpenCV result under its true type."""
    return np.asarray(image, dtype=np.uint8)


def resized(image: Pixels, width: int, height: int) -> Pixels:
    if image.shape[:2] == (height, width):
        return image
    shrinks = width * height < image.shape[0] * image.shape[1]
    return pixels(cv2.resize(image, (width, height), interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_CUBIC))


def shrunk(image: Pixels, factor: int) -> Pixels:
    """Smaller by a power of two. Halving has a fast path in OpenCV; the odd last row or column is dropped."""
    while factor > 1 and min(image.shape) > 1:
        height, width = image.shape[0] // 2, image.shape[1] // 2
        image = resized(image[: 2 * height, : 2 * width], width, height)
        factor //= 2
    return image


def mask_of(dark: Pixels, level: int = INK) -> Pixels:
    return pixels(cv2.threshold(dark, level, 255, cv2.THRESH_BINARY)[1])


def dilated(image: Pixels, width: int, height: int) -> Pixels:
    return pixels(cv2.dilate(image, _brush(width, height)))


def eroded(image: Pixels, width: int, height: int) -> Pixels:
    return pixels(cv2.erode(image, _brush(width, height), borderType=cv2.BORDER_CONSTANT, borderValue=(0,)))


def opened(image: Pixels, width: int, height: int) -> Pixels:
    """Only the ink that a brush of this size fits into."""
    return dilated(eroded(image, width, height), width, height)


def closed(image: Pixels, width: int, height: int) -> Pixels:
    """With the gaps filled that a brush of this size does not fit into."""
    return pixels(cv2.max(image, eroded(dilated(image, width, height), width, height)))


def thickened(dark: Pixels) -> Pixels:
    """A line of print with its faded or dotted strokes run together."""
    return pixels(cv2.convertScaleAbs(_softened(dark), alpha=1.9))


def thinned(dark: Pixels) -> Pixels:
    """A line of print with its clogged loops opened."""
    return pixels(np.interp(_softened(dark), (110, 240), (0, 255)))


def _softened(dark: Pixels) -> Pixels:
    return pixels(cv2.GaussianBlur(dark, (0, 0), max(1.0, dark.shape[0] / 26), borderType=cv2.BORDER_CONSTANT))


@lru_cache(maxsize=256)
def _brush(width: int, height: int) -> Pixels:
    return np.ones((height | 1, width | 1), np.uint8)  # an even brush would shift the image
