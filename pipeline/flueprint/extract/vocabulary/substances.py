"""Which pollutant a phrase names."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from flueprint.extract.vocabulary.label import PLAIN, Label, Term
from flueprint.model.pollutants import CO2, O2, pollutants

# Particulate of any size, and the two size cuts. Their fraction is a facet of its own until the whole report is known.
PM, PM10, PM25 = "PM", "PM10", "PM25"
PARTICULATES = (PM, PM10, PM25)
DILUENTS = frozenset({O2, CO2})  # measured to correct other results, though CO2 may have a rate of its own
# Until then "total" may only mean "all that was caught", while "both" surely means both halves.
_FRACTIONS = {"both": "both", "front": "filterable", "back": "condensable", "total": "total"}
_SIZES = {"pm10": PM10, "pm25": PM25}
_COBALT, _DIOXINS_AND_FURANS = "7440484", "155"
TEQ = "600"  # toxic equivalents by a scheme that is not named
TEQS = frozenset({TEQ, "626", "627", "628"})
_CHEMICAL = re.compile(
    r"(?:[aeoy]ne|ine|ol|[ai]te|ide|ium|yl|yde|[oi]ic|ether|acid|furans?|dioxins?|azole|thion)s?$|chlor|brom"
    r"|fluor|eth[ya]|phen|benz|sulf|cdd|cdf"
)
_NOT_CHEMICAL = re.compile(
    r"(?:whether|stone|one|line|machine|turbine|engine|side|tol|trol|cool|waste|state|plate|site|rate|date|ium)$(?<!\w{4}ium)"
)
_AFTER_FUEL_OR_PRODUCT = re.compile(r"fired|fuell?ed|burning|plant|smelt\w+|foundry|refinery|company|corp\w*|works")
_BEFORE_FUEL_OR_CLASS = re.compile(r"burn(?:s|ed|ing)|principal|chief|abundant|prevalent|(?:pre)?dominant")
# The one pollutant of a method that measures no other.
_OF_METHOD = {
    **dict.fromkeys(("5", "5A", "5B", "5D", "5E", "5F", "5I", "17", "202"), PM),
    **{"6": "SO2", "6C": "SO2", "7": "NOX", "7A": "NOX", "7E": "NOX", "10": "CO", "25A": "THC", "12": "7439921"},
    **{"30B": "7439976", "101A": "7439976", "316": "50000", "323": "50000"},
}


class Subject(NamedTuple):
    code: str  # one of PARTICULATES, a listed pollutant's code, or a name as printed
    sure: bool = True


def subject_words(words: frozenset[str]) -> frozenset[str]:
    """With the parts of the train named as the half that they make up."""
    if {"probe", "filter"} <= words or {"filter", "part"} <= words:
        half = "both" if words & {"impinger", "back"} else "front"
        return words - {"probe", "filter", "part", "nozzle", "impinger", "back"} | {half}
    if "impinger" in words and words & {"catch", "particulate", "concentration", "emission"}:
        return words if words & {"water", "moisture", "gel", "volume", "part"} else words | {"back"}
    if {"organic", "inorganic"} <= words:
        return words - {"organic", "inorganic"} | {"back"}
    return words


def fraction_in(words: frozenset[str]) -> str:
    words = subject_words(words)
    if {"front", "back"} <= words:
        return "both"
    return next((fraction for word, fraction in _FRACTIONS.items() if word in words), "")


@lru_cache(maxsize=20_000)
def subjects_in(label: Label) -> tuple[Subject, ...]:
    """Those that it names outright, in order. Water, and the gases of an Orsat analysis in %, are none."""
    found: list[Subject] = []
    in_percent = "%" in label.units and "efficiency" not in label.words
    for at, term in enumerate(label.terms):
        if term.word in _SIZES:
            found.append(Subject(_SIZES[term.word]))
        elif term.word == "particulate" and not _is_size_cut(label, at):
            found.append(Subject(PM))
        elif term.substance and not (
            term.weak or term.unit or (in_percent and term.word) or _is_no_emission(label, at)
        ):
            found.append(_whole_name(label, at))
    if not found and "pollutant" in label.words:  # a layout's own word for some other pollutant
        found.append(Subject(printed_name(label), sure=False))
    if len(found) > 1 and len({subject.code for subject in found} - DILUENTS) == 1:
        found = [subject for subject in found if subject.code not in DILUENTS]
    if any(subject.code in TEQS for subject in found):  # `dioxins and furans as TEQ`
        found = [subject for subject in found if subject.code != _DIOXINS_AND_FURANS]
    return tuple(dict.fromkeys(found))


def all_subjects(label: Label) -> tuple[Subject, ...]:
    """Those that a title or a sentence names outright, or else by a method or a half of the train."""
    implied = None if subjects_in(label) else implied_subject(label)
    return subjects_in(label) or ((implied,) if implied and (implied.code == PM or label.methods) else ())


def only_subject(subjects: Sequence[Subject]) -> Subject | None:
    return subjects[0] if len({subject.code for subject in subjects}) == 1 else None


def implied_subject(label: Label, *, among_metals: bool = False) -> Subject | None:
    """That of a phrase that names none outright: by an element's symbol, a half of the train, or a method."""
    symbols = [term for term in label.terms if term.substance and (term.weak or term.unit) and _is_cased(term, label)]
    if symbols:
        return Subject(symbols[0].substance, sure=among_metals or not symbols[0].symbol)
    if fraction_in(label.words) not in ("", "total") or re.search(r"(?i)\b(?:grain|dust) ?l", label.text):
        return Subject(PM)
    by_method = {
        _OF_METHOD.get(method, "") for method in label.methods if method not in ("1", "2", "3", "3A", "4", "9", "19")
    }
    return Subject(by_method.pop()) if len(by_method) == 1 and "" not in by_method else None


