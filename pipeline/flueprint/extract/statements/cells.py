"""A table's entries with both axes read: the run of each, and the label that its row and column make together."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flueprint.extract.statements.axes import Axis, axes_of, read_axis
from flueprint.extract.statements.context import Context
from flueprint.extract.statements.unheaded import Role, roles_in_order, runs_by_their_mean
from flueprint.extract.vocabulary.label import Label
from flueprint.extract.vocabulary.matcher import Matcher
from flueprint.extract.vocabulary.places import Where, where_in
from flueprint.extract.vocabulary.substances import all_subjects, looks_chemical, subjects_in
from flueprint.model.readings import AVERAGE, WHOLE_TEST
from flueprint.tables.notes import marks_in
from flueprint.tables.table import Entry, Phrase, Table

_SECOND_PARTY = re.compile(
    r"agency|review|department|district|state|division|\bepa\b(?! ?m)|\bd[aen][qrp]\b|recalc|audit|check"
    r"|previous|prior|\b(?:19|20)\d\d (?:test|result)",
    re.I,
)
_LONGEST_SUFFIX = 5  # terms


@dataclass(frozen=True, slots=True)
class PageFacts:
    """What is known of the page that a table stands on."""

    matcher: Matcher
    notes: Mapping[str, str]  # by mark
    runs: Mapping[int, str]  # by line
    beside: frozenset[str]  # the words on it that some rule minds
    axes: Mapping[int, list[tuple[Axis, Axis]]]  # of its grids, by their `id`
    limit_brackets: str = ""  # the opening brackets that the report says it puts detection limits in


@dataclass(slots=True)
class Cell:
    entry: Entry
    row: Axis
    column: Axis
    run: str
    where: Where
    names: tuple[str, ...]  # unknown words that may name its source or condition
    label: Label
    headings: list[Label]  # the stubs that it inherits and the headings above it, nearest first
    corner: list[Label]
    notes: list[Label]
    role: Role = "result"
    without_title: Label | None = None  # where its topmost head may be the table's title

    @property
    def sections(self) -> list[Label]:
        return [*self.headings, *self.corner]


def cells_of(table: Table, context: Context, page: PageFacts, *, is_copy: bool = False) -> list[Cell]:
    """With `is_copy`, several figures after one label are repeated readings, of which the first will do."""
    matcher, axes = page.matcher, page.axes.get(id(table)) or axes_of(table, page.matcher)
    runs_across = any(column.is_run for _, column in axes)
    runs_down = not runs_across and any(row.is_run for row, _ in axes)
    has_mean_column = runs_across or any(column.run == AVERAGE for _, column in axes)
    has_mean_row = runs_down and any(row.run == AVERAGE for row, _ in axes)
    line_of = {token: row.index for row in table.rows for token in row.values}
    corner = [matcher.read(phrase.text) for phrase in table.corner]
    title_marks = [mark for title in table.titles[:2] for mark in marks_in(title.text)]
    above = {sections: read_axis(sections, matcher) for sections in {entry.sections for entry in table.entries}}
    if runs_down:
        _name_places(table, axes, above, matcher)
    cells: list[Cell] = []
    for entry, (row, column) in zip(table.entries, axes, strict=True):
        over = above[entry.sections]
        names_place = runs_down or (
            not runs_across and table.kind == "grid" and _is_place(row, column, context, matcher)
        )
        own_head = [name for name in column.names if runs_down and name == entry.heads[0].text]
        texts = [*([] if names_place else row.names[::-1]), *row.texts[::-1], *column.texts, *own_head]
        if runs_across:
            run = column.run or (AVERAGE if column.averaged else WHOLE_TEST)
        else:
            run = row.run or column.run or (AVERAGE if runs_down and row.averaged else over.run)
            run = run or (_run_carried_down(entry, cells[-1]) if runs_down and cells else "")
            run = run or page.runs.get(line_of.get(entry.value, -1), WHOLE_TEST)
        marks = [mark for phrase in (*entry.stubs, *entry.heads, *entry.sections[:1]) for mark in marks_in(phrase.text)]
        cell = Cell(
            *(entry, row, column, run, _where(entry, row, column, over).over(context.where)),
            names=(*over.names[:1], *(row.names if names_place else ()), *(() if runs_down else column.names)),
            label=matcher.read_all(*texts, suffix_of(entry, texts, matcher)),
            headings=[
                matcher.read(phrase.text)
                for phrase in entry.sections[over.is_place :]
                if phrase.text.lower() != over.where.stated
            ],
            corner=corner,
            notes=[matcher.read(page.notes[mark]) for mark in (*marks, *title_marks) if mark in page.notes],
            role="unknown"
            if not run
            and ((has_mean_column and not _says_something(column, matcher)) or (has_mean_row and not row.texts))
            else "result",
        )
        if len(entry.heads) > 1 and column.texts[-1:] == [entry.heads[-1].text]:
            cell.without_title = _without(column.texts[-1], texts, matcher)
        cells.append(cell)
    if table.kind == "form":
        _tell_apart(cells, context.title, is_copy=is_copy)
    else:
        _mark_second_parties(cells)
    return cells


def _says_something(column: Axis, matcher: Matcher) -> bool:
    return any(matcher.read(text).says_something for text in column.texts)


def _without(head: str, texts: Sequence[str], matcher: Matcher) -> Label | None:
    """The rest of a label, if it has a unit, and the head is only of emissions or results in general."""
    rest = matcher.read_all("", *(text for text in texts if text != head))
    return rest if rest.has_unit and matcher.read(head).words <= {"emission", "result", "average"} else None


def _run_carried_down(entry: Entry, last: Cell) -> str:
    """A row that leaves the first column blank is of the run that was last named there."""
    box, own = last.row.run_box, [stub.box for stub in entry.stubs if stub.box]
    if last.entry.row == entry.row or (box is None and last.run):
        return last.run if own else ""
    return last.run if box and own and all(stub.x0 > box.x1 for stub in own) else ""


def _name_places(
    table: Table, axes: Sequence[tuple[Axis, Axis]], above: Mapping[tuple[Phrase, ...], Axis], matcher: Matcher
) -> None:
    """Where the runs start again under each heading, one that names no pollutant or unit names a place."""
    headings: dict[str, set[tuple[Phrase, ...]]] = defaultdict(set)
    for entry, (row, _) in zip(table.entries, axes, strict=True):
        if row.run and entry.sections:
            headings[row.run].add(entry.sections)
    repeated = {own for under in headings.values() if len(under) > 1 for own in under}
    labels = {own: matcher.read(own[0].text) for own in repeated}
    if not any(
        all_subjects(label) or looks_chemical(label) or label.has_unit or label.methods for label in labels.values()
    ):
        for own in repeated:
            above[own].is_place = True
        for own in () if all(any(above[own].where) for own in repeated) else repeated:
            above[own].where = Where(stated=own[0].text.lower().strip(" :"))


def _where(entry: Entry, row: Axis, column: Axis, over: Axis) -> Where:
    """A place that an earlier heading named holds until another is named; equipment in a label is none."""
    where = column.where.over(row.where)._replace(equipment="").over(over.where)
    for heading in () if over.is_place else entry.earlier:
        where = where.over(where_in(heading.text)._replace(train=""))
    return where


def _is_place(row: Axis, column: Axis, context: Context, matcher: Matcher) -> bool:
    """Whether a row's unknown words name a source or a condition, since something else names its pollutant."""
    if row.lists_substances or any(looks_chemical(matcher.read(name)) for name in row.names):
        return False
    titled = context.subject is not None and context.subject.sure and not row.texts
    return titled or any(subjects_in(matcher.read(text)) for text in (*row.texts, *column.texts))


