"""The town and state of the plant, which are seldom those of the tester, the agency or the head office."""

import re
from collections.abc import Iterator, Mapping, Sequence

from flueprint.extract.identity.fields import Field, value_of
from flueprint.extract.identity.mentions import Mention
from flueprint.extract.identity.names import same_name
from flueprint.extract.identity.parties import Parties
from flueprint.extract.identity.text import Passage
from flueprint.extract.identity.towns import TOWN, Place, places_in, state_code, state_named, town_of
from flueprint.extract.identity.words import common_words, squeezed
from flueprint.model.patterns import Sieved
from flueprint.model.votes import tally, winner

_TOLD, _OF_THE_SITE, _UNDER_THE_NAME, _HINTED = 5, 4, 3, 1.5
_ADDRESS_LINES = 4
_LETTERHEAD_LINES = 2
_BY_LABEL = {"location": _TOLD, "plant": _OF_THE_SITE, "source": _OF_THE_SITE, "subject": _OF_THE_SITE}
_PLANT = r"(?:plant|facility|mill|station|foundry|quarry|site|pit|refinery|smelter|works|landfill)"
_NEAR = r"(?:in|at|near|outside(?: of)?|(?:north|south|east|west)\w* of)(?: the (?:city|town|village) of)?"
_LOCATED = re.compile(rf"\b{_NEAR} (?:\d[^,]{{0,40}},? (?:in )?)?$", re.I)
_BEFORE_PLANT = re.compile(rf",? (?:[\w-]+ ){{0,2}}{_PLANT}\b", re.I)
_OFFICE = Sieved(r"\b(?:headquarter\w*|offices?|based|corporate|laboratory|lab)\b[^;]{0,30}$", re.I)
_ELSEWHERE = re.compile(r"\b(?:similar|another|other|sister|moved from|sent|shipped)\b", re.I)
_POSTAL = re.compile(r"\b(?:box|suite|drawer) \w|\bfloor\b|headquarters|corporate|\boffices?\b", re.I)
_OWN_ADDRESS = re.compile(
    r"(?: ?\([^)]*\))?(?:,? (?:of|from|in|located (?:in|at)))?[ ,|-]*(?:(?:\d|P\.? ?O)(?:(?! [a-z]{2})[^;])*)?"
)
_TOWN_ALONE = Sieved(
    rf"(?i:\b{_PLANT}|located|situated|Inc\.|Co\.|Company)[^.;]{{0,70}}? {_NEAR} ({TOWN})\b(?! [\dA-Z])"
)
_IN_COUNTY = re.compile(rf"(?:^|, )({TOWN}), \w+ (?:County|COUNTY)$")
_NAMED_PLANT = Sieved(rf"\b(?:your|its|our|their|['’]s) ({TOWN}) {_PLANT}\b")


def place_of(passages: Sequence[Passage], fields: Sequence[Field], parties: Parties) -> tuple[str, str]:
    votes = [*_whole_places(passages, fields, parties), *_towns_alone(passages, fields, parties)]
    spelling = {squeezed(town): town for town in sorted((town for town, _, _ in votes), key=len, reverse=True)}
    town = winner(tally((squeezed(town), weight) for town, _, weight in votes if town), _HINTED)
    # A town's state is wherever the report gives it. Without a town, a mailing address does not tell the state.
    printed = ((place.town, place.state) for passage in passages for place in places_in(passage.text))
    own = tally((state, 1) for name, state in printed if town and squeezed(name) == town)
    told = tally((state, weight) for _, state, weight in votes if state and weight > _HINTED)
    return spelling[town] if town else "", winner(own) or (
        winner(told) if told else _state_of_agency(passages, parties)
    )


def _state_of_agency(passages: Sequence[Passage], parties: Parties) -> str:
    """A state's agency tests, or sets the rules for, the plants of its own state."""
    agencies = (mention.name.text for mention in parties.mentions if mention.name.kind == "agency")
    spoken_of = (
        name for p in passages if p.is_prose for name in re.findall(r"[Ss]tate of ([A-Z]\w+(?: \w+)?)", p.text)
    )
    return winner(tally((state, 1) for name in (*agencies, *spoken_of) if (state := state_named(name))))


