"""Reads one page of any input into words."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import cv2

from flueprint.model.words import Box, EngineChoice, Page, Part, Word
from flueprint.ocr.engines import Reader, reader_for
from flueprint.ocr.found import Found
from flueprint.ocr.layer_prose import layer_prose_page
from flueprint.ocr.likeness import is_in_type
from flueprint.ocr.old_layer import levelled, with_layer_rivals
from flueprint.ocr.quality import with_print_judged
from flueprint.ocr.sheet import WHOLE, Sheet, parts_of, sheet_of
from flueprint.ocr.typed import digital_page, is_true_to_its_print, lowered, lowered_box, typed_words, usual_rotation
from flueprint.ocr.typeface import Typeface
from flueprint.ocr.unread import unread_print
from flueprint.pages.document import is_text, load_page
from flueprint.pages.formats import check_page_number
from flueprint.pages.frame import Frame
from flueprint.pages.scan import Scan
from flueprint.pages.text import read_text_pages


class Study(NamedTuple):
    """A page's words, and what reading them leaves that may spare work later."""

    page: Page
    typeface: Typeface  # what is now known of the type
    scans: tuple[tuple[Part, Scan], ...] = ()  # the clean print of each part


def read_page(path: Path, number: int, *, engine: EngineChoice = "cascade", thorough: bool = False) -> Page:
    """Unless `thorough`, paragraphs are read in a quicker way, or taken from an old text layer."""
    return study_page(path, number, Typeface(), engine=engine, thorough=thorough).page


def study_page(path: Path, number: int, known: Typeface, *, engine: EngineChoice, thorough: bool) -> Study:
    """`known` is what an earlier page taught of the type, and is left as it is."""
    typeface = Typeface() if thorough else known.carried_on()
    if is_text(path):
        pages = read_text_pages(path)
        check_page_number(path, number, len(pages))
        return Study(pages[number - 1], typeface)
    cv2.setNumThreads(1)  # pages are read in parallel instead
    source, reader = load_page(path, number), reader_for(engine)
    if source.typed and not is_true_to_its_print(source, reader):
        source = load_page(path, number, as_image=True)
    if source.grey is None:
        return Study(digital_page(number, source), typeface)
    sheet = sheet_of(path, number, source, reader.legibility)
    if not thorough and number > 1 and (prose := layer_prose_page(number, sheet, reader)):
        return Study(prose, typeface)
    if source.is_scan:
        parts = parts_of(sheet, reader.legibility, lambda scan: is_in_type(scan, typeface))
    else:
        parts = [(WHOLE, sheet.scan(Part(WHOLE, usual_rotation(source.typed), 0.0)))]
    read = [(box, _read_part(number, sheet, scan, reader, typeface, thorough=thorough)) for box, scan in parts]
    page, frame = _stacked(read, sheet), parts[0][1].frame
    if source.typed and not page.words:
        return Study(digital_page(number, replace(source, rules=tuple(map(frame.viewer, page.rules)))), typeface)
    scans = tuple((Part(box, scan.frame.rotation, scan.frame.skew), scan) for box, scan in parts)
    return Study(replace(page, words=(*typed_words(source.typed, frame), *page.words)), typeface.carried_on(), scans)


def _read_part(number: int, sheet: Sheet, scan: Scan, reader: Reader, typeface: Typeface, *, thorough: bool) -> Page:
    frame = scan.frame
    found = with_print_judged(
        reader.read(replace(scan, prose=frozenset()) if thorough else scan, typeface), scan, sheet
    )
    words = with_layer_rivals([_placed(word, frame, reader) for word in found], levelled(sheet.source.layer, frame))
    return Page(
        number,
        "scan",
        tuple(words),
        tuple(rule.inches for rule in scan.rules),
        rotation=frame.rotation,
        skew=frame.skew,
        remarks=tuple(unread_print(number, scan, found)),
    )


def _stacked(parts: Sequence[tuple[Box, Page]], sheet: Sheet) -> Page:
    """One page, on which each part stands below the one before. It lies the way of the part with the most words."""
    pages = [page for _, page in parts]
    step = 1.3 * max(sheet.frame.inches)
    return replace(
        max(pages, key=lambda page: len(page.words)),
        words=tuple(word for order, page in enumerate(pages) for word in lowered(page.words, order * step)),
        rules=tuple(lowered_box(rule, order * step) for order, page in enumerate(pages) for rule in page.rules),
        remarks=(*sheet.source.remarks, *(remark for page in pages for remark in page.remarks)),
        parts=tuple(Part(box, page.rotation, page.skew) for box, page in parts if len(parts) > 1),
    )


def _placed(word: Found, frame: Frame, reader: Reader) -> Word:
    flat = word.rect.inches
    box, in_line = frame.viewer(flat), word.rect.moved(0, -word.drop).inches if word.drop else flat
    rivals = tuple(rival._replace(confidence=float(f"{rival.confidence:.4g}")) for rival in word.rivals)
    confidence = round(word.confidence, 4)
    return Word(word.text, box, in_line, reader.engine, confidence, rivals, word.handwritten, word.poor_print)
