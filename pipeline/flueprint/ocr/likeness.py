"""Spares the recogniser most of a page. A typewriter has under a hundred shapes, so once a few words have shown what
each shape is, the other words can be spelt by likeness. A word with a glyph that is not known is still read.
"""

import heapq
import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from flueprint.ocr.familiar import familiar_words
from flueprint.ocr.tokens import SURE_SPACE, Token
from flueprint.ocr.typeface import Matches, Typeface, kinds_of
from flueprint.pages.glyphs import TALLEST_TYPE, glyphs_of
from flueprint.pages.phrases import Phrase
from flueprint.pages.scan import Scan

Read = Callable[[Sequence[Phrase]], list[list[Token]]]  # the words of each phrase, by the recogniser

_LEAST_PRINT = 80  # heights of type
_ROUNDS = 3
_LINES_SAMPLED, _SURELY_IN_TYPE, _FEWEST_KINDS = 2, 0.8, 12
_SLACK = 0.4  # heights of type, by which the recogniser may misplace a letter
_TEACHES = 0.9  # the recogniser's confidence in a glyph that serves as an example
_PLAIN, _FAIR = 0.98, 0.85  # the confidence of a word that is spelt so
_FEWEST_LETTERS = 4  # of a label, before one of them may be only fairly like: "mg" and "µg" must not be guessed
_TWINS = "01OlI"
# As specks and twins make.
_ODD = re.compile(r"[.,:;][A-Za-z]|^[.,:;]\D|[A-Za-z]\d|\d[A-Za-z]|[.,]\d*\.\d|[.,]{2}|[a-z][A-Z]{2}")
_SPECK_FOR_SPACE = re.compile(r"([A-Za-z]{2,}[.,]?)\.([A-Za-z]{2,}[.,]?)")
_AS_DIGITS, _AS_SMALL, _AS_CAPITALS = (
    str.maketrans(*pair) for pair in (("OlI", "011"), ("01I", "Oll"), ("01l", "OII"))
)


def read_by_likeness(scan: Scan, typeface: Typeface, read: Read) -> list[list[Token]]:
    """The words of each phrase. Less is asked of the letters of prose, though not of its figures."""
    phrases, size = scan.phrases, scan.size
    typed = [phrase for phrase in phrases if phrase.rect.height <= TALLEST_TYPE * size or phrase in scan.prose]
    tokens: dict[Phrase, list[Token]] = {}
    if sum(phrase.rect.width for phrase in typed) >= _LEAST_PRINT * size:
        page = _Page(typed, scan.prose, typeface, size)
        for _ in range(_ROUNDS):
            page.learn(page.best_teachers(), read)
        page.spell_familiar()
        tokens = page.finish(read)
    others = [phrase for phrase in phrases if phrase not in tokens]
    tokens |= dict(zip(others, read(others), strict=True))
    return [tokens[phrase] for phrase in phrases]


def is_in_type(scan: Scan, typeface: Typeface) -> bool:
    """Whether a few long phrases are plainly in a known type, as they would not be if they lay any other way up."""
    typed = [phrase for phrase in scan.phrases if phrase.rect.height <= TALLEST_TYPE * scan.size]
    lines = [phrase for phrase in scan.phrases if phrase in scan.prose][:_LINES_SAMPLED]
    lines = lines or sorted(typed, key=lambda phrase: -phrase.rect.width)[: 3 * _LINES_SAMPLED]
    if not (typeface and lines):
        return False
    matches = typeface.carried_on().match(glyphs_of(lines, scan.size, to_spell=True, prose=scan.prose).shapes)
    return bool(matches.is_plain.mean() > _SURELY_IN_TYPE) and len(set(matches.text)) > _FEWEST_KINDS


def _may_be_one_number(words: Sequence[Token], size: int) -> bool:
    """Whether a gap has parted figures that the recogniser should see together."""
    return any(
        (left.text[-1].isdigit() or not left.text.strip(".,-<") or re.search(r"\d[.,]$", left.text))
        and right.ink.rect.x0 - left.ink.rect.x1 < 1.25 * SURE_SPACE * size
        for left, right in pairwise(words)
        if right.text[0] in "0123456789.,"
    )


