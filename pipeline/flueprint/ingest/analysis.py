"""A report in one worker's hands, from its pages' words to its checked values."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from flueprint.checks.report import check
from flueprint.extract.layouts import Layouts
from flueprint.extract.memo import Memo
from flueprint.extract.report import extract, wants_prose
from flueprint.model.readings import Effort, Reread, Spot
from flueprint.model.words import EngineChoice, Page, Rival
from flueprint.store.codec import decode
from flueprint.store.records import Analysis
from flueprint.store.rereads import RereadCache


class Analyst:
    """It may be given a report again with more pages, and then does little more than those call for.

    The result is the same as if it had been given them all at once.
    """

    def __init__(self, path: Path, file: str, layouts: Layouts, engine: EngineChoice) -> None:
        self._path, self._file, self._layouts, self._engine = path, file, layouts, engine
        self._pages: dict[bytes, Page] = {}
        self._memo = Memo()
        self._answers: dict[tuple[tuple[Spot, ...], Effort], Sequence[tuple[Rival, ...]]] = {}

    def analyse(self, packed: Sequence[bytes], prints: Mapping[int, bytes]) -> Analysis | None:
        """None where more of its prose should be read first. `prints` are the clean print of some pages."""
        self._pages = {blob: self._pages.get(blob) or decode(blob, Page) for blob in packed}
        pages = list(self._pages.values())
        extraction = extract(pages, self._layouts, self._file, self._memo)
        if any(page.coverage == "skimmed" for page in pages) and wants_prose(extraction):
            return None
        if not any(page.source == "scan" and page.words for page in pages):
            return Analysis(extraction, check(extraction))
        reread = RereadCache(live=self._rereader(pages, prints))
        return Analysis(extraction, check(extraction, (), reread), reread.known())

    def _rereader(self, pages: Sequence[Page], prints: Mapping[int, bytes]) -> Reread:
        from flueprint.ocr.reread import rereader

        live = rereader(self._path, pages, self._engine, prints)

        def reread(spots: Sequence[Spot], effort: Effort) -> list[tuple[Rival, ...]]:
            question = tuple(spots), effort  # whole, for Tesseract may read a cell otherwise beside other cells
            if question not in self._answers:
                self._answers[question] = live(spots, effort)
            return list(self._answers[question])

        return reread
