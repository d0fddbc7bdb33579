"""What each column of a table holds, judged by its head and by its numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from flueprint.extract.sheets.grid import Column, Table, is_run_on
from flueprint.extract.sheets.lines import rough_value
from flueprint.extract.sheets.vocabulary import fit, ranked, term
from flueprint.model.readings import Figure
from flueprint.model.units import UNITS, Unit
from flueprint.model.words import EXACT_ENGINES
from flueprint.tables.cells import Cell
from flueprint.tables.figures import figure_of

_SMALL = 20  # columns of smaller numbers have decimal points, which are easily lost from handwriting
_MOST_HEAD_WORDS = 5

# export unit -> how a head spells each printed unit. Forms that offer both systems were filled in English.
_SPELLINGS = {
    "in H2O": {"in H2O": r"\bin(?:ch(?:es)?)?\b|\"", "mm H2O": r"\bmm"},
    "(in H2O)^0.5": {"in H2O": r"\bin(?:ch(?:es)?)?\b|\"", "mm H2O": r"\bmm"},
    "°F": {"°F": r"(?:\b|deg|o)F\b|fahr", "°C": r"(?:\b|deg|o)C\b|cels|centig", "°R": r"\bR\b|rankin", "K": r"\bK\b"},
    "ft3": {"ft3": r"ft|feet|cf\b", "m3": r"\bm\^?3|\bcu\.? ?m\b|cubic met", "l": r"\bl\b|lit[er]{2}"},
    "in Hg": {"in Hg": r"\bin\b|inch|\"", "mm Hg": r"\bmm", "kPa": "kpa"},
    "cfm": {"cfm": "cfm|ft", "m3/min": r"\bm\^?3", "l/min": r"\bl/m|lpm"},
}


def unit_named(text: str, export: str) -> Unit:
    spellings = _SPELLINGS.get(export, {})
    return UNITS[export][next((name for name in spellings if re.search(spellings[name], text, re.I)), export)]


def values_of(cells: Iterable[Cell]) -> list[float]:
    return [value for cell in cells if (value := rough_value(cell.text.replace(" ", ""))) is not None]


def role_of(group: str, column: Column, table_head: str = "") -> str:
    """The best term for the head among those that the numbers bear out."""
    return next((role for role in ranked(group, column.head) if is_plausible(group, role, column, table_head)), "")


def with_heads_in_order(group: str, table: Table) -> Table:
    """Where text has lost its alignment, each column takes the next words that can be its head."""
    if not table.head or not is_run_on(table.body) or not all(len(row.line.cells) <= 2 for row in table.head):
        return table
    words = [word.text for row in table.head for word in row.line.words]
    # above[n] is the best choice of heads for the columns so far, from the first n words
    above: list[tuple[float, list[Column]]] = [(0, [])] * (len(words) + 1)
    for column in table.columns:
        choices = [(score, [*chosen, replace(column, head="")]) for score, chosen in above]
        for end in range(1, len(words) + 1):
            options = [choices[end], choices[end - 1]]
            for start in range(max(0, end - _MOST_HEAD_WORDS), end):
                headed = replace(column, head=" ".join(words[start:end]))
                options.append((above[start][0] + _worth(group, headed), [*above[start][1], headed]))
            choices[end] = max(options, key=lambda option: option[0])
        above = choices
    return replace(table, columns=above[-1][1])


def _worth(group: str, column: Column) -> float:
    """A head counts for one if it is known and fits, and a little more for its length and its unit."""
    role = role_of(group, column)
    if not role:
        return 0.1 if " " not in column.head else 0
    has_unit = _names_unit(column.head, term(group, role).unit)
    return 1 + fit(group, role, column.head) / 50 + has_unit / 20 - len(column.head.split()) / 100


def _names_unit(text: str, export: str) -> bool:
    return any(re.search(spelling, text, re.I) for spelling in _SPELLINGS.get(export, {}).values())


def unit_of(group: str, role: str, column: Column, table_head: str = "") -> Unit:
    """The unit in the column's own head. Temperatures often share one, written over them all."""
    export = term(group, role).unit
    return unit_named(table_head if export == "°F" and not _names_unit(column.head, export) else column.head, export)


def is_plausible(group: str, role: str, column: Column, table_head: str = "") -> bool:
    _, low, high = term(group, role)
    if low == high:
        return True
    _, scale, offset = unit_of(group, role, column, table_head)
    values = values_of(column.cells.values())
    if high < _SMALL and any(word.engine != "text" for cell in column.cells.values() for word in cell.words):
        values = [value / 100 if value > high and value.is_integer() else value for value in values]
    return sum(low <= value * scale + offset <= high for value in values) > len(values) / 2


def figure_in(cell: Cell, page: int, unit: Unit) -> Figure:
    """The cell's number. Two whole numbers in one cell stay apart, and so read as garbled rather than as a third."""
    numbers = [word for word in cell.words if re.search(r"\d", word.text)]
    figure = figure_of(numbers or cell.words, page, unit)
    if len(numbers) > 1 and figure.engine in EXACT_ENGINES:
        return replace(figure, text=" ".join(word.text for word in numbers))
    return figure


def head_text(columns: Sequence[Column]) -> str:
    return " ".join(column.head for column in columns)
