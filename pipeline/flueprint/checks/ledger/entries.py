"""Entries: the working record of one value, with every printing of it and all that each was read as."""

import math
import re
from dataclasses import dataclass, field

from flueprint.model.decisions import Decision
from flueprint.model.numbers import Number, parse_number
from flueprint.model.quantities import QUANTITIES, unit_of
from flueprint.model.readings import AVERAGE, NOT_DETECTED, Figure, Key, Reading, Spot
from flueprint.model.sheets import Decoded
from flueprint.model.words import EXACT_ENGINES, Rival

UNIT_ROUNDING = 0.002  # how far a firm's own conversion factor (35.3, 2.2, 0.0154) may lie from the exact one
EPSILON = 1e-9
_SHAPES = ("table", "form", "equation", "sentence", "operand", "field")  # the weightiest first
_LIMIT = re.compile(r"(?:N\.?D\.?)?\s*[\[({<≤]?\s*(.*?)[\])}]?")  # a detection limit, however it is marked
_ROUND_HUNDREDS = re.compile(r"<?[1-9]\d0")
_COPY_WEIGHT = 0.4  # of a statement's, so that two copies do not outvote one
_CLEARLY_FINER = 5  # times: only then is a figure in another unit worth the odd digits of its conversion


@dataclass(eq=False, slots=True)
class Printing:
    """One reading as it is now understood. The reading itself keeps what was first read."""

    reading: Reading
    possible: tuple[float, float]
    text: str = field(init=False)
    number: Number | None = field(init=False)  # None where the text is garbled, or impossible for its quantity
    rivals: tuple[Rival, ...] = field(init=False)
    decoded: Decoded | None = None  # of a sheet's handwritten cell, whose reading is then final

    def __post_init__(self) -> None:
        self.rivals = ()
        self.add_rivals(self.figure.rivals)
        self.read_as(self.figure.text)

    def add_rivals(self, rivals: tuple[Rival, ...]) -> None:
        """Keep further readings of the print. Those of a detection limit are respelled with "<", as its own is."""
        if self.figure.text.startswith("<"):
            limits = ((rival, _LIMIT.fullmatch(rival.text.strip())) for rival in rivals)
            rivals = tuple(rival._replace(text=f"<{limit[1]}") if limit else rival for rival, limit in limits)
        self.rivals = tuple(dict.fromkeys((*self.rivals, *rivals)))

    def read_as(self, text: str) -> None:
        self.text, self.number = text, self.meaning(text)

    def meaning(self, text: str) -> Number | None:
        """What `text` would be in this place, if it could stand here at all."""
        number, (low, high) = self.figure.convert(text), self.possible
        if number is None or not low <= number.value <= high:
            return None
        scale = self.figure.unit.scale
        if scale != 1 and text.endswith("0") and (printed := parse_number(text)):
            return number._replace(step=precision(printed) * abs(scale))  # its zeros would not show once converted
        return number

    @property
    def figure(self) -> Figure:
        return self.reading.figure

    @property
    def spot(self) -> Spot:
        return Spot(self.figure.page, self.figure.box)

    @property
    def repaired(self) -> bool:
        return self.text != self.figure.text

    @property
    def has_image(self) -> bool:
        return self.figure.engine not in EXACT_ENGINES

    @property
    def may_be_reread(self) -> bool:
        return self.has_image and self.decoded is None

    @property
    def is_copy(self) -> bool:
        """Whether it merely repeats, or is the handwritten source of, what the report states."""
        return self.reading.shape in ("operand", "field") or self.figure.handwritten


@dataclass(eq=False, slots=True)
class Entry:
    """One value. A value stated once for the whole test is one entry under the key of each run."""

    key: Key
    title: str
    symbol: str
    unit: str
    printings: list[Printing] = field(default_factory=list)
    chosen: Printing | None = None
    replaced: bool = False  # the arithmetic chose another printing than the one that looked best
    correction: Number | None = None  # an analyst's, in place of the print
    decision: Decision | None = None  # the analyst's last word on it
    usual: tuple[float, float] = (-math.inf, math.inf)  # outside this, it is odd
    row: dict[str, "Entry"] = field(default_factory=dict)  # the same quantity in each run of its train

    def other_runs(self) -> list["Entry"]:
        """The same quantity in the other runs, where it is legible and printed apart."""
        if self.key.run == AVERAGE:
            return []
        others = dict.fromkeys(entry for run, entry in self.row.items() if run != AVERAGE)
        return [other for other in others if other is not self and other.number is not None]

    @property
    def is_surely_named(self) -> bool:
        """Whether a label, or an analyst, leaves no doubt of what it is."""
        chosen = self.chosen
        if chosen is None or chosen.reading.sure or self.decision:
            return True
        return any(other.reading.sure and agree(other, chosen) for other in self.printings)

    @property
    def number(self) -> Number | None:
        return self.correction or (self.chosen.number if self.chosen else None)

    @property
    def value(self) -> float:
        """The number's value. Not a number where there is none, which no comparison passes."""
        number = self.number
        return number.value if number else math.nan

    @property
    def not_detected(self) -> bool:
        """Whether the report prints a bare ND, with no limit."""
        return self.correction is None and self.chosen is not None and self.chosen.text == NOT_DETECTED

    @property
    def is_unusual(self) -> bool:
        return self.number is not None and not self.finds_usual(self.value)

    def finds_usual(self, value: float) -> bool:
        low, high = self.usual
        return low <= value <= high or (value == 0 and self.key.fraction == "condensable")

    @property
    def differing(self) -> list[Printing]:
        """The report's other statements of this value that do not agree with the chosen one."""
        chosen = self.chosen
        return [p for p in self.printings if chosen and p is not chosen and not p.is_copy and not agree(p, chosen)]

    @property
    def is_copy(self) -> bool:
        return self.decision is None and self.chosen is not None and self.chosen.is_copy


