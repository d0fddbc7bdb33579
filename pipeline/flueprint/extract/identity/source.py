"""The process that was tested, its fuel and its control devices."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flueprint.extract.identity.fields import Field
from flueprint.extract.identity.text import Passage
from flueprint.model.patterns import Sieved
from flueprint.model.sources import tables
from flueprint.model.sources.controls import UNCONTROLLED, device_mentions, phrase_of
from flueprint.model.sources.fuels import fuel_mentions, fuels_named, most_exact
from flueprint.model.sources.mentions import Mention, Said, said
from flueprint.model.sources.processes import process_among
from flueprint.model.votes import tally

_LABELLED, _TITLED, _TESTED, _IN_PASSING, _LISTED = 6, 4, 3, 1, 0.25
_MOST_CHOICES = 2  # a label with more fuels is a form's list to choose from
_RIVAL_SHARE = 0.5  # of the leading fuel's votes, that a second needs
_TESTING = Sieved(r"\b(?:test|sampl|measured|emissions? (?:from|of))", re.I)
_SAMPLING_TRAIN = re.compile(
    r"probe|impinger|nozzle|analy[sz]er|sampl\w+ (?:train|gas|line)|rinse|catch|tedlar|pm-? ?10 cyclone", re.I
)
_FIRING = re.compile(r"fuel|fire|firing|burn|combust|heated|consum|operat\w+ on|r[au]n\w* on|charged|co-?fir")
_HYPOTHETICAL = re.compile(
    r"capable of|back ?up|stand ?by|alternate|such as|for example|start ?up|\bignit|pilot|auxiliary|permitted to|"
    r"can (?:also )?(?:be|burn|fire)|converted from|formerly|previously|instead of|\b(?:no(?! \d)|not|without|nor)\b|"
    r"replac\w+|will be|propos|planned|bypass"
)
_AFTERTHOUGHT = re.compile(r"(?:\w+ ){0,5}?(?:back ?up|stand ?by|start ?up|ignit\w+|pilot|will be|was not|were not)\b")
_CONTROLLING = re.compile(
    r"control|equipped|vent|exhaust|pass|duct|treat|clean|collect|remov|follow|outlet|inlet|served|\bha(?:s|ve)\b"
)
_ORDERING = re.compile(r"followed by|\bthen\b|ahead of|before|prior to|in series")
_NO_CONTROL = Sieved(
    r"\b(?:no|without(?: any)?|not (?:equipped with|have|use)(?: any| an?)?) (?:add-on |post-combustion )?(?:air )?"
    r"(?:pollution |emissions? )?(?:controls?|abatement)\b|\b(?:is|was|are|were) uncontrolled",
    re.I,
)
_NOT_TESTED = re.compile(r" (?:is|are|was|were) not (?:part of|covered|tested|sampled)")
_NONE = re.compile(r"none\b|uncontrolled|no control|n/a$", re.I)
_ONLY_FUELS = ("diesel", "naturalgas", "bituminouscoal", "lignite", "fueloil")  # which need no word of firing
_REACH = 6  # words


class _Evidence(NamedTuple):
    said: Said
    label: str
    passage: Passage


def source_facts(passages: Sequence[Passage], fields: Sequence[Field], facility: str) -> dict[str, str]:
    labels = {field.parts[0].passage: field.label for field in fields}
    evidence = [
        _Evidence(text, labels.get(n, ""), passage)
        for n, passage in enumerate(passages)
        if (text := said(passage.text, _weight(passage, labels.get(n, "")))).mentions
        and not _NOT_TESTED.search(passage.text)
    ]
    values = {
        label: [
            passages[f.parts[0].passage].text[f.parts[0].start :].partition(":")[0] for f in fields if f.label == label
        ]
        for label in ("fuel", "control")
    }
    trades = [said(f"{word.removesuffix('s')} company", _TITLED) for word in re.findall("[a-z]+", facility.lower())]
    process = process_among([*(item.said for item in evidence if item.label != "control"), *trades])
    uncontrolled = any(map(_NONE.match, values["control"]))
    control = _control(evidence, process.process)
    if not control and (uncontrolled or any(p.is_prose and _NO_CONTROL.search(p.text) for p in passages)):
        control = UNCONTROLLED
    return {"process": process.phrase, "fuel": _fuel(evidence, values["fuel"]), "control": control}


def _weight(passage: Passage, label: str) -> float:
    if label in ("source", "subject"):
        return _LABELLED
    if "ugitive" in passage.text and passage.is_prose:
        return _LISTED
    if passage.is_prose:
        return _TESTED if _TESTING.search(passage.text) else _IN_PASSING
    # A few words alone on their line are as often one of a list as a statement.
    return _TITLED if passage.on_cover else _LISTED


def _fuel(evidence: Sequence[_Evidence], labelled: Sequence[str]) -> str:
    stated = [fuels for value in labelled if len(fuels := fuels_named(_before_aside(value))) <= _MOST_CHOICES]
    totals = tally([*((fuel, _LABELLED) for fuels in stated for fuel in fuels), *_fuel_votes(evidence)])
    kinds = tally((tables.fuels()[fuel].kind or fuel, votes) for fuel, votes in totals.items())
    burned = []
    for kind in (kind for kind in kinds if kinds[kind] >= max(_IN_PASSING, _RIVAL_SHARE * max(kinds.values()))):
        exact = {fuel: votes for fuel, votes in totals.items() if tables.fuels()[fuel].kind == kind}
        leading = [fuel for fuel in exact if exact[fuel] > _RIVAL_SHARE * max(exact.values())]
        is_whole = len(leading) == 1 and not (kind == "wood" and kind in totals and leading == ["bark"])
        burned.append(leading[0] if is_whole else kind)
    return phrase_of(most_exact(burned)) if len(burned) <= _MOST_CHOICES else ""


def _before_aside(value: str) -> str:
    """`Coal (oil for start-up)` is coal."""
    return re.split(r"[(;,]|\bwith\b", value)[0] if _HYPOTHETICAL.search(value.lower().replace("no.", "")) else value


def _fuel_votes(evidence: Sequence[_Evidence]) -> Iterator[tuple[str, float]]:
    for text, label, passage in evidence:
        found = list(fuel_mentions(text))
        if label == "fuel" or (len(found) > _MOST_CHOICES and not passage.is_prose):
            continue
        for fuel, mention in found:
            near = " ".join(text.words[max(0, mention.start - 2 * _REACH) : mention.end + 2])
            names_itself = mention.phrase.endswith(_ONLY_FUELS)
            if (_FIRING.search(near) or (names_itself and text.weight >= _IN_PASSING)) and _is_so(text, mention):
                yield fuel, text.weight


def _is_so(text: Said, mention: Mention) -> bool:
    """Whether the words of its own clause leave a mention a fact of the test."""
    before = " ".join(text.words[max(0, mention.start - _REACH) : mention.start])
    after = " ".join(text.words[mention.end : mention.end + _REACH])
    before, after = re.split(r"\b(?:but|by|through)\b", before)[-1], re.split(r"\b(?:with|and)\b", after)[0]
    return not _HYPOTHETICAL.search(before) and not _AFTERTHOUGHT.match(after)


def _control(evidence: Sequence[_Evidence], process: str) -> str:
    """Every device that the report speaks of as there, in the order that it tells or else in the usual one."""
    sure = {name for item in evidence for name, _, is_loose in device_mentions(item.said, ()) if not is_loose}
    specific = {name for name in sure if tables.devices()[name].loose_words}
    votes, told = [], []
    for item in evidence:
        names = list(dict.fromkeys(_devices(item, specific, process)))
        is_checklist = len(names) > _MOST_CHOICES and not item.passage.is_prose and "," not in item.passage.text
        if not is_checklist:
            votes += [(name, _LABELLED if item.label == "control" else item.said.weight) for name in names]
            told += [names] if len(names) > 1 and _ORDERING.search(item.passage.text.lower()) else []
    totals = tally(votes)
    least = min(_IN_PASSING, max(totals.values(), default=0))
    train = sorted((name for name in totals if totals[name] >= least), key=lambda name: tables.devices()[name].stage)
    order = iter(stated := max(told, key=len, default=[]))
    return phrase_of([next(order) if name in stated else name for name in train])


def _devices(item: _Evidence, named: set[str], process: str) -> Iterator[str]:
    text, sentence = item.said, item.passage.text
    for name, mention, is_loose in device_mentions(text, named):
        if is_loose and item.label != "control" and name not in named:
            is_equipment = mention.phrase in process.replace(" ", "")  # a cyclone-fired boiler, a spray dryer, a flare
            in_use = (item.label == "source" or _CONTROLLING.search(sentence.lower())) and not _SAMPLING_TRAIN.search(
                sentence
            )
            if is_equipment or not in_use or text.weight < _IN_PASSING:
                continue
        if name not in process and _is_so(text, mention):
            yield name
