"""The program that a worker process runs: pickled tasks in on one pipe, pickled answers out on another.

It is started as a module of its own and not through `multiprocessing`, which would run the user's script again in
every worker, and would leave them all behind after a kill -9.
"""

import faulthandler
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, NamedTuple

import psutil

from flueprint.errors import FlueprintError, InputError, UsageError
from flueprint.ingest.tuning import tune_process
from flueprint.ocr.tesseract_program import TESSERACT

DEBUG_VARIABLE = "FLUEPRINT_DEBUG"
_GRACE_SECONDS = 5  # the parent, which can say why, gets the first chance to end a hung worker


class Task(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[object, ...]
    seconds: float


class TaskError(Exception):
    """A task raised what nobody expected, or its worker was lost. The text is one line fit to show."""


def attempt(task: Task) -> Any:
    """Whatever goes wrong costs this task alone, but for a wrong request, which would fail every task."""
    try:
        return task.function(*task.arguments)
    except (InputError, UsageError):
        raise
    except FlueprintError as error:
        raise TaskError(str(error)) from error
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            traceback.print_exc()
        raise TaskError(" ".join(f"{type(error).__name__}: {error}".split())) from error


def kill_descendants(process: psutil.Process) -> list[psutil.Process]:
    descendants: list[psutil.Process] = process.children(recursive=True)
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()
    return descendants


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Moves the pipes off standard input and output, where a library's stray print would garble them."""
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return tasks, answers


def _listen(pipe: BinaryIO, inbox: SimpleQueue[bytes]) -> None:
    """Ends the process as soon as the parent is gone, however it went, even in the middle of a task."""
    try:
        while True:
            inbox.put(pickle.load(pipe))
    finally:
        psutil.wait_procs(kill_descendants(psutil.Process()), _GRACE_SECONDS)
        os._exit(0)


def main() -> None:
    tune_process()
    TESSERACT.may_keep_running = True
    tasks, answers = _private_pipes()
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(tasks, inbox), daemon=True).start()
    while True:
        task: Task = pickle.loads(inbox.get())
        # This timer needs no interpreter lock, so it also ends an orphan that is stuck inside a library.
        faulthandler.dump_traceback_later(task.seconds + _GRACE_SECONDS, exit=True, file=sys.stderr)
        try:
            answer = attempt(task)
        except (FlueprintError, TaskError) as error:
            answer = error
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, answers)
        answers.flush()