def quantity_entry(key: Key, readings: list[Reading]) -> Entry:
    quantity = QUANTITIES[key.quantity]
    printings = [Printing(reading, quantity.possible) for reading in dict.fromkeys(readings)]
    entry = Entry(key, quantity.title, quantity.symbol, unit_of(key.quantity, key.per), printings, usual=quantity.usual)
    entry.chosen = best_printing(entry)
    return entry


def agree(first: Printing, second: Printing) -> bool:
    """Whether both could be printings of one number, the coarser rounded or cut short."""
    if first.number is None or second.number is None:
        below = (p.text == NOT_DETECTED or bool(p.number and p.number.qualifier == "<") for p in (first, second))
        return all(below)
    if _lies_under(first.number, second.number) or _lies_under(second.number, first.number):
        return True
    return numbers_agree(first.number, second.number, converted=first.figure.unit[1:] != second.figure.unit[1:])


def _lies_under(number: Number, bound: Number) -> bool:
    """Whether a summary's "<0.01" merely says that the number is too small for its last digit."""
    return bound.qualifier == "<" and math.isclose(bound.value, bound.step) and 0 <= number.value < bound.value


def numbers_agree(first: Number, second: Number, *, converted: bool = False) -> bool:
    fine, coarse = (first, second) if precision(first) <= precision(second) else (second, first)
    gap = abs(fine.value - coarse.value)
    if converted:
        return gap <= (precision(fine) + precision(coarse)) / 2 + UNIT_ROUNDING * abs(fine.value)
    cut_short = abs(fine.value) >= abs(coarse.value) and gap < precision(coarse) * (1 - EPSILON)
    return cut_short or gap <= precision(coarse) / 2 * (1 + EPSILON)


def precision(number: Number) -> float:
    """The worth of the last digit that counts: 72,900 is a claim about hundreds."""
    step = number.step
    while number.step == 1 and abs(number.value) >= 1000 * step and number.value % (10 * step) == 0:
        step *= 10
    return step


def precision_in_row(entry: Entry) -> float:
    """As `precision`, but 160 is a claim about tens too in a row of results that has no figure of three digits."""
    assert entry.number is not None
    step = precision(entry.number)
    texts = [each.chosen.text for each in (entry, *entry.row.values()) if each.chosen and each.number]
    if entry.correction or not entry.key.substance or not _ROUND_HUNDREDS.fullmatch(texts[0]):
        return step
    return step if any(len(_significant(text)) > 2 for text in texts) else 10 * step


def _significant(text: str) -> str:
    """The significant digits of a figure, less the zeros that end a whole number."""
    digits = "".join(filter(str.isdigit, text.upper().partition("E")[0])).lstrip("0")
    return digits if "." in text else digits.rstrip("0")


def best_printing(entry: Entry, among: list[Printing] | None = None) -> Printing | None:
    """The most precise form of the number that most printings agree on. A copy counts only where nothing is stated."""
    printings = entry.printings if among is None else among
    if len(printings) < 2:
        return printings[0] if printings else None
    stated_in_image = any(not printing.is_copy and printing.has_image for printing in printings)

    def standing(printing: Printing) -> tuple[bool, bool, bool, float, bool, bool, int, float]:
        support = sum(_COPY_WEIGHT if other.is_copy else 1.0 for other in entry.printings if agree(printing, other))
        return (
            printing.number is not None and not (printing.is_copy and stated_in_image),  # which can be read again
            not printing.is_copy,
            not printing.figure.handwritten,
            round(support, 1),
            printing.number is not None and entry.finds_usual(printing.number.value),
            printing.reading.sure,
            -_SHAPES.index(printing.reading.shape),
            printing.figure.confidence,
        )

    def coarseness(printing: Printing) -> tuple[bool, float]:
        step = precision(printing.number) if printing.number else math.inf
        return printing.reading.shape == "sentence", step * (1 if printing.figure.unit.scale == 1 else _CLEARLY_FINER)

    anchor, *others = sorted(printings, key=standing, reverse=True)
    return min([anchor, *(p for p in others if p.is_copy == anchor.is_copy and agree(p, anchor))], key=coarseness)
