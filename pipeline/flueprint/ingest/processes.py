"""Runs tasks in worker processes on this machine, where a crash or a hang costs one task and nothing else."""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil

from flueprint.ingest.machine import WORKER_BYTES
from flueprint.ingest.worker import DEBUG_VARIABLE, Task, TaskError, kill_descendants

_COMMAND = (sys.executable, "-P", "-c", "from flueprint.ingest.worker import main; main()")
_CLOSING_SECONDS = 0.5
_RETIRING_BYTES = 0.9 * WORKER_BYTES  # allocators keep what one huge page made them take


class WorkerLost(TaskError):
    """The worker died or hung. That may be no fault of the task."""


class Stopped(Exception):
    """The work was called off."""


class WorkerProcess:
    def __init__(self) -> None:
        self.has_run: set[object] = set()
        self._hung = False
        self._process = subprocess.Popen(
            _COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get(DEBUG_VARIABLE) else subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Out of the reach of Ctrl-C: the parent alone decides what an interruption means.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def run(self, task: Task) -> Any:
        tasks, answers = self._process.stdin, self._process.stdout
        assert tasks is not None and answers is not None
        message = pickle.dumps(task)  # wrapped, so that the worker's listening thread need import nothing to read it
        self.has_run.add(task.function)
        timer = threading.Timer(task.seconds, self._give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(message, tasks)
            tasks.flush()
            answer = pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.kill()
            raise WorkerLost(f"timed out after {task.seconds:g} s" if self._hung else "the reader crashed") from None
        finally:
            timer.cancel()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def is_fit(self) -> bool:
        try:
            return (
                self._process.poll() is None and psutil.Process(self._process.pid).memory_info().rss < _RETIRING_BYTES
            )
        except psutil.Error:
            return False

    def kill(self) -> None:
        if self._process.poll() is None:
            with suppress(psutil.Error):
                worker = psutil.Process(self._process.pid)
                worker.suspend()  # or it would answer with what it made of its child's death
                kill_descendants(worker)
            self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """Without its pipes it ends by itself, and waits for its Tesseract, which would else be left a zombie."""
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_CLOSING_SECONDS)
        self.kill()

    def _give_up(self) -> None:
        self._hung = True
        self.kill()


class Processes:
    """Gives each calling thread a worker, started when first needed and then used again."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[WorkerProcess] = []
        self._busy: set[WorkerProcess] = set()
        self._closed = False

    def run(self, task: Task) -> Any:
        with self._lock:
            if self._closed:
                raise Stopped
            self._idle.sort(key=lambda idle: task.function in idle.has_run)  # last, one that has the code loaded
            while self._idle and not self._idle[-1].is_fit():  # it died, or has grown too large
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else WorkerProcess()
            self._busy.add(worker)
        try:
            return worker.run(task)
        except WorkerLost:
            if self._closed:
                raise Stopped from None
            raise
        finally:
            with self._lock:
                self._busy.remove(worker)
                if self._closed:
                    worker.close()
                else:
                    self._idle.append(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()
