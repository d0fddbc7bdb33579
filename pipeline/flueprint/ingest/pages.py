"""Pages from the workers. It imports no workspace, so that `flueprint ocr` starts quickly."""

from collections.abc import Generator
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

from flueprint.errors import InputError
from flueprint.ingest import tasks
from flueprint.ingest.options import Options
from flueprint.ingest.pool import local_pool
from flueprint.ingest.worker import TaskError
from flueprint.model.words import Page
from flueprint.pages.formats import format_of


def read_pages(path: Path, options: Options) -> Generator[Page, None, None]:
    """Every page, read in full, in order."""
    numbers = range(1, tasks.count_pages(path) + 1)
    with local_pool(
        replace(options, in_process=len(numbers) == 1 or options.jobs == 1 or format_of(path) == "text")
    ) as pool:
        for number, reading in pool.in_order(
            lambda number: pool.submit(tasks.read_page, path, number, True, options, seconds=options.page_seconds),
            numbers,
        ):
            yield page_or_failure(number, reading).page


def page_or_failure(number: int, reading: Future[tasks.PageRead]) -> tasks.PageRead:
    try:
        return reading.result()
    except InputError as error:
        return tasks.PageRead(Page(number, "scan", coverage="failed", error=error.cause))
    except TaskError as error:
        return tasks.PageRead(Page(number, "scan", coverage="failed", error=str(error)))
