"""A page's clean print as bytes, so that another process can look at it again without cleaning it again."""

import pickle
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flueprint.model.words import Part
from flueprint.pages.raster import Pixels
from flueprint.pages.scan import Scan

_NONE = np.zeros((0, 0), np.uint8)
_RUN = np.dtype(np.uint64)  # eight pixels; nine in ten such runs are bare paper


def packed(scans: Sequence[tuple[Part, Scan]]) -> bytes:
    """Without the coarse image, which serves the first reading alone."""
    return pickle.dumps([(part, replace(scan, ruled=_NONE, small=_NONE), _sparse(scan.ruled)) for part, scan in scans])


def unpacked(content: bytes) -> dict[Part, Scan]:
    """Only for what `packed` made in this same ingest."""
    return {part: replace(scan, ruled=_whole(*sparse)) for part, scan, sparse in pickle.loads(content)}


def _sparse(image: Pixels) -> tuple[tuple[int, ...], np.ndarray, np.ndarray, Pixels]:
    flat = image.ravel()
    even = len(flat) - len(flat) % _RUN.itemsize
    runs = flat[:even].view(_RUN)
    places = np.flatnonzero(runs != 0).astype(np.uint32)
    return image.shape, places, runs[places], flat[even:]


def _whole(shape: tuple[int, ...], places: np.ndarray, runs: np.ndarray, rest: Pixels) -> Pixels:
    image = np.zeros(shape, np.uint8)
    flat, even = image.ravel(), image.size - len(rest)
    flat[:even].view(_RUN)[places] = runs
    flat[even:] = rest
    return image
