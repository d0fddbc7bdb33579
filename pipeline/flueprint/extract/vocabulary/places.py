"""Where a phrase says that its numbers were taken: which source, under which condition, with which train."""

import re
from functools import lru_cache
from typing import NamedTuple

from flueprint.model.patterns import Sieved

INLET, OUTLET = "inlet", "outlet"

_EQUIPMENT = (
    r"kiln|cooler|boiler|furnace|dr[yi]er|cupola|turbine|engine|incinerator|combustor|oven|heater|calciner|crusher"
    r"|press|converter|roaster|flare|melter|smelter|granulator|prill tower|generator"
    r"|(?:raw|coal|finish|hammer|ball) mill"
    r"|dissolving tank|shakeout|booth|cleaner|fryer|ladle|sinter plant|screen|conveyor|silo|grinder|evaporator|digester"
)
_NUMBERED = rf"{_EQUIPMENT}|unit|stack|line|baghouse|scrubber|source|cyclone|vent|mill|tank|pot ?line|eu|duct|cell"
_NAME = r"(?-i:[A-Z]{1,3}-?)?\d{1,3}(?-i:[A-Z])?|(?-i:[A-D]|I{1,3})"
_SOURCE = Sieved(
    rf"\b(?P<kind>{_NUMBERED}) ?(?:no\.?|number|#)? ?(?P<name>{_NAME})(?![\w/%]|[.,-]\d|\.\w| ?%)"
    rf"|(?:\bno\.? ?|#)(?P<first>\d\d?) (?:\w+ ){{0,2}}?(?P<then>{_NUMBERED})\b"
    rf"|\b(?P<side>north|south|east|west|main|bypass) (?P<of>{_NUMBERED})\b",
    re.I,
)
_ANY_EQUIPMENT = Sieved(rf"\b({_EQUIPMENT})s?\b(?! (?:gas|fuel|oil|temp|load|speed|feed|dust))", re.I)
_CONDITION = Sieved(
    r"\b(?:(?:test |operating )?(?:condition|scenario|mode|phase|case)s? ?(?:no\.? ?|#)?(?P<number>\d\d?"
    r"|(?-i:[A-D]|I{1,3}))\b(?![.,]\d)"
    r"|(?P<load>(?:high|low|mid|medium|full|half|base|peak|minimum|maximum|normal"
    r"|reduced|part|partial|\d{2,3} ?%)[ -](?:load|fire))\b"
    r"|(?P<switch>(?:mill|burners?|injection|blowers?|sprays?|scr|sncr)s?[ -]"
    r"(?:on|off|up|down|running|stopped|operating))\b(?! (?:the|a"
    r"|\w+ \d)))",
    re.I,
)
_STATED = Sieved(
    r"\b(?:(?P<condition>(?:test |operating )?(?:condition|mode|scenario)|fuel(?: fired| type)?|load)"
    r"|(?:sampl\w+ |test |emission )?(?:source|unit|stack|site|point|location)(?: tested| name"
    r"| id)?) ?: ?(?P<value>[^:]{2,40}?)"
    r"(?= [\w.]+(?: \w+)?:|$)",
    re.I,
)
# A heading of its own, such as "Wet condition". In the plural it heads the state of the gas.
_CONDITION_HEADING = Sieved(
    r"^\W*(?!(?:test|operating|process|plant|standard|std|stack|gas|ambient|weather|sampling|actual|permit|sample)\b)"
    r"([a-z][a-z-]+(?: [a-z-]+)?) (?:condition|mode)\W*$",
    re.I,
)
_CONTROL = r"(?:the )?(?:\w+ )?(?:control|scrubber|baghouse|catalyst|esp|oxidizer|collector|precipitator)"
_INLET = Sieved(
    rf"(?<!meter )(?<!air )\b(?:[il1]n[l1i]ets?|uncontrolled|upstream of|ahead of"
    rf"|(?:before|entering|entered) {_CONTROL})\b"
    r"|\bpre-(?:catalyst|control)",
    re.I,
)
_OUTLET = Sieved(
    rf"(?<!meter )\b(?:out[l1i]ets?|controlled(?![- ](?:air|by|with))|(?:after|leaving|left) {_CONTROL})\b"
    r"|\bpost-(?:catalyst|control)",
    re.I,
)
_TRAIN = Sieved(r"\b(?:trap|train|tube) (?-i:[A-D])\b|\b(?:trap|train) (?:no\.? ?|#)?[1-4]\b(?![.,]\d)", re.I)


class Where(NamedTuple):
    """Each part is in the report's words, in lower case; empty where the phrase names none, or several."""

    source: str = ""  # "kiln 2"
    equipment: str = ""  # "kiln"
    condition: str = ""  # "high load"
    stated: str = ""  # the entry of a "Source:" or "Condition:" line, or a name in a column of such
    place: str = ""  # INLET or OUTLET
    train: str = ""  # "trap A"

    def over(self, other: "Where") -> "Where":
        """With what it leaves open taken from a phrase further off."""
        return Where(*(own or theirs for own, theirs in zip(self, other, strict=True))) if any(other) else self


@lru_cache(maxsize=20_000)
def where_in(text: str) -> Where:
    sources = {_source_name(found) for found in _SOURCE.finditer(text)}
    kinds = [name.split()[0] for name in sources]
    source = (
        " ".join(sorted(sources))
        if len(set(kinds)) == len(kinds) and not re.search(r"\d(?:,| and| &) \d", text)
        else ""
    )
    equipment = {name.lower().replace("drier", "dryer") for name in _ANY_EQUIPMENT.findall(text)}
    conditions = {_condition_name(found) for found in _CONDITION.finditer(text)}
    conditions = conditions or {name.lower() for name in _CONDITION_HEADING.findall(text)}
    stated = sorted(_STATED.finditer(text), key=lambda found: not found["condition"])
    places = [place for place, pattern in ((INLET, _INLET), (OUTLET, _OUTLET)) if pattern.search(text)]
    trains = {found[0][:-1].lower() + found[0][-1] for found in _TRAIN.finditer(text)}
    return Where(
        source,
        " ".join(sorted(equipment)),
        conditions.pop() if len(conditions) == 1 else "",
        stated[0]["value"].lower().strip(" .,") if stated else "",
        places[0] if len(places) == 1 else "",
        trains.pop() if len(trains) == 1 else "",
    )


def without_where(text: str) -> str:
    """The rest of a phrase, which may say what its numbers are."""
    for pattern in (_SOURCE, _CONDITION, _TRAIN):
        text = pattern.sub(" ", text)
    return text


def _source_name(found: re.Match[str]) -> str:
    if found["side"]:
        return f"{found['side']} {found['of']}".lower()
    return f"{found['kind'] or found['then']} {found['name'] or found['first']}".lower()


def _condition_name(found: re.Match[str]) -> str:
    return (
        (f"condition {found['number']}" if found["number"] else found["load"] or found["switch"])
        .lower()
        .replace("-", " ")
    )
