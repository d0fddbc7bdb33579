"""An old OCR layer: a second reading of the scan, never trusted blindly."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

from flueprint.model.words import Box, Rival, Word
from flueprint.pages.frame import Frame
from flueprint.pages.layer import LayerWord

_CONFIDENCE = 0.7  # a layer states none, and alone it must not pass for a sure reading
_LEAST_OVERLAP = 0.5  # of the narrower word


def levelled(layer: Sequence[LayerWord], frame: Frame) -> list[Word]:
    return [Word(word.text, word.box, frame.flat(word.box), "layer", _CONFIDENCE) for word in layer]


def with_layer_rivals(words: Sequence[Word], layer: Sequence[Word]) -> list[Word]:
    if not layer:
        return list(words)
    by_level = sorted(layer, key=lambda word: word.flat.y)
    levels, witnessed = [word.flat.y for word in by_level], []
    for word in words:
        level, reach = word.flat.y, 0.6 * max(word.flat.height, 0.1)
        on_line = by_level[bisect_right(levels, level - reach) : bisect_left(levels, level + reach)]
        x0, _, x1, _ = word.flat
        met = [other for other in on_line if other.flat.x0 < x1 and x0 < other.flat.x1]
        text = _text_of([other for other in met if _overlap(word.flat, other.flat) >= _LEAST_OVERLAP], word.text)
        witnessed.append(replace(word, rivals=(*word.rivals, Rival(text, "layer", _CONFIDENCE))) if text else word)
    return witnessed


def _overlap(one: Box, other: Box) -> float:
    return (min(one.x1, other.x1) - max(one.x0, other.x0)) / max(min(one.width, other.width), 0.01)


def _text_of(there: list[Word], ours: str) -> str:
    """Of the layer's words at one place, the one word or the run of them that is as long as ours, more or less."""
    texts = list(dict.fromkeys(word.text for word in sorted(there, key=lambda word: word.flat.x0)))
    text = min([*texts, "".join(texts)], key=lambda text: (text != ours, abs(len(text) - len(ours))))
    return text if abs(len(text) - len(ours)) <= 2 else ""