def _whole_places(
    passages: Sequence[Passage], fields: Sequence[Field], parties: Parties
) -> Iterator[tuple[str, str, float]]:
    labels = {(part.passage, part.start, part.end): field.label for field in fields for part in field.parts}
    labels_in: dict[int, list[tuple[int, int, str]]] = {}
    for (n, start, end), label in labels.items():
        labels_in.setdefault(n, []).append((start, end, label))
    named: dict[int, list[Mention]] = {}
    for mention in sorted(parties.mentions, key=lambda mention: mention.name.start):
        if (
            mention.name.kind in ("agency", "tester", "company", "site")
            or mention.plant + mention.tester >= 2
            or same_name(mention.name.text, parties.tester)
        ):
            named.setdefault(mention.passage, []).append(mention)
    for n, passage in enumerate(passages):
        for place in places_in(passage.text):
            label = next((label for start, end, label in labels_in.get(n, ()) if start <= place.start < end), "")
            owner, between = _owner(place, label, n, passages, named)
            if passage.is_prose and label not in _BY_LABEL:
                weight = _in_sentence(place, passage.text, owner, between, parties)
            else:
                weight = _in_address(place, passage, label, owner, between, parties)
            if weight:
                yield place.town, place.state, weight


def _owner(
    place: Place, label: str, n: int, passages: Sequence[Passage], named: Mapping[int, Sequence[Mention]]
) -> tuple[Mention | None, str]:
    """The last name before a place, in its sentence or the lines above it, and what stands between them."""
    between = ""
    for above in range(n, -1 if n < _ADDRESS_LINES else n - _ADDRESS_LINES - 1, -1):
        text = passages[above].text[: place.start] if above == n else passages[above].text
        if above < n and (passages[above].is_prose or passages[n].is_prose or passages[above].page != passages[n].page):
            break
        if earlier := [mention for mention in named.get(above, ()) if mention.name.end <= len(text)]:
            owner = ([mention for mention in earlier if mention.label == label] or earlier)[-1]  # of its own column
            return owner, text[owner.name.end :] + between
        between = f" {text}{between}"
    return None, between


def _is_outsider(owner: Mention | None, parties: Parties) -> bool:
    if owner is None or same_name(owner.name.text, parties.facility):
        return False
    is_bystander = not owner.plant and bool(parties.facility)
    return owner.name.kind in ("agency", "tester") or is_bystander or same_name(owner.name.text, parties.tester)


def _in_sentence(place: Place, sentence: str, owner: Mention | None, between: str, parties: Parties) -> float:
    before = sentence[max(0, place.start - 70) : place.start]
    if (
        _OFFICE.search(before)
        or _ELSEWHERE.search(before)
        or (_is_outsider(owner, parties) and _OWN_ADDRESS.fullmatch(between))
    ):
        return 0
    if _LOCATED.search(before) or _BEFORE_PLANT.match(sentence, place.end):
        return _TOLD
    if owner is None or _is_outsider(owner, parties):
        return 0
    return _HINTED if between.endswith(" of ") else _UNDER_THE_NAME


def _in_address(
    place: Place, passage: Passage, label: str, owner: Mention | None, between: str, parties: Parties
) -> float:
    is_postal = bool(_POSTAL.search(between))
    if label == "location" and not is_postal:
        return _TOLD
    if is_postal or label == "office" or _is_outsider(owner, parties):
        return 0
    if label in _BY_LABEL or (owner and owner.name.kind == "site"):
        return _OF_THE_SITE
    if owner is None:
        in_title = passage.on_cover and passage.line >= _LETTERHEAD_LINES and not place.has_zip and not label
        return _HINTED if in_title or label == "address" else 0
    is_mailed = owner.label in ("client", "addressee", "sender", "author") or (place.has_zip and label != "address")
    return _HINTED if is_mailed else _UNDER_THE_NAME


def _towns_alone(
    passages: Sequence[Passage], fields: Sequence[Field], parties: Parties
) -> Iterator[tuple[str, str, float]]:
    for field in fields:
        value = value_of(field, passages)
        if field.label == "state":
            yield "", state_code(value), _TOLD
        elif field.label == "city" and re.fullmatch(TOWN, town := value.partition(",")[0]):
            yield town.title() if town.isupper() else town, "", _OF_THE_SITE
    for passage in passages:
        if (
            passage.on_cover
            and (in_county := _IN_COUNTY.search(passage.text))
            and _is_town(in_county[1].title(), parties)
        ):
            yield in_county[1].title(), "", _UNDER_THE_NAME
        if passage.is_prose and not places_in(passage.text) and not _OFFICE.search(passage.text):
            for pattern, weight in ((_TOWN_ALONE, _UNDER_THE_NAME), (_NAMED_PLANT, _HINTED)):
                yield from ((town, "", weight) for town in pattern.findall(passage.text) if _is_town(town, parties))


def _is_town(name: str, parties: Parties) -> bool:
    has_other_sense = state_code(name) or squeezed(name.split()[-1]) in common_words() or name.isupper()
    is_month = re.fullmatch(r"(?:Jan|Febr)uary|March|April|May|June|July|August|\w+ber", name)
    return town_of(name) == name and not (has_other_sense or is_month or same_name(name, parties.facility))
