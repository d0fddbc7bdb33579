"""A report in one worker's hands, from its pages' words to its checked values."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from flueprint.checks.report import check
from flueprint.extract.layouts import Layouts
from flueprint.extract.memo import Memo
from flueprint.extract.report import extract, wants_prose
from flueprint.model.words import EngineChoice, Page
from flueprint.store.codec import decode
from flueprint.store.records import Analysis
from flueprint.store.rereads import RereadCache

if TYPE_CHECKING:
    from flueprint.ocr.reread import Rereader


class Analyst:
    """It may be given a report again with more pages, and then does little more than those call for.

    The result is the same as if it had been given them all at once.
    """

    def __init__(self, path: Path, file: str, layouts: Layouts, engine: EngineChoice) -> None:
        self._path, self._file, self._layouts, self._engine = path, file, layouts, engine
        self._pages: dict[bytes, Page] = {}
        self._memo = Memo()

    def analyse(self, packed: Sequence[bytes], prints: Mapping[int, bytes]) -> Analysis | None:
        """None where more of its prose should be read first. `prints` are the clean print of some pages."""
        self._pages = {blob: self._pages.get(blob) or decode(blob, Page) for blob in packed}
        pages = list(self._pages.values())
        extraction = extract(pages, self._layouts, self._file, self._memo)
        if any(page.coverage == "skimmed" for page in pages) and wants_prose(extraction):
            return None
        if not any(page.source == "scan" and page.words for page in pages):
            return Analysis(extraction, check(extraction))
        reread = RereadCache(live=self._rereader.take(pages, prints))
        return Analysis(extraction, check(extraction, (), reread), reread.known())

    @cached_property
    def _rereader(self) -> "Rereader":
        from flueprint.ocr.reread import Rereader  # a text needs no OCR loaded

        return Rereader(self._path, self._engine)
