"""Reads chosen places of a report again, for the checks: by another engine, or in every way there is."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

import cv2

from flueprint.model.readings import Effort, Reread, Spot
from flueprint.model.words import Box, EngineChoice, Page, Part, Rival
from flueprint.ocr import tesseract
from flueprint.ocr.engines import reader_for
from flueprint.ocr.models import WEIGHTS, Size
from flueprint.ocr.numerals import is_numeral, mended, weighed
from flueprint.ocr.ppocr import look_at_all
from flueprint.ocr.sheet import WHOLE, sheet_of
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


def rereader(
    path: Path, pages: Sequence[Page], engine: EngineChoice = "cascade", prints: Mapping[int, bytes] | None = None
) -> Reread:
    """Spots that have no image, or no ink, get no readings. A page whose print is at hand is not cleaned again."""
    scanned = {page.number: page for page in pages if page.source == "scan" and page.coverage != "failed"}

    has_second_reader = tesseract.available()

    @lru_cache(maxsize=_SCANS_KEPT)  # the checks come back to the same few pages
    def scan_of(number: int, part: Part) -> Scan:
        cv2.setNumThreads(1)
        if prints and number in prints and (scan := unpacked(prints[number]).get(part)):
            return scan
        source = load_page(path, number)
        if source.grey is None:  # its text was found untrue to its print
            source = load_page(path, number, as_image=True)
        return sheet_of(path, number, source, reader_for(engine).legibility).scan(part, scanned[number].parts)

    def reread(spots: Sequence[Spot], effort: Effort) -> list[tuple[Rival, ...]]:
        nonlocal has_second_reader
        # Tesseract is no witness to its own reading.
        by_tesseract = has_second_reader and (engine == "cascade" or effort == "hard")
        by_ppocr = engine == "cascade" and effort == "hard"
        places: defaultdict[tuple[int, Part], set[Spot]] = defaultdict(set)
        for spot in spots if by_tesseract or by_ppocr else ():
            if spot.page in scanned:
                places[spot.page, _part_at(scanned[spot.page], spot.box)].add(spot)
        views: dict[Spot, list[Pixels]] = {}
        for place in sorted(places):
            views |= _views_on(scan_of(*place), places[place], effort)
        with ThreadPoolExecutor(1) as aside:  # Tesseract is a process of its own, and may find an idle core
            waiting = aside.submit(_by_tesseract, views if by_tesseract else {})
            others = _by_ppocr(views) if by_ppocr else {}
            try:
                seconds = waiting.result()
            except tesseract.TesseractError as error:
                _LOG.warning("%s The rest of this report has one reader, so fewer values can be verified.", error)
                seconds, has_second_reader = {}, False
        return [(*seconds.get(spot, ()), *others.get(spot, ())) for spot in spots]

    return reread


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
