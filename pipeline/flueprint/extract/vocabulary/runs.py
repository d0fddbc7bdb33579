"""The names of runs: `Run #2`, `Test No. 2`, `S-M5-2`."""

import re

RUN_WORD = r"(?:ru[a-z]|r[^\Wa\d]n|[bfkpr]un|rur[it]|test\s*run|test|sample|repetition|replicate|rep|trial)"
_NUMBER_SIGN = r"(?:\s*(?:numb\w\w|numb?\b|n[o0]\b|no(?=\d)|nbr|i\.?d\b|code|#)\.?)*"
CODE = (
    r"(?:[A-Z0-9][A-Za-z0-9]{0,6}[-/_]){1,4}[A-Z]{0,3}\d{1,2}[A-Z]?|[A-Z]{1,3}\d{1,2}[A-Z]?|\d{1,2}-[A-Z]{1,6}"
    r"|\d{1,2}[A-Z]?"
)
CARDINALS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_LETTERS = tuple("ABCDEF")
ROMAN = ("I", "II", "III", "IV", "V", "VI")
# The number after "Length of test" is no name.
_DURATION = r"(?:(?<=time of )|(?<=length of )|(?<=duration of ))\w+\W*\d\d|\w+\W*\d+ (?:min(?:ute)?|hour|hr)s?\b"
NAMED_RUN = re.compile(
    rf"\b(?=[bfkprst])(?!{_DURATION})(?P<word>{RUN_WORD})(?:['’`,.]|[t4f](?=:))?{_NUMBER_SIGN}[\s:.=_-]*"
    rf"(?P<name>(?-i:{CODE})|(?<=[\s#])(?:{'|'.join(CARDINALS)}|(?-i:I{{1,3}}|IV|l))"
    r"|(?:(?<=run )|(?<=test ))(?-i:[A-Fc]|[cosvwx]\d)|(?<=n)(?-i:[Il]))(?![\w/-]|[.,:]\d)",
    re.I,
)
RUN_LABEL = re.compile(rf"\b{RUN_WORD}s?{_NUMBER_SIGN}\W*$", re.I)
AVERAGE_WORD = re.compile(
    r"\W*(?:[\w-]+[ -]){0,2}(?:av[ec]r\w{0,5}|av[gq]s?|ave|mean)\b\W*(?:\(?\w\)?|of .*|\(.*|runs .*|\d\d?[-,&].{1,6})?",
    re.I,
)


def run_name(printed: str) -> str:
    """As printed, but that spelled and Roman numbers become digits."""
    lower = "i" if printed == "l" else printed.lower()
    for names in (CARDINALS, ORDINALS, tuple(map(str.lower, ROMAN))):
        if lower in names:
            return str(names.index(lower) + 1)
    if printed.isdecimal():
        return str(int(printed))
    return printed.upper() if len(printed) < 3 else re.sub(r"^0(?=-)", "O", printed)  # O-1 is an outlet's


def says_run(named: re.Match[str]) -> bool:
    return named["word"].lower() not in ("test", "sample")


def run_named(text: str) -> str | None:
    """The run that a text names, if it names one. A `run` outranks a `test`, which may be the whole series."""
    matches = sorted(NAMED_RUN.finditer(text), key=lambda match: not says_run(match))
    return run_name(matches[0]["name"]) if matches else None


def run_number(name: str) -> int | None:
    """The last number in a run's name: 2 for S-M5-2."""
    numbers = re.findall(r"\d+", name)
    if numbers:
        return int(numbers[-1])
    return next((names.index(name) + 1 for names in (ROMAN, _LETTERS) if name in names), None)


def run_family(name: str) -> str:
    """What the names of one train's runs have in common: S-M5 for S-M5-2, and A for 2A."""
    return "" if name in ROMAN + _LETTERS else re.sub(r"\d+(?=\D*$)", "", name).strip("-/_ ")
