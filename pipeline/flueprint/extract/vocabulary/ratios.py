"""Compound units: one simple unit over another, such as `ug/dscm` and `pounds per 1000 gallons`."""

import re
from collections.abc import Callable, Sequence
from itertools import product

from flueprint.extract.vocabulary.label import OTHER_UNIT, Term
from flueprint.model.patterns import Sieved
from flueprint.model.units import UNITS, ratio_name

KNOWN_UNITS = frozenset(name for units in UNITS.values() for name in units)
_BELOW_A_SLASH = {"mg": "Mg", "°R": "hr", "m": "min", "hp": "hp-hr", "kW": "kWh", "MW": "MWh"}
_LETTERS_BELOW = {"h": "hr", "b": "hr", "t": "ton", "s": "s", "d": "day", "j": "J", "tn": "ton"}  # b is a worn h
_ABOVE_A_SLASH = {"t": "ton", "b": "lb", "bs": "lb", "#": "lb", "f": "ft", "l": "l"}
_ALONE = {"acf": "ft3", "acm": "m3"}
_MULTIPLES = {"1000": "1000 ", "thousand": "1000 ", "million": "MM", "mm": "MM"}
_PER_ACTIVITY = Sieved(
    r"((?:/|\bper) ?(?:m |short |metric |dry |long |oven[- ]dr\w+ |air[- ]dr\w+ )?(?:m?tons?|tonnes?|mg|t"
    r"|[ao]dt\w{0,2}|1000 gal\w*))\b\.?"
    r"(?! ?/)[ -](?:of )?(?!total|front|back|limit|allow|permit|emiss|factor|run|ave?r?a?g|filt|cond|and|or\b"
    r"|for|was|is\b|with|x\b|as\b|at\b|in\b|from)"
    r"((?:[a-z][\w-]+|100 ?%)(?: (?!and|or\b|for|was|is\b|with|x\b|as\b|at\b|in\b|limit|run|ave)[a-z][\w-]+){0,2})",
    re.I,
)


def without_material(text: str) -> tuple[str, str]:
    """What a factor is counted on (`stone feed` of "lb/ton of stone feed"), and the label without it."""
    found = _PER_ACTIVITY.search(text)
    return (found[2].lower(), f"{text[: found.end(1)]} {text[found.end() :]}") if found else ("", text)


def with_ratios(terms: Sequence[Term], unit_like: Callable[[str], list[Term]]) -> list[Term]:
    """Each ratio becomes one term. One that no quantity has, such as `mg/l`, is still a unit, and rules out others."""
    joined: list[Term] = []
    at = 0
    while at < len(terms):
        if terms[at].text == "/" and joined and at + 1 < len(terms):
            multiple = _MULTIPLES.get(terms[at + 1].text, "") if at + 2 < len(terms) else ""
            below = terms[at + 1 + bool(multiple)]
            if ratio := _ratio(joined[-1], multiple, below, unit_like):
                joined[-1] = ratio
                at += 2 + bool(multiple)
                continue
        joined.append(terms[at])
        at += 1
    return [_alone(term) if term.unit else term for term in joined]


def _alone(term: Term) -> Term:
    if term.unit in _ALONE:
        return Term(term.text, unit=_ALONE[term.unit])
    return Term(term.text, term.word, OTHER_UNIT) if term.unit and term.unit not in KNOWN_UNITS else term


def _ratio(above: Term, multiple: str, below: Term, unit_like: Callable[[str], list[Term]]) -> Term | None:
    text = f"{above.text}/{below.text}"
    if above.unit.endswith("/hp-hr") and (below.unit == "hr" or below.text == "h"):  # g/hp/hr
        return above
    uppers = [_ABOVE_A_SLASH[above.text]] if above.text in _ABOVE_A_SLASH else _units_of(above, unit_like)
    lowers = [_LETTERS_BELOW[below.text]] if below.text in _LETTERS_BELOW else _units_of(below, unit_like)
    for upper, lower in product(uppers, lowers):
        for name in (
            ratio_name(upper, multiple + lower),
            ratio_name(upper, multiple + _BELOW_A_SLASH.get(lower, lower)),
        ):
            name = _plain_name(name)
            if name in KNOWN_UNITS:
                return Term(text, unit=name, guessed=not (above.unit and below.unit) or above.guessed or below.guessed)
    same_mass = above.unit == below.unit  # the start of `g/g-mole`
    return Term(text, unit=OTHER_UNIT) if above.is_unit and above.unit != "%" and not same_mass else None


def _units_of(term: Term, unit_like: Callable[[str], list[Term]]) -> list[str]:
    if term.guessed and term.unit == "g":
        return ["gr", "g"]  # `grans` are grains
    if term.unit or term.word or len(term.text) < 2:
        return [term.unit] if term.unit else []
    return [near.unit for near in unit_like(term.text)]


def _plain_name(name: str) -> str:
    """A million feet of fuel gas go by one name, and a kilogram for each "ton" is for each tonne."""
    return "kg/Mg" if name == "kg/ton" else re.sub(r"MM(?:dscf|ft3)", "MMscf", name)
