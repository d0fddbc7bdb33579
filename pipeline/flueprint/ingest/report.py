"""Brings one report from wherever it was left to a checked result."""

from concurrent.futures import Future, wait
from dataclasses import dataclass, replace

from flueprint.errors import InputError
from flueprint.ingest import tasks
from flueprint.ingest.intake import is_short_text
from flueprint.ingest.lessons import Lessons
from flueprint.ingest.options import Options
from flueprint.ingest.pages import page_or_failure
from flueprint.ingest.pool import Pool
from flueprint.ingest.progress import Outcome, Tally
from flueprint.ingest.recipe import Recipe
from flueprint.ingest.worker import TaskError
from flueprint.store.records import Analysis, Failure, Source
from flueprint.store.workspace import Workspace

_FIRST_BATCH = 4  # pages
_PRINT_BYTES = 24 * 2**20  # of one report's clean print that are kept for its checks: about ten pages
_FEWEST_FOR_EARLY_ANALYSIS = 16  # pages
_PAGES_TO_BEGIN_ANALYSIS = 13  # are read while a worker loads the extractor, and reads doubtful cells again
_PAGES_ANALYSED_FOR_ONE_READ = 10


def prose_depth(page: int) -> int:
    """The last page of the batch that holds this one: 4, 8, 16, ...

    Batches depend on page numbers alone, so the same pages end up read in full whatever the number of workers, and
    wherever a run was broken off.
    """
    return max(_FIRST_BATCH, 1 << (page - 1).bit_length()) if page else 0


def analysis_seconds(pages: int, options: Options) -> float:
    return options.page_seconds * (5 + pages / 20)


@dataclass(frozen=True)
class ReportReader:
    workspace: Workspace
    pool: Pool
    options: Options
    recipe: Recipe
    tally: Tally

    def pages_to_read(self, source: Source) -> list[int]:
        coverage, depth = self._coverage(source), self._depth(source)
        return [
            number
            for number in range(1, source.pages + 1)
            if coverage.get(number, "failed") == "failed" or (coverage[number] == "skimmed" and number <= depth)
        ]

    def is_checked(self, source: Source) -> bool:
        return self.workspace.recipe(source.sha256) == self.recipe.name

    def rehearse_analysis(self, pages: int) -> None:
        """Has one worker load the extractor and the checks while others read, and not at the end while they idle.

        An ingest of more pages has an early analysis for that.
        """
        if self._has_other_workers and pages < _FEWEST_FOR_EARLY_ANALYSIS:
            arguments = (None, "", (), self.recipe.layouts, self.options.engine, dict[int, bytes](), True)
            self.pool.submit(tasks.analyse, *arguments, seconds=self.options.page_seconds)

    def finish(self, source: Source) -> None:
        try:
            analysis = self._read_and_analyse(source)
        except InputError as error:
            self._fail(source, error.cause)
        except TaskError as error:
            self._fail(source, f"its pages were read but could not be checked ({error})")
        else:
            recipe = "" if self.pool.warnings else self.recipe.name  # or a better equipped ingest would skip it
            self.workspace.save(source.sha256, replace(analysis, recipe=recipe))
            self.tally.settle(Outcome(source.file, source.origin, "read", source.sha256))

    def _read_and_analyse(self, source: Source) -> Analysis:
        with self.pool.share(self.workspace.source_path(source.sha256)) as file:
            prints: dict[int, bytes] = {}
            self._read(source, file, self.pages_to_read(source), self._depth(source), prints)
            if set(self._coverage(source).values()) == {"failed"}:
                first = self.workspace.page(source.sha256, 1)
                raise InputError(source.file, f"no page could be read ({first and first.error})")
            while (analysis := self._analyse(source, file, prints).result()) is None:
                skimmed = sorted(number for number, read in self._coverage(source).items() if read == "skimmed")
                depth = prose_depth(skimmed[0])
                batch = [number for number in skimmed if number <= depth]
                self.tally.count_pages(expected=len(batch))
                self._read(source, file, batch, depth, prints)
            return analysis

    def _read(self, source: Source, file: object, numbers: list[int], depth: int, prints: dict[int, bytes]) -> None:
        """Adds to `prints`, as far as there is room."""

        def read(number: int, lesson: bytes = b"") -> Future[tasks.PageRead]:
            arguments = (file, number, number <= depth, self.options, lesson)
            return self.pool.submit(tasks.read_page, *arguments, seconds=self.options.page_seconds)

        early: Future[Analysis | None] | None = None
        start = Lessons(read).start if self._learns_type(source) else read
        for done, (number, reading) in enumerate(self.pool.as_done(start, numbers), 1):
            (page, _, clean_print), thorough = page_or_failure(number, reading), number <= depth
            if thorough and page.coverage == "skimmed":
                raise TaskError(f"page {number} was only skimmed")  # or it would be asked for without end
            self.workspace.save_page(source.sha256, page, self.options.engine, thorough=thorough)
            self.tally.count_pages(done=1)
            if clean_print and sum(map(len, prints.values())) < _PRINT_BYTES:
                prints[number] = clean_print
            if not early and self._is_time_to_analyse(done, len(numbers) - done):
                early = self._analyse(source, file, prints, is_early=True)
        wait(filter(None, [early]))  # so that its worker is free for the rest; whatever failed there will fail again

    def _learns_type(self, source: Source) -> bool:
        options, is_text = self.options, is_short_text(self.workspace.source_path(source.sha256))
        return options.engine == "cascade" and not (options.thorough or options.reader or is_text)

    @property
    def _has_other_workers(self) -> bool:
        return self.pool.slots > 1 and not self.options.scheduler

    def _is_time_to_analyse(self, done: int, left: int) -> bool:
        """Whether the other workers will need as long for the last pages of all as one will to analyse the rest."""
        is_last_report = self.tally.pages_left == left
        is_long = done + left >= _FEWEST_FOR_EARLY_ANALYSIS and done >= left > 0
        worth = _PAGES_TO_BEGIN_ANALYSIS + done / _PAGES_ANALYSED_FOR_ONE_READ
        return self._has_other_workers and is_last_report and is_long and left <= (self.pool.slots - 1) * worth

    def _analyse(
        self, source: Source, file: object, prints: dict[int, bytes], *, is_early: bool = False
    ) -> Future[Analysis | None]:
        pages = self.workspace.packed_pages(source.sha256)
        arguments = (file, source.file, pages, self.recipe.layouts, self.options.engine, dict(prints), is_early)
        return self.pool.submit(tasks.analyse, *arguments, seconds=analysis_seconds(len(pages), self.options))

    def _coverage(self, source: Source) -> dict[int, str]:
        return self.workspace.coverage(source.sha256, self.options.engine)

    def _depth(self, source: Source) -> int:
        """The page up to which prose is to be read in full."""
        if self.options.thorough:
            return source.pages
        return prose_depth(self.workspace.last_thorough_page(source.sha256, self.options.engine))

    def _fail(self, source: Source, cause: str) -> None:
        self.workspace.record_failure(Failure(source.origin, source.file, cause))
        self.tally.settle(Outcome(source.file, source.origin, "failed", source.sha256, cause))
