"""An ingest: files, folders and archives in, checked reports in the workspace out."""

from collections.abc import Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from pathlib import Path

from flueprint.ingest import tasks
from flueprint.ingest.intake import is_short_text, may_hold_new_scans, take_in
from flueprint.ingest.lock import taking_turn
from flueprint.ingest.options import Options
from flueprint.ingest.pool import cluster_pool, local_pool, pool_for_words
from flueprint.ingest.progress import OnProgress, Outcome, Summary, Tally
from flueprint.ingest.recipe import recipe_for
from flueprint.ingest.report import ReportReader
from flueprint.store.records import Source
from flueprint.store.workspace import Workspace

_MOST_REPORTS_AT_ONCE = 32
_MOST_STARTED_EARLY = 4  # workers; the rest start when there is a page for them
_TELL_EVERY_SECONDS = 0.2


def ingest(
    paths: Iterable[Path | str],
    workspace: Workspace,
    options: Options | None = None,
    on_progress: OnProgress | None = None,
) -> Summary:
    """Every page is stored as soon as it is read, so however this is broken off, the same call resumes it.

    `on_progress` is called on this thread, several times a second, and may stop the ingest by raising.
    """
    options, inputs = options or Options(), [Path(path) for path in paths]
    tally = Tally(on_progress)
    with taking_turn(workspace, tally), local_pool(options) as local, ExitStack() as stack:
        pool = stack.enter_context(cluster_pool(options.scheduler, options.jobs)) if options.scheduler else local
        is_local_ocr = not (options.scheduler or options.reader)
        if is_local_ocr and may_hold_new_scans(inputs, workspace):
            for _ in range(min(pool.slots, _MOST_STARTED_EARLY)):  # they load OCR while this process loads the layouts
                pool.submit(tasks.warm_up, seconds=options.page_seconds)
        reader = ReportReader(workspace, pool, options, recipe_for(workspace, options), tally)
        sources = take_in(inputs, workspace, local, options, tally)
        if options.reread:
            workspace.mark_unread(source.sha256 for source in sources)
        unfinished = _unfinished(sources, reader)
        if is_local_ocr and all(is_short_text(workspace.source_path(source.sha256)) for source in unfinished):
            pages = sum(source.pages for source in unfinished)
            reader = replace(reader, pool=stack.enter_context(pool_for_words(pages, options)))
        elif unfinished:
            reader.rehearse_analysis(tally.pages_left)
        _finish_all(unfinished, reader)
    return tally.summary(pool.warnings)


def _unfinished(sources: Sequence[Source], reader: ReportReader) -> list[Source]:
    unfinished, removed = [], {report.sha256 for report in reader.workspace.removed()}
    for source in sources:
        pages = reader.pages_to_read(source)
        if source.sha256 in removed:
            reader.tally.settle(Outcome(source.file, source.origin, "removed", source.sha256))
        elif pages or not reader.is_checked(source):
            reader.tally.count_pages(expected=len(pages))
            unfinished.append(source)
        elif (found_as := Path(source.origin).name) == source.file:
            reader.tally.settle(Outcome(source.file, source.origin, "unchanged", source.sha256))
        else:
            reader.tally.settle(Outcome(found_as, source.origin, "duplicate", source.sha256, source.file))
    return unfinished


def _finish_all(sources: Sequence[Source], reader: ReportReader) -> None:
    """Keeps one report more in hand than there are workers, so that none idles while a report is being checked."""
    at_once = min(reader.pool.slots + 1, _MOST_REPORTS_AT_ONCE)
    waiting = iter(sources)
    in_hand: set[Future[None]] = set()
    with ThreadPoolExecutor(at_once, "flueprint-report") as threads, reader.pool:  # closing the pool ends the threads
        while True:
            reader.tally.tell("reading")
            in_hand |= {threads.submit(reader.finish, source) for source in islice(waiting, at_once - len(in_hand))}
            if not in_hand:
                return
            done, in_hand = wait(in_hand, _TELL_EVERY_SECONDS, FIRST_COMPLETED)
            for future in done:
                future.result()
