"""Runs Tesseract on images. Starting it takes as long as reading thirty cells, so a worker keeps it running."""

import os
import re
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from flueprint.errors import FlueprintError

TIMEOUT_SECONDS = 40  # of one call, and the first failure ends a page: well within the time that a page is allowed
_OPTIONS = "--psm 6 --dpi 300 -c tessedit_do_invert=0 -c load_system_dawg=0 -c load_freq_dawg=0"
_TABLE_FOR_EACH_NAME = "-c tessedit_create_tsv=1 -c stream_filelist=1"
_BLANK = b"P5 8 8 255\n" + b"\xff" * 64  # its table shows that the one before is whole
_PAGE_LEVEL = "1"
_FIRST_THAT_STREAMS = 5  # an earlier version may hold its output back until its input ends


class TesseractError(FlueprintError):
    """It is installed, but crashed, hung or lacks its language."""


class _Program:
    def __init__(self) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - `close` does it
        self._hung = False
        self.process = subprocess.Popen(
            ["tesseract", "stdin", "stdout", *_OPTIONS.split(), *_TABLE_FOR_EACH_NAME.split()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
        )

    def rows(self, image: Path, blank: Path, *, is_last: bool) -> list[list[str]]:
        names, table = self.process.stdin, self.process.stdout
        assert names is not None and table is not None
        timer = threading.Timer(TIMEOUT_SECONDS, self._give_up)
        timer.daemon = True
        timer.start()
        try:
            with suppress(OSError):  # it has ended, and says why below
                names.write(b"%b\n%b\n" % (os.fsencode(image), os.fsencode(blank)))
                names.close() if is_last else names.flush()
            rows: list[list[str]] = []
            for line in table:
                row = line.decode(errors="replace").rstrip("\r\n").split("\t")
                if row[0] == _PAGE_LEVEL and rows:
                    return rows
                rows += [row] if rows or row[0] == _PAGE_LEVEL else []
        finally:
            timer.cancel()
        self._errors.seek(0)
        said = " ".join(self._errors.read().decode(errors="replace").split())[-200:]
        raise TesseractError(f"Tesseract failed: {'timeout' if self._hung else said or 'it ended without a word'}")

    def _give_up(self) -> None:
        self._hung = True
        self._kill()

    def _kill(self) -> None:
        import psutil

        with suppress(psutil.Error):  # it may be a script, whose child holds the pipe
            for child in psutil.Process(self.process.pid).children(recursive=True):
                child.kill()
        self.process.kill()

    def close(self) -> None:
        self._kill()
        self.process.wait()
        for file in filter(None, (self.process.stdin, self.process.stdout, self._errors)):
            with suppress(OSError):
                file.close()


class Tesseract:
    def __init__(self) -> None:
        self.may_keep_running = False  # only where the process is Flueprint's own, and ends its children with it
        self._idle: list[_Program] = []

    def table_of(self, image: bytes) -> list[list[str]]:
        """The rows of its TSV for an image file's content."""
        try:
            keeps = bool(self._idle) or (self.may_keep_running and _streams())
            program = self._running()
            try:
                with tempfile.TemporaryDirectory(prefix="flueprint-") as folder:
                    (picture := Path(folder, "lines.pgm")).write_bytes(image)
                    (blank := Path(folder, "blank.pgm")).write_bytes(_BLANK)
                    rows = program.rows(picture, blank, is_last=not keeps)
            except BaseException:
                program.close()
                raise
        except (OSError, subprocess.SubprocessError) as error:
            raise TesseractError(f"Tesseract failed: {error}") from error
        self._idle.append(program) if keeps else program.close()
        return rows

    def _running(self) -> _Program:
        if self._idle and self._idle[-1].process.poll() is not None:
            self._idle.pop().close()
        return self._idle.pop() if self._idle else _Program()


def _streams() -> bool:
    told = subprocess.run(["tesseract", "--version"], capture_output=True, timeout=TIMEOUT_SECONDS, check=False)
    version = re.search(rb"tesseract v?(\d+)", told.stdout + told.stderr)
    return bool(version and int(version[1]) >= _FIRST_THAT_STREAMS)


TESSERACT = Tesseract()
