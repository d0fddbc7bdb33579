"""The statements of a sentence: results, activity rates and limits that are given in prose."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from flueprint.extract.statements.clauses import (
    Sense,
    is_allowed_by,
    looks_back,
    run_in,
    run_spoken_of,
    runs_listed,
    sense_of,
)
from flueprint.extract.statements.context import Context
from flueprint.extract.statements.meaning import (
    give_basis,
    give_correction,
    give_material,
    give_quantity,
    give_subject,
    make_limit,
)
from flueprint.extract.statements.mentions import DESCRIBED, Mention, mention_of, quantity_of
from flueprint.extract.statements.prose_subjects import Spoken, subjects_of
from flueprint.extract.statements.statement import ACTIVITIES, RESULTS, Statement
from flueprint.extract.statements.unheaded import Role, roles_in_order
from flueprint.extract.vocabulary.label import Label
from flueprint.extract.vocabulary.matcher import FALLBACK_SCORE, Match, Matcher
from flueprint.extract.vocabulary.places import Where, where_in
from flueprint.extract.vocabulary.substances import subjects_in
from flueprint.model.quantities import QUANTITIES
from flueprint.model.readings import WHOLE_TEST, Seat
from flueprint.model.units import Unit
from flueprint.tables.figures import figure_of
from flueprint.tables.table import Table

_SCORE = 70.0


@dataclass(slots=True)
class Topic:
    """What the page has been speaking of. A sentence that names nothing goes on with it."""

    context: Context
    earlier: bool = False  # an earlier test
    notes: tuple[Label, ...] = ()  # such as "All concentrations are corrected to 7 % oxygen"
    run: str = WHOLE_TEST
    sentences: tuple[str, ...] = ()  # the last few, latest first


@dataclass(slots=True)
class _Clause:
    """What one number's clause settles holds for the next, until that says otherwise."""

    where: Where
    sense: Sense | None = None
    run: str = WHOLE_TEST
    spoken: Spoken = field(default_factory=Spoken)
    listed: list[Spoken] = field(default_factory=list)
    last: tuple[tuple[str, ...], Match | None] = ((), None)  # the unit and the quantity


def prose_statements(table: Table, number: int, topic: Topic, matcher: Matcher) -> list[Statement]:
    text = table.titles[0].text
    topic.earlier = looks_back(text, topic.earlier and not table.opens_paragraph)
    rows = [list(row) for _, row in groupby(table.entries, lambda entry: entry.row)]
    mentions = [mention_of(row, text, rows[at + 1 :], matcher) for at, row in enumerate(rows)]
    roles = _roles_in_stream(mentions)
    carried = run_spoken_of(text, WHOLE_TEST if table.opens_paragraph else topic.run)
    clause = _Clause(_where_of(text, topic), run=carried if carried == topic.run else WHOLE_TEST)
    topic.run = carried
    statements: list[Statement] = []
    for mention in mentions:
        found = [
            Statement(
                *(
                    figure_of([entry.value.word], table.page, Unit("")),
                    Seat(number, entry.row, entry.column),
                    "sentence",
                ),
                label=mention.label,
                label_box=entry.stubs[0].box,
                title=text,
            )
            for entry in mention.entries
        ]
        _explain(found, mention, clause, roles.get(mention), topic, matcher)
        statements += found
    topic.sentences = (text, *topic.sentences[:2])
    return statements


def _where_of(sentence: str, topic: Topic) -> Where:
    """A source or condition that the sentence names once holds for all its numbers, wherever it stands."""
    return where_in(sentence)._replace(equipment="", stated="", train="").over(topic.context.where)


def _roles_in_stream(mentions: Sequence[Mention]) -> dict[Mention, Role]:
    """Numbers in one unit with no words between them are a table that lost its shape."""
    stretches: list[list[Mention]] = []
    for mention in mentions:
        if stretches and not mention.lead.text and stretches[-1][-1].unit.units == mention.unit.units:
            stretches[-1].append(mention)
        else:
            stretches.append([mention])
    roles: dict[Mention, Role] = {}
    for stretch in (stretch for stretch in stretches if len(stretch) > 1):
        values = [mention.entries[0].value for mention in stretch]
        roles.update(zip(stretch, roles_in_order(values, mentions[0].lead.text), strict=True))
    return roles