def as_metal(subject: Subject, label: Label) -> Subject:
    """Among metals, `Co` is cobalt."""
    return Subject(_COBALT) if subject.code == "CO" and re.search(r"\bCo\b", label.text) else subject


def is_metal(code: str) -> bool:
    return code in pollutants() and pollutants()[code].group == "metal"


def metal_written(symbol: str) -> str:
    """The name of the metal with just this symbol; empty if there is none."""
    return _metal_names().get(symbol, "")


@cache
def _metal_names() -> dict[str, str]:
    return {symbol: metal.name for metal in pollutants().values() if metal.group == "metal" for symbol in metal.symbols}


def looks_chemical(label: Label) -> bool:
    return any(len(word) > 4 and _CHEMICAL.search(word) and not _NOT_CHEMICAL.search(word) for word in label.strange)


def printed_name(label: Label) -> str:
    """The name of a substance that is not listed: its phrase up to the unit or the word for the quantity."""
    name = re.split(
        r"(?i),? (?:\(?(?:emission|conc|mass|rate|catch|factor|average|\S+/\S|pp[mb]|[mun]g\b))|, | - | \(", label.text
    )[0]
    return name.strip(" ,:*-")


def _is_no_emission(label: Label, at: int) -> bool:
    """A fuel (`propane fired`), a product (`ammonia plant`), a class (`the chief PAH`), a state or a company."""
    before, term = label.terms[at - 1] if at else Term(""), label.terms[at]
    after = label.terms[at + 1].text if at + 1 < len(label.terms) else ""
    has_unit = any(other.unit and not other.guessed for other in label.terms)
    if term.text == "acetone" and before.text == "with" and not has_unit:  # the rinse of the probe
        return True
    if term.text == "co" and not has_unit and not label.words & {"emission", "concentration", "result"}:
        return (
            label.debris > 0
            and not before.substance
            and bool(re.search(r"\bCO\.?(?:,? \d{5}.*|,? INC\.?)?$", label.text))
        )
    return bool(_AFTER_FUEL_OR_PRODUCT.fullmatch(after) or _BEFORE_FUEL_OR_CLASS.fullmatch(before.text))


def _is_size_cut(label: Label, at: int) -> bool:
    """`Particulate matter (PM10)` names one pollutant, and `PM and PM10` two."""
    others = [place for place, term in enumerate(label.terms) if term.word in _SIZES]
    between = label.terms[min(at, others[0]) : max(at, others[0])] if others else ()
    listed = any(term.text in ("and", "/", "&") for term in between) or label.text.count(",") > 1
    return bool(others) and not listed


def _is_cased(term: Term, label: Label) -> bool:
    """Written as an element's symbol is, and first in its phrase or in brackets."""
    written = (
        rf"(?:^|\(|[Tt]otal |TOTAL )(?:{re.escape(term.text.title())}|{re.escape(term.text.upper())})\b(?![.(]|\W*\d)"
    )
    return bool(re.search(written, label.text.strip()))


def _whole_name(label: Label, at: int) -> Subject:
    """A listed name with more of a chemical's name beside it, such as `benzene hexachloride`, is another substance."""
    term = label.terms[at]
    before, after = label.terms[at - 1] if at else None, label.terms[at + 1] if at + 1 < len(label.terms) else None
    listing = re.search(r"(?i), \w+ and |\band\b", label.text)
    for beside in () if listing else (before, after):
        if beside and not beside.known and _CHEMICAL.search(beside.text) and not _NOT_CHEMICAL.search(beside.text):
            return Subject(printed_name(label), sure=False)
    if before and before.word in ("", PLAIN) and before.text in ("non", "iso", "di", "tri", "poly"):
        return Subject(printed_name(label), sure=False)
    return Subject(term.substance, sure=not term.guessed)
