"""Each page's statements, in reading order."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from flueprint.extract.memo import Memo
from flueprint.extract.sheets import Sheets
from flueprint.extract.statements.axes import axes_of
from flueprint.extract.statements.cells import PageFacts
from flueprint.extract.statements.context import Context, after_lead_in, context_of, page_head_of
from flueprint.extract.statements.from_sheets import Owner, field_head_statements
from flueprint.extract.statements.prose import Topic, prose_statements
from flueprint.extract.statements.run_marks import runs_by_line
from flueprint.extract.statements.statement import Statement
from flueprint.extract.statements.tabular import tabular_statements
from flueprint.extract.vocabulary.hints import StackHints
from flueprint.extract.vocabulary.label import Label
from flueprint.extract.vocabulary.matcher import Matcher
from flueprint.extract.vocabulary.substances import DILUENTS, Subject, all_subjects
from flueprint.model.words import Box, Page
from flueprint.tables.cells import Line
from flueprint.tables.page import find_tables
from flueprint.tables.table import PageTables, Table

_MOST_LINES = 200  # in which a report says what it is about
_OF_ALL_FIGURES = re.compile(
    r"\W*(?:notes?:? )?(?:all (?:\w+ )?|the )?(?:results|values|figures|concentrations|(?:emission )?rates"
    r"|emissions|units)"
    r" (?:\w+ )?(?:are|in)\b",
    re.I,
)


class PageStatements(NamedTuple):
    """All that is kept of a page's tables, which take several times the room of its words."""

    page: Page
    statements: list[Statement]
    dates: tuple[Box, ...]
    numbers: tuple[tuple[Box, str], ...]  # each with why it is set aside, should it be in no statement
    open_grid: Table | None  # which reached its foot, and may go on overleaf
    last_grid: Context  # of the last grid so far, on this page or an earlier one


class _Given(NamedTuple):
    """All that a page's statements depend on, besides the page."""

    lines: list[Line]
    matcher: Matcher
    brackets: str
    claimed: frozenset[int]  # the lines that sheets have taken
    field_heads: Mapping[int, Owner]
    open_grid: Table | None
    last_grid: Context


def read_pages(
    pages: Sequence[Page], lines: Mapping[int, list[Line]], sheets: Sheets, matcher: Matcher, brackets: str, memo: Memo
) -> Iterator[PageStatements]:
    """`brackets` are those that the report puts detection limits in."""
    claimed: defaultdict[int, set[int]] = defaultdict(set)
    heads: defaultdict[int, dict[int, Owner]] = defaultdict(dict)
    for number, index in sheets.claimed:
        claimed[number].add(index)
    for (number, index), owner in sheets.field_heads.items():
        heads[number][index] = owner
    open_grid, last_grid = None, Context()
    for page in pages:
        of_sheets = frozenset(claimed[page.number]), heads[page.number]
        read = memo.of(
            _read_page, page, _Given(lines[page.number], matcher, brackets, *of_sheets, open_grid, last_grid)
        )
        open_grid, last_grid = read.open_grid, read.last_grid
        yield read._replace(statements=[statement.copy() for statement in read.statements])  # `resolve` changes them


def _read_page(page: Page, given: _Given) -> PageStatements:
    hints, skipped = StackHints(given.matcher), given.claimed | given.field_heads.keys()
    found = find_tables(page.number, given.lines, hints, rules=page.rules, skipped=skipped, open_grid=given.open_grid)
    facts = _page_facts(page, found, given)
    statements, last_grid = _statements(found.tables, given.last_grid, facts)
    statements += field_head_statements(page.number, given.lines, given.field_heads, len(found.tables), facts)
    whens = (token for row in found.rows for token in row.tokens if token.kind == "when")
    dates = tuple(token.word.box for token in whens if any(map(str.isdigit, token.text)))
    return PageStatements(page, statements, dates, tuple(_numbers(found)), found.last_grid, last_grid)


def _numbers(found: PageTables) -> Iterator[tuple[Box, str]]:
    prose = {row for table in found.tables if table.kind == "sentence" for row in table.rows}
    for row in found.rows:
        elsewhere = "in a formula" if "=" in row.text else "a name or a heading"
        yield from ((value.word.box, "in prose, without a unit" if row in prose else elsewhere) for value in row.values)


def _page_facts(page: Page, found: PageTables, given: _Given) -> PageFacts:
    matcher = given.matcher
    axes = {id(table): axes_of(table, matcher) for table in found.tables if table.kind == "grid"}
    numbered = [table for table in found.tables if any(row.run or head.run for row, head in axes.get(id(table), ()))]
    runs = runs_by_line(found, numbered, is_text=page.source == "text")
    of_sheet = {run for _, run in given.field_heads.values() if run}
    if len(of_sheet) == 1 and not numbered and not any(runs.values()):
        runs = dict.fromkeys(runs, of_sheet.pop())
    formulas = (row.text.partition("=")[0] for row in found.rows if "=" in row.text)
    beside = frozenset(word for formula in formulas for word in matcher.read(formula).words & matcher.minded)
    return PageFacts(matcher, found.notes, runs, beside, axes, given.brackets)


def _statements(tables: Sequence[Table], last_grid: Context, facts: PageFacts) -> tuple[list[Statement], Context]:
    """And the context of the last grid, for one that goes on overleaf."""
    matcher = facts.matcher
    statements: list[Statement] = []
    page_head = page_head_of(tables[0].titles, matcher) if tables and tables[0].kind != "sentence" else Context()
    unit_notes = tuple(_unit_notes(tables, matcher))
    context, topic, lead_in = Context(), Topic(Context(), notes=unit_notes), ""
    for number, table in enumerate(tables):
        if table.kind == "sentence":
            topic.context, lead_in = context, "" if table.entries else table.titles[0].text
            statements += prose_statements(table, number, topic, matcher)
            continue
        above = after_lead_in(context, lead_in, matcher) if lead_in and table.entries else context
        context = last_grid if table.is_continued else context_of(table.titles, above, page_head, matcher)
        topic.sentences, lead_in = (), ""
        if table.entries:
            statements += tabular_statements(table, number, replace(context, unit_notes=unit_notes), facts)
        if table.kind == "grid":
            last_grid = _at_its_end(context, statements[-1]) if table.entries else context
    return statements, last_grid


def _at_its_end(context: Context, last: Statement) -> Context:
    """Rows that go on overleaf are still under the last heading."""
    if not last.substance or (context.subject and context.subject.code == last.substance):
        return context
    return replace(context, subject=Subject(last.substance, sure=False), subject_box=None, fraction=last.fraction)


def _unit_notes(tables: Sequence[Table], matcher: Matcher) -> Iterator[Label]:
    for table in tables:
        if table.kind == "sentence" and not table.entries and _OF_ALL_FIGURES.match(table.titles[0].text):
            label = matcher.read(table.titles[0].text)
            if len(set(label.sure_units)) < 2 and not re.search(r"(?i)\b(?:no|not|except|unless|where)\b", label.text):
                yield label


def mentioned_substances(lines: Sequence[Line], matcher: Matcher) -> set[str]:
    """The pollutants that a report's text names, by name or by method. The gases of an Orsat analysis are none."""
    labels = (matcher.read(line.text) for line in lines[:_MOST_LINES] if len(line.cells) < 3)
    return {subject.code for label in labels for subject in all_subjects(label) if subject.sure} - DILUENTS
