"""The leak rates on one line, each with the stage of the run at which it was checked."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from flueprint.extract.sheets.lines import SheetLine
from flueprint.extract.sheets.vocabulary import says
from flueprint.model.patterns import Sieved
from flueprint.model.words import Word

LEAK = Sieved(r"\ble[ao][kh]|leak(?:age|rate|check)", re.I)
RATE = re.compile(r"<?[0O]?\.[\dO]{2,6}|0(?:\.0)?")
_PARTING = re.compile(r"[/:=(),;]|(@)|(?<=\d)(?=cfm)|\.$", re.I)
_VACUUM = re.compile(r"\"|in\b|inch|hg|%", re.I)
_OTHER_FIELD = re.compile(r"(?!cfm|vac|cub|rate|train|sampl|system|test|pass)[a-z]{3}", re.I)
_LEADING_WORDS = 4  # of a label, before the word leak


class Rate(NamedTuple):
    stage: str  # "before", "after" or empty
    word: Word


def stage_in(text: str) -> str:
    return "before" if says("before", text) else "after" if says("after", text) else ""


def pieces_of(word: Word) -> list[Word]:
    """Forms crowd their entries: `0.004cfm@6in`, `pre/post`."""
    texts = [text for text in _PARTING.split(word.text) if text]
    return [word] if texts == [word.text] else [replace(word, text=text, rivals=()) for text in texts]


def rates_in(row: SheetLine, *, under_heading: bool = False) -> list[Rate]:
    """`under_heading` is for a line that does not itself say that it is about leaks."""
    rates: list[Rate] = []
    stages: list[str] = []
    for word in _about_the_train(row, under_heading):
        if RATE.fullmatch(word.text):
            rates.append(Rate(stages[-1] if stages else "", word))
        elif stage := stage_in(word.text):
            stages.append(stage)
    if len(stages) == len(rates):  # whether each stands before its rate, after it, or with the other
        return [Rate(stage, rate.word) for stage, rate in zip(stages, rates, strict=True)]
    return rates


def _about_the_train(row: SheetLine, speaking: bool) -> Iterator[Word]:
    """The words of those fields of the line that tell of the sampling train's leak, but for vacuums."""
    for cell in row.line.cells:
        words = [piece for word in cell.words for piece in pieces_of(word)]
        opening = next((word.text for word in words), "")
        if _OTHER_FIELD.match(opening) and not stage_in(opening):
            speaking = False
        passed: list[Word] = []
        for n, word in enumerate(words):
            if LEAK.search(word.text):
                lead, passed = passed[-_LEADING_WORDS:], []
                speaking = not any(says("no_leak_rate", before.text) for before in lead)
                yield from (before for before in lead if speaking and stage_in(before.text))
            elif says("no_leak_rate", word.text):
                speaking = False
            elif speaking and not _is_vacuum(words, n):
                yield word
            if not speaking:
                passed.append(word)


def _is_vacuum(words: list[Word], n: int) -> bool:
    after_at = n > 0 and words[n - 1].text in ("@", "at")
    return words[n].text == "0" and (after_at or any(_VACUUM.match(word.text) for word in words[n + 1 : n + 2]))
