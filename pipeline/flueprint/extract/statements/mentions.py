"""A number or a list of them in a sentence, with the words before and after it; and which quantity it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flueprint.extract.statements.clauses import is_of_a_run, trailer_of
from flueprint.extract.statements.statement import ACTIVITIES, RESULTS
from flueprint.extract.vocabulary.label import Label
from flueprint.extract.vocabulary.matcher import FALLBACK_SCORE, Match, Matcher, scope_of
from flueprint.extract.vocabulary.places import Where, where_in, without_where
from flueprint.extract.vocabulary.substances import subjects_in
from flueprint.tables.rows import numbers_of
from flueprint.tables.table import Entry

DESCRIBED = {"stack_diameter", "sample_time"}  # prose states these without a verb of measuring
_LABEL_WORDS = 8
_LONGEST_LEAD = 300  # characters
_FED_TO_THE_PLANT = {"reagent", "steam", "fuel", "aggregate", "ingredient", "water", "process", "production"}
_RUNNING = re.compile(
    r"\b(?:ran|running|operat|made|making|mixed|fired|turned out|held|burn|load|received|took in|deliver)", re.I
)
_NAMED_IN_UNIT = re.compile(r"of (?:[\w().-]+ ){1,4}?(?=per )", re.I)
_SAYS_BASIS = re.compile(r"(?:corrected|adjusted|as|at|dry|wet|expressed|on a|front|back|filterable)\b", re.I)
_PLACED = re.compile(r"(?:at|in|on|for) the (?:\w+ ){0,2}(?:in|out)let\b", re.I)
_WIDTH_OF_STACK = re.compile(r"\W*(?:inside |inner |internal )?(?:diameter|dia\.?|i\.?d\.?)(?: \w+)? stack", re.I)
_STACK_OF_WIDTH = re.compile(r"\bstack\b(?![\w ]*(?:port|high|tall|height)),?[\w ]{0,30}$", re.I)
_OTHER_SIDE = re.compile(
    r"\W*(?:by|x|high|tall|long|square|wide|deep|in (?:height|length|circum)|around|from|on)", re.I
)
_LENGTH_OF_RUNS = re.compile(r"\W*(?:test |sampling |isokinetic )?(?:runs|tests|samples)\b|\W*each\b", re.I)
# Other quantities need one of their own words by the number, and one of a second set anywhere in the sentence.
_CONDITIONS: dict[str, tuple[set[str], set[str]]] = {
    "flow": ({"flow", "volume", "gas", "stack"}, {"flow", "volume", "gas", "stack"}),
    "isokinetic": ({"isokinetic"}, {"isokinetic"}),
    "moisture": ({"moisture"}, {"stack", "gas", "flow"}),
    "oxygen": ({"o2"}, {"stack", "gas", "average", "flow"}),
    "carbon dioxide": ({"co2"}, {"stack", "gas", "average", "flow"}),
    "stack temperature": ({"temperature", "at"}, {"stack", "flow"}),
    "velocity": ({"velocity"}, {"stack", "gas"}),
    "average opacity": ({"opacity"}, {"average"}),
    "efficiency": ({"efficiency"}, {"efficiency"}),
    "f factor": ({"f_factor"}, {"f_factor"}),
}


@dataclass(frozen=True, slots=True, eq=False)
class Mention:
    entries: Sequence[Entry]
    sentence: Label
    lead: Label  # the words since the clause of the number before
    unit: Label
    trailer: Label  # the rest of its own clause
    material: str  # what follows "per ton"
    label: str  # the last few words of the lead
    place: Where  # that of an "at the inlet" right after it


def mention_of(entries: Sequence[Entry], sentence: str, later: Sequence[Sequence[Entry]], matcher: Matcher) -> Mention:
    """`later` are the sentence's numbers after these."""
    first = entries[0]
    in_brackets = later[0][0] if later and later[0][0].value.text.startswith("(") else None
    is_last = not later or in_brackets is not None
    placed = _PLACED.match(first.after or (in_brackets.after if in_brackets else ""))
    lead = first.stubs[0].text[-_LONGEST_LEAD:]
    if first.row and not lead[:1].isupper() and not re.search(rf"[,;] {re.escape(lead)}", sentence):
        lead = lead.removeprefix(trailer_of(lead, is_last=False))  # that was the last number's
    unit, named, rest = _whole_unit(first.value.unit, first.after, matcher)
    closed = unit.endswith((",", ";")) and not _SAYS_BASIS.match(rest)
    trailer = "" if closed else trailer_of(rest, is_last=is_last)
    material = matcher.read(f"{unit} {trailer}").material
    if material:
        trailer = re.sub(rf"(?i)(?:of )?{re.escape(material)}", "", trailer, count=1)
    place = where_in(placed[0]) if placed else Where()
    read, label = matcher.read, " ".join(lead.split()[-_LABEL_WORDS:])
    return Mention(entries, read(sentence), read(lead), read(unit), read(named + trailer), material, label, place)