def _explain(
    found: Sequence[Statement], mention: Mention, clause: _Clause, role: Role | None, topic: Topic, matcher: Matcher
) -> None:
    lead, trailer, sentence = mention.lead.text, mention.trailer.text, mention.sentence.text
    clause.sense = "limit" if role == "limit" else "result" if role else sense_of(lead, trailer, sentence, clause.sense)
    if clause.sense == "other" and is_allowed_by(mention.entries[0].after):
        clause.sense = "limit"
    elif clause.sense == "other" and mention.entries[0].value.text[0] == "<" and "detect" in sentence:
        clause.sense = "result"
    clause.run = run_in(lead, trailer) or clause.run
    where = mention.place.over(where_in(trailer)).over(where_in(lead))
    clause.where = where._replace(equipment="", stated="").over(clause.where)
    match = quantity_of(mention, matcher) or _same_again(mention, clause)
    clause.last = mention.unit.units, match
    if (
        match is None
        or topic.earlier
        or role == "copy"
        or (clause.sense == "other" and match.quantity not in DESCRIBED)
    ):
        for statement in found:
            statement.set_aside(
                "an earlier test" if topic.earlier else "a figure in prose that is no result of the test"
            )
        return
    if match.quantity in RESULTS and clause.sense == "result" and _lost_its_subject(mention):
        for statement in found:
            statement.leave_unexplained("the start of its sentence is missing", may_matter=False)
        return
    known = QUANTITIES[match.quantity]
    has_subject = known.has_pollutant or known.has_fraction
    spoken = (
        subjects_of(mention, clause.spoken, topic.sentences, topic.context, matcher, is_gas=not known.has_fraction)
        if has_subject
        else [clause.spoken]
    )
    if len(clause.listed) == len(found) > len(spoken) and not subjects_in(mention.lead):
        spoken = clause.listed  # `..., which is 3.4 and 3.9 lb/hr`
    clause.spoken, clause.listed = spoken[-1], spoken
    places = _places_listed(sentence, len(found)) if len(spoken) == 1 else []
    one_each = len(found) == 1 or len(spoken) > 1 or places
    runs = [clause.run] * len(found) if one_each else runs_listed(len(found), sentence)
    for at, statement in enumerate(found):
        if role == "unknown" or not runs:
            matters = match.quantity in RESULTS | ACTIVITIES and clause.sense == "result"
            statement.leave_unexplained("the sentence does not say which run it is of", may_matter=matters)
        else:
            statement.run = runs[at] if clause.sense == "result" else WHOLE_TEST
            statement.where = places[at].over(clause.where) if places else clause.where
            _give_meaning(statement, mention, match, spoken[at % len(spoken)], clause.sense, matcher)
            if statement.quantity in RESULTS and not statement.basis.corrected_to and "uncorrected" not in sentence:
                give_correction(statement, topic.notes)


def _lost_its_subject(mention: Mention) -> bool:
    """`category is 0.04 gr/dscf` may be the end of a limit as well as of a result."""
    sentence = mention.sentence
    return (
        bool(re.match(r"(?:[a-z]+ ){0,3}is$", mention.lead.text))
        and sentence.text[0].islower()
        and not subjects_in(sentence)
    )


def _same_again(mention: Mention, clause: _Clause) -> Match | None:
    """`..., the second 100.3 percent`: a run's name and the same unit are the same quantity."""
    units, match = clause.last
    only_a_run = run_in(mention.lead.text, "") and len(mention.lead.text.split()) < 5 and not mention.trailer.words
    return match if only_a_run and units == mention.unit.units else None


def _places_listed(sentence: str, count: int) -> list[Where]:
    """`The inlet and outlet rates were 410 and 2.1 lb/hr`: one place for each number of a list."""
    places = [where_in(word) for word in sentence.split() if where_in(word).place]
    return places if count == len(places) == len(set(places)) == 2 else []


def _give_meaning(
    statement: Statement, mention: Mention, match: Match, spoken: Spoken, sense: Sense, matcher: Matcher
) -> None:
    give_quantity(
        statement,
        replace(match, score=min(match.score, _SCORE)),
        matcher.read(f"{mention.label} {mention.trailer.text}"),
    )
    statement.material = ""  # a sentence has too many other words
    if statement.needs_substance:
        give_subject(statement, spoken.subject, spoken.fraction)
        give_basis(statement, [mention.unit, mention.trailer, mention.lead, *spoken.named_in])
        give_material(statement, mention.material)
    if match.quantity in DESCRIBED:
        statement.run, statement.score = WHOLE_TEST, FALLBACK_SCORE
    elif sense == "limit":
        make_limit(statement)
    if statement.needs_substance and spoken.is_disputed:
        statement.leave_unexplained("the sentence does not say which pollutant it is of", may_matter=sense == "result")
