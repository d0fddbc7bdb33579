"""Turns of phrase that a word-by-word reading would get wrong: scales, bases, methods and OCR's usual slips."""

import re
from collections.abc import Callable
from typing import NamedTuple

from flueprint.model.basis import Basis
from flueprint.model.patterns import Sieved
from flueprint.tables.figures import STANDARD_CONDITIONS

_INITIALS = {"T": "temperature", "P": "pressure", "A": "area", "D": "diameter", "V": "volume"}
_MASS = r"(?:tons?|pounds?|lbs?\.?|grains?|[a-z]{0,5}grams?|kg|mg|ug|gallons|bales|Btu)"
_REWORDINGS: tuple[tuple[Sieved, str | Callable[[re.Match[str]], str]], ...] = (
    (Sieved(r"\b([TPADV])\(?(stack|meter|noz(?:zle)?)\b", re.I), lambda m: f"{_INITIALS[m[1].upper()]} {m[2]}"),
    (STANDARD_CONDITIONS, " standard "),
    (Sieved(r"\bno(?:\. ?| )(?=\d)", re.I), "number "),  # No. 2 is not NO2
    (Sieved(r"(?<=[A-Za-z]{3} )(?<!PCT )(?<!ENT )(?:CO\.(?=,| *$)|Co\b\.)"), "company"),  # nor Paving Co. a gas
    (
        Sieved(rf"\b({_MASS}) (?:of )?((?!per)[\w-]+(?: (?!per)\w+){{0,2}}) (per \w+)", re.I),
        lambda found: _unit_last(found),
    ),
    (Sieved(r"\b(lbs?|gr|mg|ug|kg|g|tons?)\.? ([A-Za-z][\w.]{1,11}) ?(/ ?\w)"), lambda found: _unit_last(found)),
    (Sieved(r"(?<!\S)/?[a-e]/(?!\S)|\([a-fh1-7]\)(?![a-z])|\^[a-z]\b"), " "),  # a footnote's mark
    (Sieved(r"(?<=[A-Za-z]\d)\.(?=\w\b)"), ""),  # a speck in H2O
    (Sieved(r"(?<!\S)(?:[XZ89](?=(?:M|I|C[O0]2?|[O0N]2|H2[O0])\b)|[09o]%)"), "%"),  # misread signs
    (Sieved(r"(?:(?<=[a-z,] )|(?<=\()|(?<=- )|^)8(?=\)|$|V\b| (?i:vol|by|dry))"), "%"),
    (Sieved(r"(?<=[A-Za-z][a-z])8+|(?<![\d.,])8(?=[a-z]{2}|\.[a-z]\.)"), lambda found: "s" * len(found[0])),
    (Sieved(r"\b[A-Za-z]([cC][O0o]2)\b"), r"% \1"),
    (Sieved(r"(?<=[ABD-MOP-RT-WYabd-mop-rt-wy])02\b"), "?"),  # the end of some other formula, and not O2
    (Sieved(r"(?<![\w.,-])5[O0]2(?![\w.])"), "SO2"),
    (Sieved(r"(?: [ceos]{1,2}\b){2,}(?! ?[a-z])"), ""),  # spaced leaders
    (Sieved(r"^(?:1 )+(?=[A-Za-z])(?!b)"), ""),  # ruling lines
    (Sieved(r"(?<![\w.])1(?=b[s5]?\b)"), "l"),
    (Sieved(r"(?<![\w.])16(?=s?/ ?(?:[a-zM]|10))"), "lb"),
    (Sieved(r"(?<=\b[NS]O)×"), "x"),
    (Sieved(r"(?<=[A-Z]\d[A-Z])0(?=\d\b)"), "O"),  # H2S04
    (Sieved(r"(?<![\w.])1(?=n\b)"), "i"),
    (Sieved(r"\bMg(?= ?(?:/|per )[hd])"), "tonne"),
    (Sieved(r"(?:x ?)?\b(?:10 ?(?:\^|\*\*|E)? ?\(?6\)?|1?E\+?0?6) ?(?=btu|d?scf|cu|ft3)", re.I), "million "),
    (Sieved(r"\b(?:10 ?(?:\^|\*\*|E) ?12|1?E12) ?(?=btu)", re.I), "trillion "),
    (Sieved(r"(?<=[/ ])(?:10 ?(?:\^|\*\*|E)? ?3|1,000) ?(?=gal|ft2|sq|ton|bbl|lb|scf)", re.I), "1000 "),
    (Sieved(r"^FPM\b(?=\W*\w)|\bFPM(?=-? ?(?:10|2\.5)|\W+(?i:lb|gr?\b|mg|emis|conc))"), "filterable PM"),
    (Sieved(r"(?i:(load|output|generation|power)\W{1,3})MW\b"), r"\1 megawatts"),
    (Sieved(r"\b(particulates?|PM) standards?\b(?! cond)", re.I), r"\1 limit"),
    (Sieved(r"\bdry(?= ?(?:\+|&|and|plus) (?:conden|back|imping))", re.I), "front half"),
    (Sieved(r"\b[kK](?=(?i:[ad]?s?cf[mh])\b)|\bM(?=(?i:[ad]?s?cf[mh])\b)"), "1000 "),
    (Sieved(r"\bblank[- ](?:corrected|subtracted)|\b(?:corrected for|less|net of) (?:the )?blanks?", re.I), " "),
    (Sieved(r"\bI\.? ?D\.?(?=[, (]+(?:in|ft|feet|cm|m\b))", re.I), "diameter"),
    (Sieved(r"\bH2[QDCG]\b"), "H2O"),
    (Sieved(r"(?:(?<=g)|(?<=grams))(?:/| per )(?:train|sample)\b", re.I), ""),
    (Sieved(r"\bcond\.? ?(?=PM|partic)", re.I), "condensable "),
    (Sieved(r"\b(?:88|a8|8s) (?=propane|methane|carbon|NO2)"), "as "),
    (Sieved(r"@\.(?=\d\d? ?%)"), "@ "),
    (Sieved(r"\bppm/v\b", re.I), "ppmv"),
    (Sieved(r"\bHC[1I]\b"), "HCl"),
    (Sieved(r"\bTPM(?=\b|\d)"), "total PM"),
    (Sieved(r"\bPM-? ?(?:1[Oo]|[lI][0O])\b"), "PM10"),
)
_THOUSANDS = Sieved(
    r"\(\s*[0O]{3}\W?s?\s*\)|(?<!per )\bthousands?\b(?! ?(?:gal|sq|ft2|bo?a?r?d))|[x×] ?1,?000\b"
    r"|(?<![\d.,/])(?<!/ )(?<!per )1,?000\b(?! ?(?:gal|sq|ft2|bo?a?r?d|lbs?\.? (?!/|per)))",
    re.I,
)
_POWER_OF_TEN = Sieved(
    r"(?:[x×*] ?|(?<![\w/^])(?<!/ )(?<!per ))(?:10 ?(?:\^|\*\*|E) ?\(?([-+]?\d\d?)\)?|1?E([-+]\d\d?)\b"
    r"|10 ?\(?(-\d\d?)\b\)?)"
    r"|[x×] ?10 ?\+?([1-9])\b(?![.,]\d)",
    re.I,
)
_GAS = r"(?P<gas>[cC][O0o] ?2|[O0o] ?2|oxygen|carbon dioxide|excess air|EA\b|xs air)"
_PERCENT = r"(?:%|percent|per cent|pct\.?)"
_CORRECTED = Sieved(
    r"(?:\b(?:corr(?:ected|\.)?|adj(?:usted|\.)?|normalized|referenced)[ ,]*(?:to|for|at|@)?|\bat\b|\bto\b|@"
    r"|(?<![\d.])(?=\d\d? ?%))"
    rf" ?(?P<level>50|1\d|[0-9])(?:\.0)?(?: ?{_PERCENT}|[89](?= ))? ?(?:dry )?{_GAS}",
    re.I,
)
_SPECIES = {
    **{"carbon": "carbon", "c": "carbon", "c1": "carbon", "methane": "methane", "ch4": "methane", "ethane": "ethane"},
    **{
        "propane": "propane",
        "c3h8": "propane",
        "c3": "propane",
        "butane": "butane",
        "hexane": "hexane",
        "c6": "hexane",
    },
    **{"toluene": "toluene", "so2": "SO2", "h2s": "H2S", "sulfur": "sulfur", "s": "sulfur", "f": "F", "hf": "HF"},
    **dict.fromkeys(("no2", "n02", "nitrogen dioxide", "h2so4", "hcl", "fluoride", "pb", "nh3"), ""),
}
_EXPRESSED_AS = Sieved(
    r"\b(?:(?:expressed|reported|calculated|measured) )?as (?:n-)?"
    rf"({'|'.join(sorted(_SPECIES, key=len, reverse=True))})\b"
    r"(?! (?:di|mon)oxide)|\b(propane|methane|carbon) (?:equivalents?|basis)|(?<=ppm)(c)\b",
    re.I,
)
_WET = Sieved(r"(?<=pp[mb])v? ?-?wv?\b|\bwet\b(?! (?:catch|test|scrub|esp|bulb|imp|ton))", re.I)
_METHOD_NUMBER = r"(?:\d{1,4}[A-I]?|CTM-?\d+)"
METHODS = Sieved(
    r"\b(?=[CEMRSU])(?:(?:US ?)?EPA |CARB |SW-846 |Reference )*(?:Methods?|RM|(?<=EPA )M"
    r"|M(?=-?\d{1,3}[A-I]?\b(?![-/]\d\b)(?<!M[23])))"
    rf"[ :-]*({_METHOD_NUMBER}(?:(?:, and |, ?| and | ?[/&+] ?|-)M?{_METHOD_NUMBER}\b(?![.,]\d| ?%| runs))*)\b",
    re.I,
)


