"""Hands what one page taught of a report's type on to later pages.

Which page teaches which depends on their numbers alone, so a page reads the same whatever the number of workers, and
wherever an ingest was broken off.
"""

from collections.abc import Callable
from concurrent.futures import Future

from flueprint.errors import InputError
from flueprint.ingest.tasks import PageRead
from flueprint.ingest.worker import TaskError

_FRESH_START = 64  # pages; so a resumed ingest reads at most five teachers again
_TEACHERS = (2, 4, 8, 16, 32)  # not the cover, whose type is often its own


def teacher_of(page: int) -> int:
    """0 for none. Where it can be, it is two pages back or more, so that a second worker need not wait for it."""
    place = (page - 1) % _FRESH_START + 1
    teacher = max((teacher for teacher in _TEACHERS if teacher <= place - 2), default=_TEACHERS[0])
    return page - place + teacher if teacher < place else 0


class Lessons:
    """`read` starts the reading of a page, given its teacher's lesson."""

    def __init__(self, read: Callable[[int, bytes], Future[PageRead]]) -> None:
        self._read = read
        self._teachers: dict[int, Future[PageRead]] = {}

    def start(self, page: int) -> Future[PageRead]:
        """Waits for the page's teacher."""
        reading = self._read(page, self._lesson_of(teacher_of(page)))
        if page % _FRESH_START in _TEACHERS:
            self._teachers = {number: each for number, each in self._teachers.items() if number > page - _FRESH_START}
            self._teachers[page] = reading
        return reading

    def _lesson_of(self, teacher: int) -> bytes:
        if not teacher:
            return b""
        try:
            return (self._teachers.get(teacher) or self.start(teacher)).result().lesson
        except (InputError, TaskError):  # that page tells of its own failure
            return self._lesson_of(teacher_of(teacher))
