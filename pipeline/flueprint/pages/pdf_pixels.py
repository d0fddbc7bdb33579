"""A PDF page as pixels, and the images that it holds."""

import math
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

import cv2
import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from flueprint.model.words import Box
from flueprint.pages.layer import viewer_box
from flueprint.pages.marks import Rect
from flueprint.pages.raster import Pixels, pixels, resized

_GREY = raw.FPDF_COLORSPACE_DEVICEGRAY
_FIT_POINTS = 0.5
_MOST_BYTES_OF_A_BLANK = 3000  # in a code for black and white


class Picture(NamedTuple):
    image: pdfium.PdfImage
    box: Box  # fractions of the page as a viewer shows it
    dots: float  # to the point, in the direction that has fewer


class Contents(NamedTuple):
    """All that a page draws, by kind."""

    texts: list[pdfium.PdfObject]
    drawings: list[pdfium.PdfObject]
    pictures: list[Picture]


def contents_of(page: pdfium.PdfPage) -> Contents:
    objects = list(page.get_objects())
    return Contents(
        [each for each in objects if each.type == raw.FPDF_PAGEOBJ_TEXT],
        [each for each in objects if each.type in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_SHADING)],
        _placed(page, [each for each in objects if each.type == raw.FPDF_PAGEOBJ_IMAGE]),
    )


def _placed(page: pdfium.PdfPage, images: list[pdfium.PdfImage]) -> list[Picture]:
    pictures = []
    for image in images:
        matrix, form = image.get_matrix(), image.container
        while form is not None:  # an image fills the unit square, moved by each form that holds it
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        box = viewer_box(Box(*matrix.on_rect(0, 0, 1, 1)), Box(*page.get_bbox()), page.get_rotation())
        box = Box(*(min(1.0, max(0.0, side)) for side in box))
        if box.width and box.height:
            sides = (math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d))
            dots = min(count / max(side, 1e-6) for count, side in zip(image.get_px_size(), sides, strict=True))
            pictures.append(Picture(image, box, dots))
    return pictures


def rendered(page: pdfium.PdfPage, size: tuple[int, int], part: Rect | None = None, *, colour: bool = False) -> Pixels:
    """The page at this width and height, or a part of that."""
    part = part or Rect(0, 0, *size)
    kind, flags = (raw.FPDFBitmap_BGR, 0) if colour else (raw.FPDFBitmap_Gray, raw.FPDF_GRAYSCALE)
    with closing(pdfium.PdfBitmap.new_native(part.width, part.height, kind)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, part.width, part.height)
        raw.FPDF_RenderPageBitmap(bitmap, page, -part.x0, -part.y0, *size, 0, raw.FPDF_ANNOT | flags)
        image = np.array(bitmap.to_numpy(), dtype=np.uint8)
    return pixels(cv2.cvtColor(image, cv2.COLOR_BGR2RGB)) if colour else image.reshape(part.height, part.width)


@contextmanager
def without(objects: Iterable[object]) -> Iterator[None]:
    """Leaves these objects out of whatever is rendered meanwhile."""
    hidden = list(objects)
    for each in hidden:
        raw.FPDFPageObj_SetIsActive(each, 0)
    try:
        yield
    finally:
        for each in hidden:
            raw.FPDFPageObj_SetIsActive(each, 1)


def stored_scan(page: pdfium.PdfPage, image: pdfium.PdfImage, size: tuple[int, int]) -> Pixels | None:
    """A black-and-white scan that fills the page, as stored: much faster than rendering it. None for any other."""
    left, bottom, right, top = page.get_bbox()
    fills_page = np.allclose(image.get_matrix().get(), (right - left, 0, 0, top - bottom, left, bottom), 0, _FIT_POINTS)
    about = image.get_metadata()
    if not fills_page or image.container or (about.bits_per_pixel, about.colorspace) != (1, _GREY):
        return None
    try:
        stored = image.get_bitmap().to_numpy()
    except pdfium.PdfiumError:
        return None
    grey = np.rot90(stored if stored.ndim == 2 else stored[..., 0], -page.get_rotation() // 90).copy()
    del stored  # pdfium frees it, so this must happen under the lock
    return resized(grey, *size)


def is_coloured(image: pdfium.PdfImage) -> bool:
    about = image.get_metadata()
    return bool(about.bits_per_pixel > 1 and about.colorspace != _GREY)


def is_damaged(image: pdfium.PdfImage, shown: Pixels) -> bool:
    """pdfium draws what it can of a damaged image, or nothing, without a word. `shown` is its place on the page."""
    filters = image.get_filters()
    if filters == ["DCTDecode"] and b"\xff\xd9" not in bytes(image.get_data()).rpartition(b"\xff\xda")[2]:
        return True
    if filters == ["FlateDecode"] and _is_broken_off(bytes(image.get_data())):
        return True
    if not shown.size or any(np.ptp(shown[::step, ::step]) for step in (24, 3)):
        return False
    try:
        decoded = image.get_bitmap().to_numpy()
    except pdfium.PdfiumError:
        return True
    is_bilevel = bool({"CCITTFaxDecode", "JBIG2Decode"} & set(filters))
    return is_bilevel and decoded.min() == decoded.max() and len(image.get_data()) > _MOST_BYTES_OF_A_BLANK


def _is_broken_off(data: bytes) -> bool:
    stream = zlib.decompressobj()
    try:
        while stream.decompress(data, 2**20) and not stream.eof:
            data = stream.unconsumed_tail
    except zlib.error:
        return True
    return not stream.eof
