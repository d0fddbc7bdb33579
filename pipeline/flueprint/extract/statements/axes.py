"""What the stubs of a row, or the heads of a column, say: whose numbers they are, and the words for what they are."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from flueprint.extract.vocabulary.hints import METHOD_HEAD, RUN_HEAD, SOURCE_HEAD
from flueprint.extract.vocabulary.label import Label
from flueprint.extract.vocabulary.matcher import Matcher
from flueprint.extract.vocabulary.places import Where, where_in, without_where
from flueprint.extract.vocabulary.run_heads import bare_name
from flueprint.extract.vocabulary.runs import AVERAGE_WORD, NAMED_RUN, run_family, run_named
from flueprint.extract.vocabulary.substances import looks_chemical, metal_written, subjects_in
from flueprint.model.readings import AVERAGE
from flueprint.model.words import Box
from flueprint.tables.table import Phrase, Table
from flueprint.tables.tokens import WHEN

_SUBSTANCE_HEAD = re.compile(
    r"pollutant|compound|analyte|constituent|metal|element|species|congener|contaminant|substance|chemical", re.I
)
_WHEN_HEAD = re.compile(r"\b(?:date|time|period|clock|start|stop|cas)\b", re.I)
_STATISTIC = re.compile(
    r"\W*(?:sum|range|spare|(?:std\.? |standard )?dev(?:iation|\.)?|max(?:imum)?|min|minimum|%? ?rsd|cv)\W*", re.I
)
# A head with one of these words changes what the numbers under it are. Any other may only say whose they are.
_RULING = {
    *("limit", "front", "back", "both", "total", "actual", "standard", "corrected", "dry", "wet", "result"),
    *("concentration", "emission", "catch", "mass", "flow", "volume", "temperature", "pressure", "velocity"),
}
_FEWEST_METALS = 3


@dataclass(slots=True)
class Axis:
    run: str = ""  # a run's name, or AVERAGE where that is all that a cell says
    run_box: Box | None = None
    averaged: bool = False  # "average" is among its words
    texts: list[str] = field(default_factory=list)  # the phrases that say something of the quantity
    names: list[str] = field(default_factory=list)  # those of unknown words alone
    lists_substances: bool = False  # its own head says that it does
    where: Where = field(default_factory=Where)
    methods: tuple[str, ...] = ()
    when: str = ""  # a date or a time
    is_place: bool = False  # its nearest phrase names a source or a condition, and nothing else
    is_statistic: bool = False  # a spread or an extreme of the runs

    @property
    def is_run(self) -> bool:
        return self.run not in ("", AVERAGE)


def axes_of(table: Table, matcher: Matcher) -> list[tuple[Axis, Axis]]:
    """The row and the column of each entry."""
    columns = {entry.column: entry.heads for entry in table.entries}
    heads = _with_metals_named(set(columns.values()))
    by_column = {at: _read_heads(heads[own], matcher) for at, own in sorted(columns.items())}
    stubs = _with_metals_named({entry.stubs for entry in table.entries})
    may_be_runs = not any(axis.is_run for axis in by_column.values())
    bare_runs = _bare_runs(set(stubs), matcher) if may_be_runs else set()
    by_stubs = {own: read_axis(named, matcher, bare_runs) for own, named in stubs.items()}
    if may_be_runs and len({axis.where.equipment for axis in by_column.values()} - {""}) > 1:
        for at, axis in by_column.items():  # a column for each source
            if axis.where.equipment and not matcher.read(" ".join(axis.texts)).has_unit:
                by_column[at] = Axis(where=axis.where._replace(stated=columns[at][0].text.lower()))
    dated = [axis for axis in by_column.values() if axis.when]
    if may_be_runs and len(dated) > 1 and not any(axis.is_run for axis in by_stubs.values()):
        for order, axis in enumerate(dated, 1):  # columns headed by dates alone are runs, in order
            axis.run = str(order)
    return [(by_stubs[entry.stubs], _with_lost_run(entry.column, by_column)) for entry in table.entries]


def _with_metals_named(paths: set[tuple[Phrase, ...]]) -> dict[tuple[Phrase, ...], tuple[Phrase, ...]]:
    """In a list of elements, `Be` is no word, `Hg` no unit and `Co` no gas."""
    names = {text: name for path in paths for phrase in path if (name := metal_written(text := phrase.text))}
    if len(names) < _FEWEST_METALS:
        return {path: path for path in paths}
    return {path: tuple(own._replace(text=names.get(own.text, own.text)) for own in path) for path in paths}


def _bare_runs(stubs: set[tuple[Phrase, ...]], matcher: Matcher) -> set[str]:
    """The numbers and codes that open several rows under no head, and so are the names of runs."""
    texts = {phrase.text for own in stubs for phrase in own if not phrase.head}
    families = {text: run_family(name) for text in texts if (name := bare_name(text))}
    sizes = Counter(family for text, family in families.items() if not _is_term(text, matcher))  # MM-2 is also mm²
    numbers_labels = any(
        own[-1].text in families and matcher.read(own[0].text).words - {"average"} for own in stubs if own
    )
    return {text for text, family in families.items() if sizes[family] > 1 and (family or not numbers_labels)}


def _with_lost_run(at: int, columns: Mapping[int, Axis]) -> Axis:
    """A column whose name is lost, or is garbled between two runs, has the one that its neighbours leave for it."""
    own, before, after = columns[at], columns.get(at - 1), columns.get(at + 1)
    if own.run or after is None or not (next_run := re.fullmatch(r"(.*?)(\d+)", after.run)):
        return own
    code, number, said = next_run[1], int(next_run[2]) - 1, "".join((*own.texts, *own.names))
    if before and before.run == f"{code}{number - 1}" and len(said) <= len(after.run) + 1:
        return Axis(f"{code}{number}", where=own.where if any(own.where) else after.where)
    return replace(own, run=after.run[:-1] + "1") if not (before or said) and number == 1 else own


def _read_heads(heads: Sequence[Phrase], matcher: Matcher) -> Axis:
    """A head over several runs that does not say what they measured names their source or condition."""
    axis = read_axis(heads[:1], matcher)
    for head in heads[1:]:
        shared = read_axis([head], matcher)
        label = matcher.read(" ".join(shared.texts))
        if shared.texts and not _rules(label, matcher) and (label.strange or axis.run):
            shared.names, shared.texts = shared.texts, []
        if axis.run and shared.names and not any(shared.where._replace(equipment="")):
            shared.where = shared.where._replace(stated=head.text.lower().strip(" -"))
        axis = Axis(
            *((axis.run, axis.run_box) if axis.run else (shared.run, shared.run_box)),
            axis.averaged or shared.averaged,
            [*axis.texts, *shared.texts],
            [*axis.names, *shared.names],
            where=axis.where.over(shared.where),
            methods=axis.methods + shared.methods,
            when=axis.when or shared.when,
            is_statistic=axis.is_statistic,
        )
    return axis


def _rules(label: Label, matcher: Matcher) -> bool:
    by_word = label.words & {"limit", *matcher.veto} or (label.words & _RULING and not label.strange)
    return bool(by_word or subjects_in(label) or looks_chemical(label) or label.sure_units or label.basis.corrected_to)


def read_axis(phrases: Sequence[Phrase], matcher: Matcher, bare_runs: frozenset[str] | set[str] = frozenset()) -> Axis:
    """`bare_runs` are the texts that name a run even where no head says so."""
    axis = Axis()
    for phrase in phrases:
        text = _take_place(axis, phrase, matcher, is_run=phrase.text in bare_runs)
        label = matcher.read(
            "" if re.fullmatch(r"\d\d?", text) and len(phrases) > 1 and phrase is phrases[-1] else text
        )
        axis.methods += label.methods
        axis.averaged = axis.averaged or "average" in label.words
        axis.lists_substances = axis.lists_substances or bool(_SUBSTANCE_HEAD.search(phrase.head))
        if label.says_something or label.methods or matcher.names_quantity(label):
            axis.texts.append(text)
        elif label.strange or (label.terms and not text[0].isdigit() and axis.lists_substances):
            axis.names.append(text)
        elif label.debris and not axis.run and text.strip("*#()abcdef ") and not text.strip(".() ").isdecimal():
            axis.texts.append(text)  # a symbol that is not known
    return axis


def _take_place(axis: Axis, phrase: Phrase, matcher: Matcher, *, is_run: bool) -> str:
    """Notes the run, source, method or time that a phrase gives, and returns the rest of it."""
    text, head = phrase.text.strip(" :="), phrase.head
    under_run_head = RUN_HEAD.fullmatch(head) and not _is_garbled_label(text, matcher)
    lettered = text if under_run_head and re.fullmatch("[A-F]", text) else ""
    if (is_run or under_run_head) and (name := bare_name(text) or lettered):
        axis.where = axis.where.over(where_in(text))
        _give_run(axis, name, phrase)
    elif METHOD_HEAD.fullmatch(head):
        axis.methods += matcher.read(text).methods or matcher.read(f"Method {text}").methods
    elif WHEN.fullmatch(text.strip("()")) or (_WHEN_HEAD.search(head) and text[:1].isdigit()):
        axis.when = axis.when or text
    elif SOURCE_HEAD.fullmatch(head) and _may_name_source(text, matcher):
        named = f"{head.split()[0]} {text}" if text[:1].isdigit() and len(text) < 4 else text
        where = where_in(named)
        only_place = where.place and len(text.split()) < 3 and not where.source
        axis.where = axis.where.over(where if only_place else where._replace(stated=named.lower()))
    else:
        return _rest_of(axis, text, phrase, matcher)
    return ""


def _rest_of(axis: Axis, text: str, phrase: Phrase, matcher: Matcher) -> str:
    if len(NAMED_RUN.findall(text)) == 1 and not AVERAGE_WORD.fullmatch(text):
        _give_run(axis, run_named(text) or "", phrase)
        text = NAMED_RUN.sub(" ", text)
    axis.where = axis.where.over(where_in(text))
    text = without_where(text).strip()
    if AVERAGE_WORD.fullmatch(text) and _is_only_average(matcher.read(text)):
        _give_run(axis, AVERAGE, phrase)
        return ""
    axis.is_statistic = axis.is_statistic or bool(_STATISTIC.fullmatch(text) and not matcher.read(text).units)
    return text


def _is_garbled_label(text: str, matcher: Matcher) -> bool:
    """`802` is %O2."""
    return len(text) > 2 and text.isdecimal() and bool(matcher.read(text).words)


def _give_run(axis: Axis, run: str, phrase: Phrase) -> None:
    if not axis.run:
        axis.run, axis.run_box = run, phrase.box


def _may_name_source(text: str, matcher: Matcher) -> bool:
    return not (
        _is_term(text, matcher)
        or "limit" in matcher.read(text).words
        or matcher.read(text).has_unit
        or AVERAGE_WORD.fullmatch(text)
        or NAMED_RUN.search(text)
    )


def _is_term(text: str, matcher: Matcher) -> bool:
    """It is a pollutant, a unit or a symbol, as PM10, H2S and I are."""
    label = matcher.read(text)
    is_symbol = len(label.terms) == 1 and label.terms[0].is_symbol
    return (bool(subjects_in(label)) and not label.debris) or label.is_unit or is_symbol


def _is_only_average(label: Label) -> bool:
    names_more = label.has_unit or subjects_in(label) or any(term.is_symbol for term in label.terms)
    return label.words <= {"average", "inlet", "outlet", "result", "total"} and not names_more
