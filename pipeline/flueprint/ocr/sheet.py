"""From a page's picture to its ink, at its true size and seen straight on, and to the parts that it is read in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from flueprint.model.words import Box, Part
from flueprint.ocr.ghosts import ghost_of
from flueprint.ocr.orientation import Legibility, legibility_of, upright_scan
from flueprint.pages.document import load_page
from flueprint.pages.frame import Frame
from flueprint.pages.ink import COARSE, ink_of
from flueprint.pages.marks import rect_of
from flueprint.pages.parts import fold_of, sideways_block
from flueprint.pages.photo import fanned_corners, sheet_corners, straightened
from flueprint.pages.raster import DPI, Pixels, shrunk
from flueprint.pages.scale import zoom_for
from flueprint.pages.scan import Scan, prepare
from flueprint.pages.source import Source
from flueprint.pages.tones import lift_screens, without_dark_grounds

WHOLE = Box(0, 0, 1, 1)
_FEWEST_SIDEWAYS = 5
_LEGIBLE = 0.6


@dataclass(frozen=True, eq=False)
class Sheet:
    source: Source
    dark: Pixels
    small: Pixels  # the same, COARSE times smaller
    frame: Frame  # not yet turned or levelled
    marred: tuple[Box, ...]  # where a stamp, shading or the back's print was taken off, in the viewer's fractions

    def scan(self, part: Part, others: tuple[Part, ...] = ()) -> Scan:
        frame = replace(self.frame, rotation=part.rotation, skew=part.skew)
        return prepare(self.ink_in(part.box, [other.box for other in others if part.box == WHOLE != other.box]), frame)

    def ink_in(self, box: Box, holes: list[Box]) -> Pixels:
        if box == WHOLE and not holes:
            return self.dark
        dark = np.zeros_like(self.dark)
        dark[self._slices(box)] = self.dark[self._slices(box)]
        for hole in holes:
            dark[self._slices(hole)] = 0
        return dark

    def _slices(self, box: Box) -> tuple[slice, slice]:
        return rect_of(self.frame.flat(box)).slices


def sheet_of(path: Path, number: int, source: Source, legibility: Legibility) -> Sheet:
    sheet = _cleaned(source, legibility)
    if source.is_scan and not sheet.frame.corners and (zoom := zoom_for(sheet.dark)) != (1, 1):
        return _cleaned(load_page(path, number, zoom, as_image=not source.has_text), legibility)
    return sheet


def _cleaned(source: Source, legibility: Legibility) -> Sheet:
    assert source.grey is not None
    grey, corners = source.grey, None
    may_be_photo = source.is_scan and not source.typed and source.has_greys
    if may_be_photo and (corners := sheet_corners(grey)):
        grey = straightened(grey, corners, is_sheet=True)
    grey = without_dark_grounds(grey)
    ghost = ghost_of(grey, legibility) if source.has_greys else 0
    dark = ink_of(grey, ghost)
    if may_be_photo and not corners and (corners := fanned_corners(dark)):
        dark = straightened(dark, corners, is_sheet=False)
    frame = Frame((dark.shape[1] / DPI, dark.shape[0] / DPI) if corners else source.inches, corners=corners)
    small = shrunk(dark, COARSE)
    screens = [frame.viewer(screen.inches) for screen in lift_screens(dark, small)]
    small = shrunk(dark, COARSE) if screens else small
    return Sheet(source, dark, small, frame, (*source.overprinted, *screens, *([WHOLE] if ghost else [])))


def parts_of(sheet: Sheet, legibility: Legibility, is_familiar: Callable[[Scan], bool]) -> list[tuple[Box, Scan]]:
    """Each part's place in the viewer's fractions, and its print made ready to read. In the order of reading."""
    whole = upright_scan(sheet.dark, sheet.frame, legibility, small=sheet.small, is_familiar=is_familiar)
    return _facing_pages(sheet, whole, legibility) or _crossed(sheet, whole, legibility) or [(WHOLE, whole)]


def _facing_pages(sheet: Sheet, whole: Scan, legibility: Legibility) -> list[tuple[Box, Scan]]:
    width, height = whole.frame.level_inches
    fold = fold_of((width, height), [each.rect.inches for each in whole.phrases], [rule.inches for rule in whole.rules])
    if fold is None or sheet.source.typed:
        return []
    square = replace(whole.frame, skew=0.0)
    fold += (square.level_inches[0] - width) / 2
    halves = [square.viewer(Box(x0, 0, x1, height)) for x0, x1 in ((0, fold), (fold, width))]
    return [(half, upright_scan(sheet.ink_in(half, []), sheet.frame, legibility)) for half in halves]


def _crossed(sheet: Sheet, whole: Scan, legibility: Legibility) -> list[tuple[Box, Scan]]:
    if len(whole.phrases) - len(whole.prose) < _FEWEST_SIDEWAYS:
        return []
    block = sideways_block(whole.small, whole.size)
    if block is None:
        return []
    box = whole.frame.viewer(block.inches)
    inner = upright_scan(sheet.ink_in(box, []), sheet.frame, legibility)
    if (inner.frame.rotation - whole.frame.rotation) % 180 == 0 or legibility_of(inner, legibility) < _LEGIBLE:
        return []
    outer = upright_scan(sheet.ink_in(WHOLE, [box]), sheet.frame, legibility)
    parts = [(WHOLE, outer), (box, inner)]
    return parts if outer.frame.rotation <= inner.frame.rotation else parts[::-1]
