"""Reads chosen places of a report again, for the checks: by another engine, or in every way there is."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Self

import cv2

from flueprint.model.readings import Effort, Reread, Spot
from flueprint.model.words import Box, EngineChoice, Page, Part, Rival
from flueprint.ocr import tesseract
from flueprint.ocr.engines import reader_for
from flueprint.ocr.models import WEIGHTS, Size
from flueprint.ocr.numerals import is_numeral, mended, weighed
from flueprint.ocr.ppocr import look_at_all
from flueprint.ocr.sheet import WHOLE, sheet_of
from flueprint.ocr.tesseract_program import TesseractError
from flueprint.pages.document import load_page
from flueprint.pages.marks import rect_of
from flueprint.pages.packing import unpacked
from flueprint.pages.phrases import Phrase
from flueprint.pages.raster import Pixels, thickened, thinned
from flueprint.pages.scan import Scan

_SCANS_KEPT = 6  # about 10 MB each
_LEAST_CHANCE = 0.001
_MOST_READINGS = 8
_UNANIMOUS = 0.98  # the least that every look must give one reading
# Rounds of looks, each a model, a stretch, and the clean-ups that it sees. Print that is plain gets only the first.
_HARD_LOOKS: tuple[tuple[tuple[Size, float, tuple[int, ...]], ...], ...] = (
    (("tiny", 1.1, (0, 1, 2, 3)), ("small", 1.0, (0,))),
    (("tiny", 1.6, (0,)), ("small", 1.0, (1, 2))),
)
_LOG = logging.getLogger(__name__)


class Rereader:
    """Spots that have no image, or no ink, get no readings. It keeps its answers, which may be asked for again."""

    def __init__(self, path: Path, engine: EngineChoice) -> None:
        self._path, self._engine = path, engine
        self._scanned: dict[int, Page] = {}
        self._prints: Mapping[int, bytes] = {}
        self._has_second_reader = tesseract.available()
        self._scans: dict[tuple[int, Part], Scan] = {}  # the checks come back to the same few pages
        self._by_ppocr: dict[Spot, list[Rival]] = {}
        # By the whole question, for Tesseract may read a cell otherwise beside other cells.
        self._by_tesseract: dict[tuple[Effort, tuple[Spot, ...]], dict[Spot, list[Rival]]] = {}

    def take(self, pages: Sequence[Page], prints: Mapping[int, bytes]) -> Self:
        """A page whose clean print is among `prints` need not be cleaned again."""
        self._scanned = {page.number: page for page in pages if page.source == "scan" and page.coverage != "failed"}
        self._prints = prints
        return self

    def __call__(self, spots: Sequence[Spot], effort: Effort) -> list[tuple[Rival, ...]]:
        # Tesseract is no witness to its own reading.
        by_tesseract = self._has_second_reader and (self._engine == "cascade" or effort == "hard")
        by_ppocr = self._engine == "cascade" and effort == "hard"
        views = self._views(spots, effort) if by_tesseract or by_ppocr else {}
        with ThreadPoolExecutor(1) as aside:  # Tesseract is a process of its own, and may find an idle core
            waiting = aside.submit(self._second_readings, views if by_tesseract else {}, effort)
            if by_ppocr:
                self._by_ppocr |= _by_ppocr({spot: views[spot] for spot in views if spot not in self._by_ppocr})
            seconds, others = waiting.result(), self._by_ppocr if by_ppocr else {}
        return [(*seconds.get(spot, ()), *others.get(spot, ())) for spot in spots]

    def _second_readings(self, views: dict[Spot, list[Pixels]], effort: Effort) -> dict[Spot, list[Rival]]:
        if (question := (effort, tuple(views))) not in self._by_tesseract:
            try:
                self._by_tesseract[question] = _by_tesseract(views)
            except TesseractError as error:
                _LOG.warning("%s The rest of this report has one reader, so fewer values can be verified.", error)
                self._has_second_reader = False
        return self._by_tesseract.get(question, {})

    def _views(self, spots: Sequence[Spot], effort: Effort) -> dict[Spot, list[Pixels]]:
        places: defaultdict[tuple[int, Part], set[Spot]] = defaultdict(set)
        for spot in spots:
            if spot.page in self._scanned:
                places[spot.page, _part_at(self._scanned[spot.page], spot.box)].add(spot)
        views: dict[Spot, list[Pixels]] = {}
        for place in sorted(places):
            scan = self._scans.pop(place, None) or self._clean(*place)
            self._scans = dict([*self._scans.items(), (place, scan)][-_SCANS_KEPT:])
            views |= _views_on(scan, places[place], effort)
        return views

    def _clean(self, number: int, part: Part) -> Scan:
        cv2.setNumThreads(1)
        if number in self._prints and (scan := unpacked(self._prints[number]).get(part)):
            return scan
        source = load_page(self._path, number)
        if source.grey is None:  # its text was found untrue to its print
            source = load_page(self._path, number, as_image=True)
        sheet = sheet_of(self._path, number, source, reader_for(self._engine).legibility)
        return sheet.scan(part, self._scanned[number].parts)


def rereader(path: Path, pages: Sequence[Page], engine: EngineChoice = "cascade") -> Reread:
    return Rereader(path, engine).take(pages, {})


def _part_at(page: Page, box: Box) -> Part:
    """The smallest that holds the box."""
    around = [
        part for part in page.parts if part.box.x0 <= box.x <= part.box.x1 and part.box.y0 <= box.y <= part.box.y1
    ]
    return min(around, key=lambda part: part.box.width * part.box.height, default=Part(WHOLE, page.rotation, page.skew))


def _views_on(scan: Scan, spots: set[Spot], effort: Effort) -> dict[Spot, list[Pixels]]:
    inks = {spot: scan.ink_within(rect_of(scan.frame.flat(spot.box))) for spot in sorted(spots)}
    return {spot: _clean_ups(ink, scan) if effort == "hard" else [ink.dark] for spot, ink in inks.items() if ink}


def _clean_ups(ink: Phrase, scan: Scan) -> list[Pixels]:
    raw = scan.with_its_rule(ink.rect)
    if raw is None:
        raw = scan.ruled[ink.rect.grown(scan.size // 3, 2).slices]
    return [ink.dark, raw.copy(), thickened(ink.dark), thinned(ink.dark)]


def _by_tesseract(views: dict[Spot, list[Pixels]]) -> dict[Spot, list[Rival]]:
    lines = iter(tesseract.read_lines([image for images in views.values() for image in images]))
    answers = {}
    for spot, images in views.items():
        best: dict[str, float] = {}
        for words in [words for _ in images if (words := next(lines))]:
            joined = mended("".join(word.text for word in words))
            text = joined if is_numeral(joined) else " ".join(word.text for word in words)
            best[text] = max(best.get(text, 0.0), min(word.confidence for word in words))
        answers[spot] = [Rival(text, "tesseract", best[text]) for text in sorted(best, key=lambda text: -best[text])]
    return answers


def _by_ppocr(views: dict[Spot, list[Pixels]]) -> dict[Spot, list[Rival]]:
    """Each reading's confidence is its mean probability over all the looks, the small model counting double."""
    looks: dict[Spot, list[tuple[float, dict[str, float]]]] = {spot: [] for spot in views}
    for round_ in _HARD_LOOKS:
        spots = [spot for spot, own in looks.items() if not _is_unanimous([spellings for _, spellings in own])]
        for size, stretch, clean_ups in round_:
            seen = iter(look_at_all([views[spot][at] for spot in spots for at in clean_ups], size, stretch=stretch))
            for spot in spots:
                looks[spot] += [(WEIGHTS[size], next(seen).spellings()) for _ in clean_ups]
    return {spot: _likeliest(own) for spot, own in looks.items()}


def _is_unanimous(looks: list[dict[str, float]]) -> bool:
    return bool(looks) and any(all(look.get(text, 0) >= _UNANIMOUS for look in looks) for text in looks[0])


def _likeliest(looks: list[tuple[float, dict[str, float]]]) -> list[Rival]:
    readings = dict(weighed(looks)[:1]) | {text: p for text, p in weighed(looks, numeric=True) if is_numeral(text)}
    likely = sorted(readings.items(), key=lambda reading: -reading[1])[:_MOST_READINGS]
    return [Rival(text, "ppocr", round(chance, 4)) for text, chance in likely if chance >= _LEAST_CHANCE]