class _Page:
    """A page's print in pieces, and what is known of them so far.

    A piece is a word, or a whole label in proportional type: the recogniser reads that better in one go.
    """

    def __init__(self, phrases: Sequence[Phrase], prose: Collection[Phrase], typeface: Typeface, size: int) -> None:
        self.glyphs, self.typeface, self.size = glyphs_of(phrases, size, to_spell=True, prose=prose), typeface, size
        owner = self.glyphs.phrase
        in_prose = np.array([phrase in prose for phrase in phrases])[owner]
        known = typeface.match(self.glyphs.shapes) if typeface.fits(self.glyphs.shapes) else None
        is_tied = self._is_beside_a_point()
        if known:  # a letter is no half of a number
            is_tied &= ~(known.is_plain & np.array([char.isalpha() and char not in _TWINS for char in known.text]))
        parts = self.glyphs.opens_word & (in_prose | self.glyphs.is_typewritten) & ~is_tied
        starts = np.flatnonzero(parts | (np.diff(owner, prepend=-1) > 0))
        self.spans = list(pairwise([*starts.tolist(), len(owner)]))  # of glyphs
        self.owners = [phrases[index] for index in owner[starts].tolist()]
        self.in_prose: list[bool] = in_prose[starts].tolist()
        self.tokens: dict[int, list[Token]] = {}
        self.fit = 0  # below 0, most letters are broken or run together, and their pieces are no guide
        self.is_known = np.zeros(len(owner), bool)
        if known:
            self.fit = 1
            self._spell(self._unread(), known)
        else:
            typeface.forget()

    def _is_beside_a_point(self) -> np.ndarray:
        """Whether each glyph may belong with the one before for all the gap, as the halves of a number do."""
        x0, y0, x1, y1 = np.array(self.glyphs.bounds).T
        is_small, is_tall = y1 - y0 < 0.4 * self.size, y1 - y0 > 0.8 * self.size
        is_near = x0 - np.roll(x1, 1) < 1.25 * SURE_SPACE * self.size
        after_point = np.roll(is_small, 1) & (np.roll(is_tall, 2) | np.roll(self.glyphs.opens_word, 1))
        return np.asarray(is_near & (is_small | (is_tall & (after_point | self.glyphs.is_beside_speck))))

    def _unread(self) -> list[int]:
        return [piece for piece in range(len(self.spans)) if piece not in self.tokens]

    def _glyphs_in(self, pieces: Sequence[int]) -> np.ndarray:
        return np.array([glyph for piece in pieces for glyph in range(*self.spans[piece])], np.intp)

    def best_teachers(self) -> list[int]:
        """Few and short pieces that between them show every unknown shape that recurs."""
        unread = self._unread()
        wanted = self._glyphs_in(unread)
        wanted = wanted[~self.is_known[wanted]]
        kinds = np.full(len(self.is_known), -1)
        kinds[wanted] = kinds_of(self.glyphs.shapes[wanted])
        listed = kinds.tolist()
        shown = {piece: set(listed[slice(*self.spans[piece])]) - {-1} for piece in unread}
        queue = sorted((-self._worth(piece, shown[piece]), piece) for piece in unread if shown[piece])
        teachers, untaught = [], set(listed) - {-1}
        while queue and untaught:
            _, piece = heapq.heappop(queue)
            worth = self._worth(piece, shown[piece] & untaught)
            if worth and queue and -worth > queue[0][0]:
                heapq.heappush(queue, (-worth, piece))
            elif worth:
                teachers.append(piece)
                untaught -= shown[piece]
        return teachers

    def _worth(self, piece: int, kinds: set[int]) -> float:
        start, end = self.spans[piece]
        return len(kinds) / (end - start + 3)

    def learn(self, pieces: list[int], read: Read) -> None:
        for piece, tokens in zip(pieces, read([self._ink(piece, piece) for piece in pieces]), strict=True):
            self.tokens[piece] = tokens
            for char, glyph in self._examples_in(piece, piece):
                self.typeface.learn(char, self.glyphs.shapes[glyph])
        unread = [piece for piece in self._unread() if self.fit > 0 or self.in_prose[piece]]
        if pieces and unread and self.typeface:
            self._spell(unread, self.typeface.match(self.glyphs.shapes[self._glyphs_in(unread)]))

    def _examples_in(self, first: int, last: int) -> Iterator[tuple[str, int]]:
        """What the recogniser surely saw in these pieces, where each letter of a word is over a glyph of its own."""
        left, slack = self.owners[first].rect.x0, _SLACK * self.size
        glyphs = range(self.spans[first][0], self.spans[last][1])
        sides = [(glyph, left + self.glyphs.bounds[glyph][0], left + self.glyphs.bounds[glyph][2]) for glyph in glyphs]
        for token in self.tokens[first]:
            own = [(glyph, x0, x1) for glyph, x0, x1 in sides if x0 < token.ink.rect.x1 and x1 > token.ink.rect.x0]
            fits = len(token.letters) == len(token.text) == len(own) and all(
                x0 - slack < letter.x < x1 + slack for letter, (_, x0, x1) in zip(token.letters, own, strict=True)
            )
            self.fit += len(own) if fits else -len(own)
            if fits and token.text not in tuple(_TWINS):
                seen = zip(token.letters, own, strict=True)
                yield from ((letter.text, glyph) for letter, (glyph, _, _) in seen if letter.chance >= _TEACHES)

    def _spell(self, pieces: list[int], matches: Matches) -> None:
        glyphs = self._glyphs_in(pieces)
        self.is_known[glyphs] = matches.is_plain
        starts = np.flatnonzero(self.glyphs.opens_word[glyphs])
        unknown = ~(matches.is_plain | matches.is_fair) | self.glyphs.may_follow_space[glyphs]
        flags = (unknown, ~matches.is_plain, self.glyphs.is_beside_speck[glyphs])
        counts = np.add.reduceat(np.column_stack(flags).astype(np.intp), starts).tolist()
        words = zip(glyphs[starts].tolist(), pairwise([*starts.tolist(), len(glyphs)]), counts, strict=True)
        firsts = [start for start, _ in self.spans]
        for piece, own in groupby(words, lambda word: bisect_right(firsts, word[0]) - 1):
            spelt = [self._word(piece, first, matches, span, faults) for first, span, faults in own]
            if all(spelt) and not _may_be_one_number(tokens := [token for word in spelt for token in word], self.size):
                self.tokens[piece] = tokens

    def _word(self, piece: int, first: int, matches: Matches, span: tuple[int, int], faults: list[int]) -> list[Token]:
        """No tokens if it must be left to the recogniser."""
        text, in_prose = _twins_told(matches, *span), self.in_prose[piece]
        unknown, doubts, specks = faults
        if unknown:
            return []
        if text and not (doubts or specks or _ODD.search(text)):
            return [self._token(piece, first, text, _PLAIN)]
        if _may_pass(text, doubts, matches.is_plain[span[0]], in_prose=in_prose):
            return [self._token(piece, first, text, _FAIR)]
        if in_prose and (halves := _SPECK_FOR_SPACE.fullmatch(text)):
            return [self._token(piece, first + halves.start(half), halves[half], _FAIR) for half in (1, 2)]
        return []

    def spell_familiar(self) -> None:
        pieces = [piece for piece in self._unread() if self.in_prose[piece]]
        if not (pieces and self.typeface and self.fit > 0):
            return
        sure = (token for tokens in self.tokens.values() for token in tokens if token.confidence >= _TEACHES)
        familiar = {token.text.rstrip(".,").lower() for token in sure}
        matches, at = self.typeface.match(self.glyphs.shapes[self._glyphs_in(pieces)]), 0
        is_known = (matches.is_plain | matches.is_fair).tolist()
        for piece in pieces:
            first, end = self.spans[piece]
            own, at = slice(at, at + end - first), at + end - first
            text, is_one_stretch = matches.text[own], not self.glyphs.opens_word[first + 1 : end].any()
            if is_one_stretch and (words := familiar_words(text, is_known[own], familiar)):
                self.tokens[piece] = [self._token(piece, first + a, text[a:b], _FAIR) for a, b in words]

    def finish(self, read: Read) -> dict[Phrase, list[Token]]:
        """Reads what is left, neighbours together. Leaves out the phrases that had better be read whole."""
        groups = groupby(range(len(self.spans)), lambda piece: (self.owners[piece], piece in self.tokens))
        runs = [list(pieces) for (_, is_read), pieces in groups if not is_read]
        for run, tokens in zip(runs, read([self._ink(run[0], run[-1]) for run in runs]), strict=True):
            self.tokens[run[0]] = tokens
            for char, glyph in self._examples_in(run[0], run[-1]):  # rare characters, for the sake of later pages
                if self.typeface.wants(char):
                    self.typeface.learn(char, self.glyphs.shapes[glyph])
        found: dict[Phrase, list[Token]] = {}
        for piece in sorted(self.tokens):
            found.setdefault(self.owners[piece], []).extend(self.tokens[piece])
        for piece, tokens in self.tokens.items():
            start, end = self.spans[piece]
            is_lost = not tokens or (end - start <= 2 and min(token.confidence for token in tokens) < _TEACHES)
            owner = self.owners[piece]
            if is_lost and not self.in_prose[piece] and self._ink(piece, piece).rect != owner.rect:
                found.pop(owner, None)  # a lone sign reads better with its neighbours
        return found

    def _token(self, piece: int, first: int, text: str, confidence: float) -> Token:
        phrase = self.owners[piece]
        x0, y0, x1, y1 = rect = self.glyphs.rect(first, first + len(text))
        return Token(text, confidence, Phrase(rect.moved(*phrase.rect[:2]), phrase.dark[y0:y1, x0:x1]))

    def _ink(self, first: int, last: int) -> Phrase:
        """These pieces at the full height of their phrase."""
        phrase = self.owners[first]
        x0, _, x1, _ = self.glyphs.rect(self.spans[first][0], self.spans[last][1])
        x0 -= self.glyphs.lead[self.spans[first][0]]
        x0 = x0 if first and self.owners[first - 1] is phrase else 0
        x1 = x1 if self.owners[last + 1 : last + 2] == [phrase] else phrase.rect.width
        return Phrase(phrase.rect._replace(x0=phrase.rect.x0 + x0, x1=phrase.rect.x0 + x1), phrase.dark[:, x0:x1])


