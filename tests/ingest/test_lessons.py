"""Which page teaches which."""

from concurrent.futures import Future

import pytest

from flueprint.ingest.lessons import Lessons, teacher_of
from flueprint.ingest.tasks import PageRead
from flueprint.ingest.worker import TaskError
from flueprint.model.words import Page


def lessons_given(pages, failing=()):
    """For each page that was read, the pages that its lesson came through."""
    given = {}

    def read(number, lesson):
        given[number], future = list(lesson), Future()
        if number in failing:
            future.set_exception(TaskError("the reader crashed"))
        else:
            future.set_result(PageRead(Page(number, "scan"), lesson + bytes([number])))
        return future

    lessons = Lessons(read)
    for page in pages:
        lessons.start(page)
    return given


@pytest.mark.parametrize(("page", "teacher"), [(1, 0), (2, 0), (3, 2), (5, 2), (6, 4), (64, 32), (66, 0), (70, 68)])
def test_teachers(page, teacher):
    assert teacher_of(page) == teacher


def test_a_resumed_ingest_gives_a_page_the_same_lesson_from_a_few_pages():
    whole, resumed = lessons_given(range(1, 130)), lessons_given([120])
    assert resumed[120] == whole[120] == [66, 68, 72, 80, 96]
    assert len(resumed) == 6


def test_a_teacher_that_fails_is_passed_over():
    assert lessons_given(range(1, 21), failing=[8])[20] == [2, 4, 16]
