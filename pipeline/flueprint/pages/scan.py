"""A scan made ready to read: upright, level, rid of its rules and cut into phrases."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from flueprint.pages.frame import Frame
from flueprint.pages.ink import COARSE
from flueprint.pages.leaders import is_typed_rule, lift_leaders
from flueprint.pages.marks import Rect, letters_in, runs_of, type_height
from flueprint.pages.phrases import Phrase, find_phrases, merged, part_of, tight
from flueprint.pages.prose import prose_lines
from flueprint.pages.raster import Pixels, dilated, eroded, mask_of, shrunk
from flueprint.pages.rules import lift_rules
from flueprint.pages.specks import without_specks

_FAINT = 60
_LINES_MEASURED = 8
_LARGEST_SPECK, _CLEARANCE = 12, 60  # pixels
_MARGIN = 0.07  # of the width of the page
_EDGE = 0.02  # of the length of the page


@dataclass(frozen=True, eq=False)
class Scan:
    frame: Frame
    ruled: Pixels  # the level page with its rules and specks still on it
    small: Pixels  # the same, COARSE times smaller
    size: int  # the height of its usual type
    rules: list[Rect]
    phrases: list[Phrase]
    prose: frozenset[Phrase] = frozenset()  # those of them that are whole lines of running text

    def ink_within(self, rect: Rect) -> Phrase | None:
        """The clean print in a part of the page, without what neighbouring lines reach into it."""
        parts = []
        for phrase in self.phrases:
            if rect.overlaps(phrase.rect) and rect.y0 <= (phrase.rect.y0 + phrase.rect.y1) / 2 + self.size / 3:
                clean = without_specks(self._word_in(phrase, rect) if phrase in self.prose else phrase, self.size)
                own = rect.grown(2, 2).moved(-clean.rect.x0, -clean.rect.y0)
                part = tight(clean.dark[own.slices], clean.rect.x0 + max(0, own.x0), clean.rect.y0 + max(0, own.y0))
                if part and part.rect.height >= min(rect.height, clean.rect.height) / 3:
                    parts.append(part)
        return reduce(merged, parts) if parts else None

    def _word_in(self, line: Phrase, rect: Rect) -> Phrase:
        left = rect.x0 - line.rect.x0
        return part_of(line, max(0, left - 2), left + rect.width + 2) or line

    def with_its_rule(self, rect: Rect) -> Pixels | None:
        """The print as it was before a line that touches its foot was lifted, which may have taken ink with it."""
        for rule in self.rules:
            under = rule.x0 < rect.x1 and rect.x0 < rule.x1 and rule.width > rule.height
            if under and rect.y0 + rect.height / 2 < rule.y0 <= rect.y1 + 0.15 * self.size:
                return self.ruled[Rect(rect.x0, rect.y0, rect.x1, max(rect.y1, rule.y1 + 2)).slices]
        return None


def prepare(dark: Pixels, frame: Frame) -> Scan:
    ruled = frame.level(dark)
    halved = shrunk(ruled, 2)
    half = _without_edges(mask_of(halved, _FAINT))
    lines = prose_lines(half)
    rest = half.copy()
    for line in lines:
        rest[line.y0 : line.y1] = 0
    slabs = _printed_rows(rest, lines)
    samples = [half[line.y0 - 1 : line.y1 + 1] for line in lines[:_LINES_MEASURED]]
    size = type_height(np.vstack([half[:1], *samples, *(rest[top // 2 : bottom // 2] for top, bottom in slabs)]))
    places = [Rect(*(2 * side for side in line)) for line in lines]
    prose = [ink for place in places if (ink := tight(ruled[place.slices], place.x0, place.y0))]
    rules, phrases = [], list(prose)
    for top, bottom in slabs:
        own_rules, own_phrases = _cut_up(ruled[top:bottom].copy(), size)
        rules += [rule.moved(0, top) for rule in own_rules]
        phrases += [Phrase(phrase.rect.moved(0, top), phrase.dark) for phrase in own_phrases]
    phrases = [phrase for phrase in phrases if not _is_edge_of_sheet(phrase.rect, frame, size)]
    phrases.sort(key=lambda each: each.rect[1::-1])
    return Scan(frame, ruled, shrunk(halved, COARSE // 2), size, rules, phrases, frozenset(prose))


def _without_edges(half: Pixels) -> Pixels:
    """The shadow down the side of a sheet would leave no row blank."""
    width = max(1, round(_MARGIN * half.shape[1]))
    for margin in (half[:, :width], half[:, -width:]):
        if (shadow := eroded(np.ascontiguousarray(margin), 1, 41)).any():
            margin &= ~dilated(shadow, 7, 81)
    return half


def _printed_rows(rest: Pixels, lines: list[Rect]) -> list[tuple[int, int]]:
    """The stretches down the page, in pixels at full size, that hold more than specks and are not prose."""
    printed = np.zeros(2 * len(rest), bool)
    marks = 2 * letters_in(mask_of(shrunk(rest, 2), 0))
    for _, top, _, bottom in marks[(marks[:, 2:] - marks[:, :2]).max(axis=1) > _LARGEST_SPECK].tolist():
        printed[max(0, top - _CLEARANCE) : bottom + _CLEARANCE] = True
    for line in lines:
        printed[2 * line.y0 : 2 * line.y1] = False
    return [(top, bottom) for top, bottom in runs_of(printed) if bottom - top > _LARGEST_SPECK]


def _cut_up(dark: Pixels, size: int) -> tuple[list[Rect], list[Phrase]]:
    rules = lift_rules(dark, size) + lift_leaders(dark, size)
    phrases = find_phrases(dark, rules, size)
    typed_rules = [phrase for phrase in phrases if is_typed_rule(phrase, size)]
    rules += [rule.rect for rule in typed_rules]
    return rules, [each for each in phrases if each not in typed_rules and not _is_corner(each.rect, rules, size)]


def _is_corner(rect: Rect, rules: list[Rect], size: int) -> bool:
    """The + at which typed rules meet."""
    if max(rect.width, rect.height) > 0.85 * size:
        return False
    middle = (rect.y0 + rect.y1) // 2
    reach = Rect(rect.x0 - size, middle - 2, rect.x1 + size, middle + 2)
    return any(rule.width > 3 * size and rule.overlaps(reach) for rule in rules)


def _is_edge_of_sheet(rect: Rect, frame: Frame, size: int) -> bool:
    """What is left of the shadow along a sheet's edge would be read as a 1."""
    if rect.width > (size if rect.height > 2.5 * size else 0.6 * size):
        return False
    box, (width, height) = frame.viewer(rect.inches), frame.inches
    return min(box.x * width, (1 - box.x) * width, box.y * height, (1 - box.y) * height) < _EDGE * max(width, height)