def suffix_of(entry: Entry, texts: Sequence[str], matcher: Matcher) -> str:
    """The unit and the words after a value, unless those are a remark or a formula."""
    after, label = matcher.read(entry.after), matcher.read_all(*texts, entry.value.unit)
    is_remark = len(after.terms) > _LONGEST_SUFFIX or after.debris or re.search(r"[=*+]", entry.after)
    says_another = (label.has_unit and after.has_unit) or (after.words & {"limit", "maximum", "minimum"} and texts)
    return (
        entry.value.unit if says_another or (is_remark and not after.is_unit) else f"{entry.value.unit} {entry.after}"
    )


def _tell_apart(cells: Sequence[Cell], title: str, *, is_copy: bool) -> None:
    """Gives a role or a run to the figures that follow one label of a form in one unit."""
    for cell, following in pairwise(cells):  # the two ends of a range
        if [stub.text for stub in following.entry.stubs] == ["to"]:
            cell.role = following.role = "copy"
    rows: dict[tuple[int, tuple[str, ...]], list[Cell]] = defaultdict(list)
    for cell in cells:
        rows[cell.entry.row, cell.label.sure_units].append(cell)
    several = [row for row in rows.values() if len(row) > 1]
    runs_by_count = {
        count: runs_by_their_mean([[cell.entry.value for cell in row] for row in several if len(row) == count])
        for count in set(map(len, several))
    }
    for row in several:
        runs, roles = runs_by_count[len(row)], roles_in_order([cell.entry.value for cell in row], title)
        for at, cell in enumerate(row):
            if runs and not cell.run:
                cell.run = runs[at]
            else:
                cell.role = ("copy" if at else "result") if is_copy and "unknown" in roles else roles[at]


def _mark_second_parties(cells: Sequence[Cell]) -> None:
    """Where an agency's figures stand beside the tester's, the tester's are read."""
    results = [cell for cell in cells if "limit" not in cell.label.words]
    seconds = [cell for cell in results if any(_SECOND_PARTY.search(head.text) for head in cell.entry.heads)]
    columns = {cell.entry.column for cell in seconds}
    own = {(cell.entry.row, cell.run) for cell in results if cell.entry.column not in columns}
    for cell in seconds:
        if (cell.entry.row, cell.run) in own:
            cell.role = "copy"
