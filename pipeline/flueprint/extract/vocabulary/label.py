"""A phrase once it is read: its terms, and what they add up to."""

from collections.abc import Sequence
from dataclasses import dataclass

from flueprint.extract.vocabulary.wording import Scale
from flueprint.model.basis import Basis
from flueprint.model.lazy import lazy

PLAIN = "plain"  # the word for all that say nothing by themselves
OTHER_UNIT = "other"  # the name of any unit that no quantity has


@dataclass(frozen=True, slots=True)
class Term:
    """A stretch of a label, with all that it may mean."""

    text: str
    word: str = ""
    unit: str = ""
    symbol: str = ""
    substance: str = ""  # a pollutant's code
    weak: bool = False  # its unit or substance is also an ordinary word or symbol, and so rules nothing out
    guessed: bool = False  # matched fuzzily

    @property
    def is_unit(self) -> bool:
        """And no word, as `in` and `of` (°F) are."""
        return bool(self.unit) and not self.word

    @property
    def is_symbol(self) -> bool:
        """And nothing else."""
        return bool(self.symbol) and not self.word and not self.unit

    @property
    def known(self) -> bool:
        return bool(self.word or self.unit or self.symbol or self.substance)


@dataclass(frozen=True, eq=False)
class Label:
    """Two labels of one text are one object, so it is compared and hashed as such."""

    text: str = ""
    terms: tuple[Term, ...] = ()
    words: frozenset[str] = frozenset()
    units: tuple[str, ...] = ()
    strange: tuple[str, ...] = ()  # words that mean nothing here
    scale: Scale = Scale()  # noqa: RUF009
    basis: Basis = Basis()  # noqa: RUF009
    material: str = ""  # what follows "per ton": "of stone feed"
    methods: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.terms)

    @lazy
    def has_unit(self) -> bool:
        """One that could be nothing else."""
        return any(term.unit and not term.weak for term in self.terms)

    @lazy
    def sure_units(self) -> tuple[str, ...]:
        return tuple(term.unit for term in self.terms if term.is_unit)

    @lazy
    def debris(self) -> int:
        """Unknown words and numbers of any length, but for an item's number in front."""
        terms = self.terms[1:] if self.terms and self.terms[0].text.isdecimal() else self.terms
        return sum(not term.known and term.text[0].isalnum() for term in terms)

    @lazy
    def is_unit(self) -> bool:
        return bool(self.units) and all(term.unit or not term.text[0].isalnum() for term in self.terms)

    @lazy
    def says_something(self) -> bool:
        """Of what its numbers are, as opposed to whose or when."""
        meant = any(term.word not in ("", PLAIN) or (term.known and not term.word) for term in self.terms)
        return meant or self.basis != Basis() or self.scale != Scale()


def merged(labels: Sequence[Label]) -> Label:
    """Several phrases as one. Where they differ, the first has its way."""
    bases = [label.basis for label in labels]
    return Label(
        " ".join(label.text for label in labels),
        tuple(term for label in labels for term in label.terms),
        frozenset(word for label in labels for word in label.words),
        tuple(unit for label in labels for unit in label.units),
        tuple(word for label in labels for word in label.strange),
        next((label.scale for label in labels if label.scale != Scale()), Scale()),
        Basis(
            any(basis.wet for basis in bases),
            next((basis.expressed_as for basis in bases if basis.expressed_as), ""),
            next((basis.corrected_to for basis in bases if basis.corrected_to), ""),
        ),
        next((label.material for label in labels if label.material), ""),
        tuple(method for label in labels for method in label.methods),
    )
