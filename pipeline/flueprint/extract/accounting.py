"""What became of every number: a reading, set aside for a reason, or unexplained."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flueprint.extract.resolve.common import grouped, standing
from flueprint.extract.statements.pages import PageStatements
from flueprint.extract.statements.statement import CATCHES, LIMITS, RESULTS, Statement
from flueprint.extract.vocabulary.substances import PM, PM10, PM25
from flueprint.model.extraction import Gap, SetAside, Unexplained
from flueprint.model.readings import Key, Reading
from flueprint.model.units import Unit
from flueprint.model.words import Page

_ENDINGS = {"filterable": "FIL", "condensable": "CON", "total": "PRI"}
_LEGIBLE = 0.6  # confidence
_FEWEST_IN_A_SUMMARY, _UNDERSTOOD = 6, 0.8
_FEWEST_WORDS, _FEWEST_FIGURES = 25, 8


def key_of(statement: Statement) -> Key:
    key = Key(
        statement.series,
        statement.run,
        statement.quantity,
        basis=str(statement.basis),
        train=statement.train,
        per=statement.per,
    )
    if statement.substance == PM:
        return key if statement.quantity in LIMITS else key._replace(fraction=statement.fraction)
    if statement.substance in (PM10, PM25):
        return key._replace(pollutant=f"{statement.substance}-{_ENDINGS.get(statement.fraction, 'FIL')}")
    return key._replace(pollutant=statement.substance)


def readings_of(statements: Sequence[Statement]) -> tuple[Reading, ...]:
    return tuple(
        Reading(
            *(key_of(s), s.figure, s.shape, s.label or s.column_label, s.label_box, s.head_box, s.score, s.variant),
            *(s.sure, s.heading_boxes, s.seat, s.method, s.material, s.action),
            whole_label=s.whole_label,
        )
        for s in standing(statements)
    )


def on_data_pages(statements: Sequence[Statement]) -> list[Statement]:
    """Those of the pages that gave a reading or may hold one, and so not of a cover or a drawing."""
    pages = {statement.figure.page for statement in statements if statement.fate in ("read", "may matter")}
    return [statement for statement in statements if statement.figure.page in pages]


def unexplained_of(statements: Sequence[Statement]) -> tuple[Unexplained, ...]:
    """A row that only repeats figures that were read elsewhere does not matter, whatever its label."""
    known = {s.figure.text.lstrip("0") for s in standing(statements) if len(s.figure.text.strip("<0.")) > 2}
    places = _places(statements)
    loose = [statement for statement in statements if statement.fate in ("unexplained", "may matter")]
    rows = grouped(loose, lambda statement: (statement.table, statement.seat.row))
    return tuple(
        Unexplained(
            s.figure if _lacks_only_pollutant(s) else replace(s.figure, unit=Unit("")),
            _known(s, places.get(s.table, Counter())),
            *(s.seat, s.label, s.column_label, s.reason),
            s.fate == "may matter"
            and not all(other.figure.text.lstrip("0") in known for other in rows[s.table, s.seat.row]),
            *(s.label_box, s.head_box, s.whole_label),
        )
        for s in loose
    )


def _places(statements: Sequence[Statement]) -> dict[tuple[int, int], Counter[tuple[str, str, str]]]:
    """The runs, series and trains of what was read in each table."""
    tables = grouped(standing(statements), lambda s: s.table)
    return {table: Counter((s.run, s.series, s.train) for s in own) for table, own in tables.items()}


def _shelved(s: Statement, neighbours: Counter[tuple[str, str, str]]) -> SetAside:
    figure, known = replace(s.figure, unit=Unit("")), _known(s, neighbours)._replace(quantity="")
    number = Unexplained(figure, known, s.seat, s.label, s.column_label, s.reason, False, s.label_box, s.head_box)
    in_table = s.shape in ("table", "form")
    return SetAside(figure.page, figure.box, s.reason, replace(number, whole_label=s.whole_label) if in_table else None)


def _known(statement: Statement, neighbours: Counter[tuple[str, str, str]]) -> Key:
    """Its run, with the series and train of the numbers that were read beside it in that run."""
    places = [(series, train) for run, series, train in neighbours if run == statement.run]
    series, train = places[0] if len(places) == 1 else (statement.series, statement.train)
    return Key(series, statement.run, statement.quantity if _lacks_only_pollutant(statement) else "", train=train)


def _lacks_only_pollutant(statement: Statement) -> bool:
    return statement.quantity in RESULTS | CATCHES and not statement.substance


def set_aside_of(statements: Sequence[Statement], pages: Sequence[PageStatements]) -> tuple[SetAside, ...]:
    """With the dates, times and numbers in prose or formulas that never became statements."""
    stated = {(statement.figure.page, statement.figure.box) for statement in statements}
    data_pages = {page for page, _ in stated}
    places = _places(statements)
    aside = [_shelved(s, places.get(s.table, Counter())) for s in statements if s.fate == "set aside"]
    for read in pages:
        if (number := read.page.number) in data_pages:
            aside += (SetAside(number, box, "a date or a time") for box in read.dates)
            aside += (SetAside(number, box, why) for box, why in read.numbers if (number, box) not in stated)
    return tuple(aside)


def summary_pages(statements: Sequence[Statement]) -> set[int]:
    """Those that give many quantities of several runs, and hardly a number that was not understood."""
    pages = set()
    for page, own in grouped(statements, lambda statement: statement.figure.page).items():
        read = standing(own)
        runs = grouped((s for s in read if s.is_run and s.shape != "field"), lambda statement: statement.run)
        full = sum(len({s.quantity for s in run}) >= _FEWEST_IN_A_SUMMARY for run in runs.values())
        if full > 1 and len(read) >= _UNDERSTOOD * len(own):
            pages.add(page)
    return pages


def gaps_of(pages: Sequence[PageStatements], yielding: set[int]) -> Iterator[Gap]:
    """Pages that failed, or whose print is too poor to tell what their figures are."""
    for read in pages:
        page = read.page
        if page.coverage == "failed":
            yield Gap(page.number, f"The page could not be read: {page.error}")
        elif page.number not in yielding and _is_illegible(page) and len(read.numbers) >= _FEWEST_FIGURES:
            yield Gap(page.number, "The page holds figures, but its print is too poor to read")


def _is_illegible(page: Page) -> bool:
    return len(page.words) >= _FEWEST_WORDS and 2 * sum(word.confidence < _LEGIBLE for word in page.words) > len(
        page.words
    )
