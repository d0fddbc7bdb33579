"""Lines and cells: what the words of a page become once their geometry is read."""

from dataclasses import dataclass

from flueprint.model.lazy import lazy
from flueprint.model.words import Box, Word, enclose


@dataclass(frozen=True)
class Cell:
    """Words on one line with no wide gap, tab or rule between them."""

    words: tuple[Word, ...]

    @lazy
    def text(self) -> str:
        return " ".join([word.text for word in self.words])

    @lazy
    def flat(self) -> Box:
        return enclose([word.flat for word in self.words])

    @lazy
    def box(self) -> Box:
        return enclose(word.box for word in self.words)


@dataclass(frozen=True)
class Line:
    page: int
    cells: tuple[Cell, ...]

    @lazy
    def words(self) -> tuple[Word, ...]:
        return tuple([word for cell in self.cells for word in cell.words])

    @lazy
    def text(self) -> str:
        return " ".join([cell.text for cell in self.cells])

    @lazy
    def flat(self) -> Box:
        return enclose(cell.flat for cell in self.cells)
