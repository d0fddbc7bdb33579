"""Settings that spare a process of Flueprint's own some time. A notebook that imports it is left as it is."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

# Pages are read in parallel instead, and a library's idle threads would only spin.
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OMP_THREAD_LIMIT",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # as glibc numbers them
_KEPT_BYTES = {_M_TRIM_THRESHOLD: 128 * 2**20, _M_MMAP_THRESHOLD: 32 * 2**20}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # at Python's 700, much of an import goes on looking for garbage


def tune_process() -> None:
    """Must be called before numpy is imported."""
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if sys.platform == "linux":
        # glibc would hand each page's buffers back to the system and fault them in again: a tenth of the time.
        with suppress(AttributeError, OSError):  # another C library
            for option, size in _KEPT_BYTES.items():
                ctypes.CDLL(None).mallopt(option, size)