def _whole_unit(unit: str, after: str, matcher: Matcher) -> tuple[str, str, str]:
    """`pounds` and `of dust per ton of mix` as `pounds per ton`, `of dust ` and `of mix`."""
    named = _NAMED_IN_UNIT.match(after)
    words = [*unit.split(), *after[named.end() :].split()] if named else []
    length = matcher.unit_length(words)
    if named is None or length <= len(unit.split()):
        return unit, "", after
    return " ".join(words[:length]), named[0], " ".join(words[length:])


def quantity_of(mention: Mention, matcher: Matcher) -> Match | None:
    """The unit decides, with the few words that tell a plant's own flows from its emissions."""
    near = matcher.read(without_where(mention.label)).words | mention.trailer.words
    result = _as(mention, "emission", matcher)
    if result and result.quantity in RESULTS:
        names_pollutant = subjects_in(mention.lead) or subjects_in(mention.trailer) or "emission" in near
        is_emitted = (names_pollutant and "reagent" not in near) or not near & _FED_TO_THE_PLANT
        if is_emitted or result.quantity != "emission_rate":
            return result
    return _activity(mention, near, matcher) or _described(mention, near, matcher) or _condition(mention, near, matcher)


def _as(mention: Mention, words: str, matcher: Matcher) -> Match | None:
    """What it is if these words are its label."""
    numbers = numbers_of(entry.value for entry in mention.entries)
    label = matcher.read_all(words, mention.unit.text)
    return matcher.match(label, scope_of(label), numbers) if numbers else None


def _activity(mention: Mention, near: frozenset[str], matcher: Matcher) -> Match | None:
    sentence = mention.sentence
    tons_in_a_run = mention.unit.units == ("ton/hr",) and is_of_a_run(sentence.text)
    running = (
        sentence.words & {"production", "process", "average", "heat"} or _RUNNING.search(sentence.text) or tons_in_a_run
    )
    is_fuel = "fuel" in near and "production" not in near
    by_the_pound = mention.unit.units[:1] in (("lb/hr",), ("kg/hr",)) and not near & {"process", "production", "fuel"}
    if (
        not running
        or by_the_pound
        or near & {"steam", "reagent", "water", "ingredient"}
        or ("flow" in near and not is_fuel)
    ):
        return None
    match = _as(mention, "fuel" if is_fuel else "production", matcher) or _as(mention, "heat input", matcher)
    if match is None or match.quantity not in ACTIVITIES:
        return None
    return replace(match, score=FALLBACK_SCORE) if "aggregate" in near and "production" not in near else match


def _described(mention: Mention, near: frozenset[str], matcher: Matcher) -> Match | None:
    after, lead = mention.entries[0].after, mention.lead.text
    of_stack = _STACK_OF_WIDTH.search(lead) and "diameter" in near and not near & {"apparatus", "nozzle", "equivalent"}
    if (
        of_stack
        or re.search(r"(?i)(?<!equivalent )diameter of the stack\b[a-z ]{0,30}$", lead)
        or _WIDTH_OF_STACK.match(after)
        or (lead.endswith("stack measures") and mention.unit.units == ("in",) and not _OTHER_SIDE.match(after))
    ):
        return _as(mention, "stack diameter", matcher)
    of_runs = _LENGTH_OF_RUNS.match(after) or re.search(r"(?i)\b(?:each run|runs each) (?:was|lasted|of)$", lead)
    about_runs = (
        re.search(r"(?i)\b(?:runs?|tests|samples)\b", mention.sentence.text) and "opacity" not in mention.sentence.words
    )
    return _as(mention, "sample time", matcher) if of_runs and about_runs and mention.unit.units == ("min",) else None


def _condition(mention: Mention, near: frozenset[str], matcher: Matcher) -> Match | None:
    if near & {"aggregate", "ingredient", "apparatus", "fuel", "ambient"}:
        return None
    if mention.unit.units in (("dscf",), ("dscm",)) and (mention.lead.words | near) & {"volume", "sample"}:
        return _as(mention, "sample volume", matcher)
    if near & {"meter", "sample"} and "isokinetic" not in near:
        return None
    if "".join(mention.unit.units).startswith(("acf", "dscf")) and re.search(r"(?:^| )at$", mention.lead.text):
        return _as(mention, "flow", matcher)
    own = (
        mention.lead.words
        | mention.trailer.words
        | ({"at"} if re.fullmatch(r"\W*(?:at|and)?\W*", mention.lead.text) else set())
    )
    for words, (nearby, anywhere) in _CONDITIONS.items():
        is_definite = words != "flow" or "".join(mention.unit.units).startswith(("ac", "ds"))
        if (
            nearby & own
            and anywhere & mention.sentence.words
            and is_definite
            and (match := _as(mention, words, matcher))
        ):
            return match
    return None
