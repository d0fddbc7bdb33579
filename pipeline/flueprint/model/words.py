"""A page as words: what OCR, a text layer or a text file yields, and what the workspace stores."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

# Readers that fail independently of one another. All PP-OCR sizes and clean-ups count as one reader.
# "layer" is an old OCR layer; "digital" is the exact text of a born-digital page; "text" is a text file.
Engine = Literal["ppocr", "tesseract", "layer", "digital", "text"]
EXACT_ENGINES: tuple[Engine, ...] = ("text", "digital")  # these give characters, and read no print
EngineChoice = Literal["cascade", "tesseract"]


class Box(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return (self.y0 + self.y1) / 2


def enclose(boxes: Iterable[Box]) -> Box:
    first, *others = boxes
    if not others:
        return first
    x0, y0, x1, y1 = zip(first, *others, strict=True)
    return Box(min(x0), min(y0), max(x1), max(y1))


class Rival(NamedTuple):
    """Another reading of the same print. One that agrees is kept too: from another engine, it is a witness."""

    text: str
    engine: Engine
    confidence: float


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    box: Box  # fractions of the page as a viewer shows it, from the top left, before any deskew
    flat: Box  # inches on the upright, deskewed page: the geometry that tables are built from
    engine: Engine
    confidence: float = 1.0  # that of the weakest character
    rivals: tuple[Rival, ...] = ()
    handwritten: bool = False
    # Coarse, broken or overprinted: readers may well agree in a mistake, so only arithmetic can verify it.
    poor_print: bool = False


class Remark(NamedTuple):
    """What the words of a page do not tell: a figure that was covered over, or print that could not be read."""

    page: int
    text: str  # a sentence for the analyst
    box: Box | None = None
    is_loss: bool = False  # data may be missing, which makes an open `unreadable` finding; otherwise it is a note


class Part(NamedTuple):
    """A part of a page that lies its own way: one of two facing pages, or a sideways table."""

    box: Box
    rotation: int
    skew: float


@dataclass(frozen=True, slots=True)
class Page:
    number: int  # from 1
    source: Literal["scan", "digital", "text"]
    words: tuple[Word, ...] = ()
    rules: tuple[Box, ...] = ()  # ruling lines and underlines, in the inches of Word.flat
    coverage: Literal["full", "skimmed", "failed"] = "full"  # skimmed: prose, of which only a part was read
    error: str = ""  # why it failed
    rotation: int = 0  # degrees clockwise (0, 90, 180, 270) that turn the viewer's page upright
    skew: float = 0.0  # further degrees clockwise that level it
    # Text input only, with markup stripped and tabs aligned. Word.box counts in these lines and in the longest one.
    lines: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()
    parts: tuple[Part, ...] = ()  # where a scan has several; in Word.flat each stands below the one before