def _twins_told(matches: Matches, start: int, end: int) -> str:
    """The word, with 0 and O, or 1, l and I, chosen by its other characters. Empty if those do not tell."""
    text = matches.text[start:end]
    if not any(char in text for char in _TWINS):
        return text
    others = "".join(char for char in text if char.isalnum() and char not in _TWINS)
    if len(others) > 2 and others.isalpha() and text.strip("(),.:").isalnum():
        if others.isupper():
            return text.translate(_AS_CAPITALS)
        return text[0].replace("1", "l") + text[1:].translate(_AS_SMALL) if "0" not in text else ""
    if re.fullmatch(r"[-<(]?\d*\.\d+\)?", digits := text.translate(_AS_DIGITS)) and others.isdigit():
        return digits
    if not matches.has_twin[start:end].any():
        return text
    return digits if others.isdigit() and len(others) > 1 else ""


def _may_pass(text: str, doubts: int, starts_plainly: bool, *, in_prose: bool) -> bool:
    """Whether a word may be kept though some of its letters are only fairly like their examples."""
    letters = text.rstrip(".,:)").removeprefix("(")
    if not letters.isalpha() or not (letters.isupper() or letters[1:].islower() or len(letters) == 1):
        return False
    if letters.isupper() and 1 < len(letters) < _FEWEST_LETTERS:  # THC, not TNC
        return False
    if in_prose:
        return starts_plainly or (len(letters) > 1 and letters.islower())
    return len(letters) >= _FEWEST_LETTERS and 3 * doubts <= len(letters)
