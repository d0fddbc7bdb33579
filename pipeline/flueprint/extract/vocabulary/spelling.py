"""Spellings: how a layout's patterns expand, and how text is reduced so that OCR's confusions do not count."""

import re
from collections.abc import Iterable, Mapping, Sequence

_ATOM = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?|\.\d+|[/%°√+@#&\"]")
_LOOKALIKES = bytes.maketrans(b"1i/|!05fq", b"llllloseg")
_SIGNS = str.maketrans("∆µμ²³", "δuu23")
_DRAWN_ROOT = re.compile(r"-\\/?|\\/")
_ALIKE = frozenset(re.findall(r"\w+", "as ao ae es ec eo co oq mn fp ft fi fl fr fe lt it hb hn uv vy rt mz pe rx ad"))
_PATTERN = re.compile(r"\{([^{}]*)\}")
_PART = re.compile(r"<(\w+)>")
_MOST_SPELLINGS = 50_000


def atoms(text: str) -> list[str]:
    """Runs of letters, numbers, and the signs that mean something in a label; all in lower case."""
    text = (_DRAWN_ROOT.sub("√", text) if "\\" in text else text).lower()
    return _ATOM.findall(text if text.isascii() else text.translate(_SIGNS))


def squash(pieces: Iterable[str]) -> str:
    """Atoms without their spacing, so that `cu. ft.`, `cuft` and `c u f t` are one spelling."""
    return "".join(pieces).replace("per", "/")


def blur(squashed: str) -> str:
    """With the characters that OCR confuses made the same: `1bs/hr` and `lbslhr`."""
    return squashed.replace("rn", "m").encode().translate(_LOOKALIKES).decode()  # bytes are several times as quick


def confusable(one: str, other: str) -> bool:
    """Whether two spellings of one length differ only in letters that worn print makes alike."""
    return all(a == b or a + b in _ALIKE or b + a in _ALIKE for a, b in zip(one, other, strict=True))


def fold(text: str) -> str:
    return blur(squash(atoms(text)))


def expand(patterns: Iterable[str], parts: Mapping[str, Sequence[str]]) -> list[str]:
    """Each spelling of patterns such as `<lb>/{hr,hour}`."""
    done: dict[str, None] = {}
    waiting = list(patterns)
    for _ in range(_MOST_SPELLINGS):
        if not waiting:
            return list(done)
        pattern = waiting.pop()
        choices: Sequence[str]
        if "{" in pattern and (found := _PATTERN.search(pattern)):
            choices = found[1].split(",")
        elif "<" in pattern and (found := _PART.search(pattern)):
            if found[1] not in parts:
                raise ValueError(f"{pattern!r} refers to <{found[1]}>, which is not in [parts]")
            choices = parts[found[1]]
        else:
            done[pattern] = None
            continue
        waiting += [pattern[: found.start()] + choice + pattern[found.end() :] for choice in choices]
    raise ValueError(f"a pattern has more than {_MOST_SPELLINGS:,} spellings")
