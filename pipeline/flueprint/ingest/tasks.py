"""What workers do. Each task imports what it needs, so the parent loads no OCR and a reextract loads no model."""

from __future__ import annotations

import copyreg
import pickle
from collections.abc import Mapping, Sequence
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from flueprint.ingest.options import Options
from flueprint.model.words import EngineChoice, Page
from flueprint.pages.formats import check_page_count, format_of
from flueprint.pages.text import raw_text_pages, text_page
from flueprint.store.codec import decode, encode, storable
from flueprint.store.records import Analysis
from flueprint.store.rereads import RereadCache, Rereading

if TYPE_CHECKING:
    from flueprint.extract.layouts import Layouts
    from flueprint.ingest.analysis import Analyst
    from flueprint.ingest.differences import Difference
    from flueprint.model.extraction import Extraction

# Between processes these travel as they are stored, which takes a third of the time that pickling their parts does.
for _kind in (Page, Analysis):
    copyreg.pickle(_kind, lambda data: (decode, (encode(data), type(data))))


_FEWEST_CELLS = 10  # phrases outside prose, on a page that the checks are likely to look at again
_begun: dict[tuple[Path, str, Layouts, EngineChoice], Analyst] = {}  # the report that this worker had an early call for


class PageRead(NamedTuple):
    """A page, and what may spare another worker some work. The parent only hands those on."""

    page: Page
    lesson: bytes = b""  # what is now known of the type
    clean_print: bytes = b""


def warm_up() -> None:
    import_module("flueprint.ocr.reader")


def warm_up_analysis() -> None:
    import_module("flueprint.extract.report")
    import_module("flueprint.checks.report")


def count_pages(path: Path) -> int:
    if format_of(path) == "text":
        return check_page_count(path, len(_text_pages(path, path.stat().st_mtime_ns)))
    from flueprint.pages import document

    return document.count_pages(path)


def read_page(path: Path, number: int, thorough: bool, options: Options, lesson: bytes = b"") -> PageRead:
    """`lesson` is that of an earlier page."""
    if options.reader:
        return PageRead(options.reader(path, number, engine=options.engine, thorough=thorough))
    if format_of(path) == "text":
        return PageRead(text_page(number, _text_pages(path, path.stat().st_mtime_ns)[number - 1]))
    from flueprint.ocr.reader import study_page
    from flueprint.ocr.typeface import Typeface
    from flueprint.pages.packing import packed

    known = pickle.loads(lesson) if lesson else Typeface()
    page, typeface, scans = study_page(path, number, known, engine=options.engine, thorough=thorough)
    has_cells = any(len(scan.phrases) - len(scan.prose) >= _FEWEST_CELLS for _, scan in scans)
    clean_print = packed(scans) if has_cells and not options.scheduler else b""  # a network is slower than cleaning
    return PageRead(storable(page), pickle.dumps(typeface), clean_print)


def analyse(
    path: Path,
    file: str,
    packed: Sequence[bytes],
    layouts: bytes,
    engine: EngineChoice,
    prints: Mapping[int, bytes],
    is_early: bool,
) -> Analysis | None:
    """Extracts and checks a report, reading doubtful cells again. None where more of its prose should be read first.

    An early call, with only some of the pages, gives nothing; but the next for that report is then quick.
    """
    from flueprint.ingest.analysis import Analyst

    task = path, file, _unpickled(layouts), engine
    analyst = _begun.pop(task, None) or Analyst(*task)
    _begun.clear()
    analysis = analyst.analyse(packed, prints)
    if is_early:
        _begun[task] = analyst
    return None if is_early or analysis is None else storable(analysis)


def analyse_stored(
    file: str, packed: Sequence[bytes], layouts: bytes, rereads: tuple[Rereading, ...] | None
) -> tuple[Analysis, bool]:
    """Extracts and checks a report with no OCR at all. Also tells whether OCR would have been of use."""
    from flueprint.checks.report import check
    from flueprint.extract.report import extract, wants_prose

    pages = [decode(page, Page) for page in packed]
    extraction = extract(pages, _unpickled(layouts), file)
    reread = None if rereads is None else RereadCache(rereads)
    analysis = storable(Analysis(extraction, check(extraction, (), reread), rereads))
    lacks_prose = any(page.coverage == "skimmed" for page in pages) and wants_prose(extraction)
    return analysis, lacks_prose or (reread is not None and reread.missed)


def compare_layouts(
    file: str, packed: Sequence[bytes], stored: Extraction, present: bytes, candidate: bytes
) -> Difference | None:
    """What the candidate layouts would change, if anything."""
    from flueprint.extract.report import extract
    from flueprint.ingest.differences import difference

    pages = [decode(page, Page) for page in packed]
    after = storable(extract(pages, _unpickled(candidate), file))
    if difference(stored, after) is None:
        return None
    return difference(storable(extract(pages, _unpickled(present), file)), after)  # the stored one may be outdated


@lru_cache(maxsize=2)
def _text_pages(path: Path, _modified: int) -> list[list[str]]:
    """A text file can only be read whole, and is asked for page by page."""
    return raw_text_pages(path)


@lru_cache(maxsize=2)
def _unpickled(layouts: bytes) -> Layouts:
    """The same object for every report, so that what it has compiled and matched is kept."""
    loaded: Layouts = pickle.loads(layouts)
    return loaded
