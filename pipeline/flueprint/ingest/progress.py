"""What an ingest tells its caller, while it runs and when it ends."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

Stage = Literal["waiting", "finding", "reading"]  # waiting: for another ingest of the same workspace


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one input."""

    file: str
    origin: str
    state: Literal["read", "unchanged", "duplicate", "removed", "failed"]
    sha256: str = ""
    cause: str = ""  # why it failed; for a duplicate, the name under which its content is kept


@dataclass(frozen=True, slots=True)
class Progress:
    stage: Stage
    files_done: int
    files: int
    pages_done: int
    pages: int  # grows when skimmed pages turn out to be needed in full
    outcome: Outcome | None = None  # set once for each input


@dataclass(frozen=True, slots=True)
class Summary:
    outcomes: tuple[Outcome, ...]
    pages_read: int
    ignored: int  # files in folders and archives that are of no kind that Flueprint reads
    warnings: tuple[str, ...] = ()

    @property
    def failed(self) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if outcome.state == "failed")


OnProgress = Callable[[Progress], None]


class Tally:
    """Any thread may count. Only the caller's own calls `tell`, so that `on_progress` can stop the work by raising."""

    def __init__(self, on_progress: OnProgress | None) -> None:
        self._on_progress = on_progress or (lambda _: None)
        self._lock = threading.Lock()
        self._outcomes: list[Outcome] = []
        self._untold: deque[Outcome] = deque()
        self._pages = self._pages_done = 0
        self.files = 0
        self.ignored = 0

    def count_pages(self, *, expected: int = 0, done: int = 0) -> None:
        with self._lock:
            self._pages += expected
            self._pages_done += done

    @property
    def pages_left(self) -> int:
        return self._pages - self._pages_done

    def settle(self, outcome: Outcome) -> None:
        self._untold.append(outcome)

    def tell(self, stage: Stage) -> None:
        while True:
            outcome = self._untold.popleft() if self._untold else None
            if outcome:
                self._outcomes.append(outcome)
            self._on_progress(Progress(stage, len(self._outcomes), self.files, self._pages_done, self._pages, outcome))
            if not self._untold:
                return

    def summary(self, warnings: Iterable[str] = ()) -> Summary:
        outcomes = sorted(self._outcomes, key=lambda outcome: (outcome.file, outcome.origin))
        return Summary(tuple(outcomes), self._pages_done, self.ignored, tuple(sorted(warnings)))