class Scale(NamedTuple):
    factor: float = 1.0
    # "lb/hr x 10^3" may be a column in thousands, or one that was multiplied by a thousand to print it.
    either_way: bool = False


def _unit_last(found: re.Match[str]) -> str:
    """`tons of stone per hour` as `stone tons per hour`."""
    between = found[2].lower()
    return (
        found[0] if re.search(r"\b(?:mole?|hr|hour|an?|the|and|or|in|at|was)\b", between) else found.expand(r"\2 \1 \3")
    )


def plain_wording(text: str) -> str:
    lowered = text.lower()
    for pattern, plain in _REWORDINGS:
        if pattern.may_match(lowered):
            text = pattern.sub(plain, text)
            lowered = text.lower()
    return text


def scale_in(text: str) -> tuple[Scale, str]:
    """The power of ten that a column is printed in, and the label without it."""
    if power := _POWER_OF_TEN.search(text):
        exponent = int(power[power.lastindex or 0])
        unit_follows = bool(re.match(r" ?[A-Za-z]", text[power.end() :]))
        return Scale(10.0**exponent, exponent > 0 and not unit_follows), text.replace(power[0], " ")
    if thousands := _THOUSANDS.search(text):
        return Scale(1000.0, thousands[0][0] in "xX×"), _THOUSANDS.sub(" ", text)
    return Scale(), text


def basis_in(text: str) -> tuple[Basis, str]:
    """The terms that a result is stated on, and the label without those that would pass for a gas of their own."""
    corrected_to = expressed_as = ""
    if found := _CORRECTED.search(text):
        gas = found["gas"].lower()
        name = "CO2" if gas[0] == "c" else "O2" if gas[0] in "o0" else "excess air"
        corrected_to, text = f"{found['level']}% {name}", text.replace(found[0], " ")
    if found := _EXPRESSED_AS.search(text):
        expressed_as = _SPECIES[found[found.lastindex or 0].lower()]
        text = f"{text[: found.start()]} {text[found.end() :]}"
    return Basis(bool(_WET.search(text)), expressed_as, corrected_to), text


def methods_in(text: str) -> tuple[str, ...]:
    """The test methods that a text names: ("5", "202") for "EPA Methods 5 and 202"."""
    return tuple(
        name.upper() for found in METHODS.finditer(text) for name in re.findall(_METHOD_NUMBER, found[1], re.I)
    )
