"""Turns the text of a phrase into known words, units, symbols and substances, in spite of abbreviation and OCR."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA, Hamming

from flueprint.extract.layout_file import LayoutFile
from flueprint.extract.vocabulary.label import OTHER_UNIT, PLAIN, Label, Term
from flueprint.extract.vocabulary.nearness import Spellings
from flueprint.extract.vocabulary.ratios import with_ratios, without_material
from flueprint.extract.vocabulary.spelling import atoms, blur, confusable, expand, squash
from flueprint.extract.vocabulary.wording import METHODS, basis_in, methods_in, plain_wording, scale_in
from flueprint.model.pollutants import pollutants

_LONGEST_TERM = 14  # atoms: 1,2,3,4,6,7,8,9-octachlorodibenzo-p-dioxin
_LONGEST_DAMAGED = 4  # atoms
_SHORTEST_FUZZY = 5  # letters; shorter words differ from one another by a single letter
_SHORTEST_STRANGE = 4  # letters; a shorter unknown word is a symbol, a footnote mark or a speck
_LONGEST_TEXT = 600  # characters; no label is longer, and the rest of a sentence is not needed
_SURE_PAIRS = {"co", "hf", "o2"}  # other symbols of two letters are also those of Method 5, or words

_Parts = frozenset[tuple[str, tuple[str, ...]]]


class Lexicon:
    def __init__(self, layouts: Sequence[LayoutFile]) -> None:
        parts = {name: spellings for layout in layouts for name, spellings in layout.parts.items()}
        frozen = frozenset((name, tuple(spellings)) for name, spellings in parts.items())
        self._pieces: set[str] = set()
        self._unit_starts: set[str] = set()
        words: dict[str, str] = {}
        units: dict[str, str] = {}
        for layout in layouts:
            words |= self._meanings(layout.words, frozen, overruled=PLAIN)
            units |= self._meanings(layout.units, frozen, overruled=OTHER_UNIT)
        printed = (symbol for layout in layouts for rule in layout.rule for symbol in rule.symbols)
        symbols = {key: key for symbol in expand(printed, parts) if (key := squash(atoms(symbol)))}
        substances = _substance_spellings()
        weak_units = {unit for layout in layouts for unit in layout.weak_units}
        self._exact: dict[str, Term] = {}
        for key in (*words, *units, *symbols, *substances):
            unit, substance = units.get(key, ""), substances.get(key, "")
            word = words.get(key, "")
            vague = bool(substance) and key not in _SURE_PAIRS and (len(key) < 3 or word == PLAIN)
            self._exact[key] = Term(
                key, word, unit, symbols.get(key, ""), substance, unit in weak_units or (vague and not unit)
            )
        self._blurred = {blur(key): term for key, term in reversed(self._exact.items())}
        self._in_order = sorted(self._blurred)
        self._fuzzy = Spellings(
            key for key, term in self._blurred.items() if len(key) >= _SHORTEST_FUZZY + 2 * term.is_symbol
        )
        self._by_length: dict[int, list[str]] = {}
        for key, term in self._exact.items():
            if term.word or term.unit or term.substance:
                self._by_length.setdefault(len(key), []).append(key)
        self._units = {blur(key): self._exact[key] for key, unit in units.items() if unit != OTHER_UNIT}
        self._unit_spellings = Spellings(self._units)
        self._short = [key for key, word in words.items() if 0 <= len(key) - _SHORTEST_STRANGE < 2 and word != PLAIN]
        self._damaged = lru_cache(maxsize=20_000)(self._find_damaged)
        self._unglued = lru_cache(maxsize=20_000)(self._unglue)
        self._begins_spelling = lru_cache(maxsize=20_000)(self._is_beginning)
        self._term_of = lru_cache(maxsize=20_000)(self._find_term)
        self.read = lru_cache(maxsize=20_000)(self._read)

    def _meanings(self, entries: dict[str, list[str]], parts: _Parts, overruled: str) -> dict[str, str]:
        """Spelling -> meaning. Any other meaning of a spelling wins over the `overruled` one."""
        meanings = {}
        for meaning, patterns in sorted(entries.items(), key=lambda entry: entry[0] != overruled):
            for key, pieces in _spellings(tuple(patterns), parts):
                meanings[key] = meaning
                self._pieces.update(pieces)
                if overruled == OTHER_UNIT:
                    self._unit_starts.update(pieces[:1])
        return meanings

    def may_start_unit(self, word: str) -> bool:
        """A quick test that passes over most words."""
        letters = word.rstrip(".,;)").lower()
        if not letters.isalpha() or letters in self._unit_starts:
            return True
        label = self.read(word)
        return bool(label.units) or not label.terms or (len(letters) < 4 and not label.terms[0].known)

    def _read(self, text: str) -> Label:
        methods = methods_in(text)
        plain = plain_wording(METHODS.sub(" ", text[:_LONGEST_TEXT]) if methods else text[:_LONGEST_TEXT])
        basis, plain = basis_in(plain)
        scale, plain = scale_in(plain)
        material, plain = without_material(plain)
        pieces = tuple([piece for atom in atoms(plain) for piece in self._unglued(atom)])
        terms: list[Term] = []
        at = 0
        while at < len(pieces):
            term, used = self._term_at(pieces, at)
            terms.append(term)
            at += used
        terms = with_ratios(terms, self._unit_like)
        words = frozenset(term.word for term in terms if term.word and term.word != PLAIN)
        units = tuple(term.unit for term in terms if term.unit)
        strange = tuple(term.text for term in terms if self._is_strange(term))
        return Label(text, tuple(terms), words, units, strange, scale, basis, material, methods)

    def _is_strange(self, term: Term) -> bool:
        """`rete` is too short to be taken for `rate`, but too like it to be the name of something else."""
        if term.known or not term.text.replace("/", "").isalpha() or len(term.text) < _SHORTEST_STRANGE:
            return False
        return len(term.text) > _SHORTEST_STRANGE or not process.extractOne(
            term.text, self._short, scorer=OSA.distance, score_cutoff=1
        )

    def _term_at(self, pieces: tuple[str, ...], at: int) -> tuple[Term, int]:
        """The longest term that starts here, and how many atoms it takes."""
        longest, most = 1, min(_LONGEST_TERM, len(pieces) - at)
        while longest < most and self._begins_spelling(pieces[at : at + longest + 1]):
            longest += 1
        has_digit_amid = most > 2 and len(pieces[at + 1]) == 1 and pieces[at + 1].isdigit()
        reach = max(longest, _LONGEST_DAMAGED if longest > 2 or has_digit_amid else 2)
        return self._term_of(pieces[at : at + reach], longest)

    def _is_beginning(self, span: tuple[str, ...]) -> bool:
        start = blur(squash(span))
        place = bisect_left(self._in_order, start)
        return place < len(self._in_order) and self._in_order[place].startswith(start)

    def _find_term(self, pieces: tuple[str, ...], longest: int) -> tuple[Term, int]:
        """`longest` of the atoms begin some spelling."""
        for count in range(len(pieces), 0, -1):
            span = pieces[:count]
            if count <= longest and (term := self._spelled(span)):
                return term, count
            if count <= _LONGEST_DAMAGED and (term := self._damaged(span)):
                return term, count
        return Term(squash(pieces[:1])), 1

    def _spelled(self, span: tuple[str, ...]) -> Term | None:
        key = squash(span)
        term = self._exact.get(key)
        if term is None and (key in ("02", "%1", "c0") or (len(key) > 2 and re.search("[a-z]", key))):
            term = self._blurred.get(blur(key)) if "/" not in span or (len(span) == 3 and len(key) > 4) else None
        return None if term is None or self._joins_by_accident(span, term) else term

    def _joins_by_accident(self, span: tuple[str, ...], term: Term) -> bool:
        """`a s` may be the symbol As, but `m in` is no minute, `of m` no unit and `c d` no cadmium."""
        if len(span) < 2 or len(term.text) > 3 or not all(piece.isalpha() for piece in span):
            return False
        has_word = any(len(piece) > 1 and self._exact.get(piece, Term("")).word == PLAIN for piece in span)
        return has_word or (bool(term.substance) and not term.symbol and term.text != "nox")

    def _find_damaged(self, span: tuple[str, ...]) -> Term | None:
        key = squash(span)
        term = self._worn(key) if len(span) <= 2 and span[-1] not in self._pieces else None
        if term is None and self._may_be_damaged(span):
            term = self._nearest(blur(key))
            term = term if term and (len(span) < 3 or len(term.text) == len(key)) else None
        if term is None or (term.substance and not term.word and not _same_compound(key, term.text)):
            return None
        return replace(term, guessed=True)

    def _may_be_damaged(self, span: tuple[str, ...]) -> bool:
        """An unknown word, whole or in two; or one with a digit in its midst (`to1al`)."""
        if len(span) < 3:
            return not any(squash([piece]) in self._exact or piece == "/" for piece in span) or (
                span[-1] not in self._pieces and len(span[-1]) > 4 and self._exact.get(span[0], Term("")).weak
            )
        if len(span) > 3:  # a unit of several words, of which the last is worn
            return span[-1] not in self._pieces and len(span[-1]) > 3 and self._begins_spelling(span[:-1])
        if squash(span[:2]) in self._exact:
            return False
        return (
            len(span[1]) == 1
            and span[1].isdigit()
            and not all(piece in self._exact and len(piece) > 2 for piece in span[::2])
        )

    def _worn(self, key: str) -> Term | None:
        """The term of this length that worn print could have turned into `key`: `acfn`, `Plue`."""
        if len(key) < _SHORTEST_STRANGE or not key.isalpha():
            return None
        near = process.extract(
            key, self._by_length.get(len(key), ()), scorer=Hamming.distance, score_cutoff=2, limit=20
        )
        fitting = [(edits, self._exact[known]) for known, edits, _ in near if confusable(key, known)]
        # Two changes make most short words out of one another, but hardly a unit.
        fitting = [
            (edits, term)
            for edits, term in fitting
            if edits == 1 or _is_worn_unit(key, term) or len(key) > _SHORTEST_FUZZY
        ]
        best = [term for edits, term in fitting if edits == fitting[0][0]]
        return best[0] if len({(term.word, term.substance) for term in best}) == 1 else None

    def _nearest(self, blurred: str) -> Term | None:
        """Of two that are as near, a worn or lost letter is likelier than any other; then the one listed first wins."""
        if len(blurred) < _SHORTEST_FUZZY:
            return None

        def rank(found: tuple[str, int]) -> tuple[int, bool]:
            known, edits = found
            likely = confusable(blurred, known) if len(known) == len(blurred) else len(known) > len(blurred)
            return edits, not likely

        near = self._fuzzy.near(blurred, 1 if len(blurred) < 9 else 2)
        near = [found for found in near if blurred != f"{found[0]}d"]  # `staged` is a word, and no misread `stage`
        return self._blurred[min(reversed(near), key=rank)[0]] if near else None

    def _unit_like(self, text: str) -> list[Term]:
        """The units that are a letter from an unknown side of a ratio (`gx`, `dscl`), the likeliest first."""
        near = self._unit_spellings.near(blur(text), 1)
        known = [self._units[key] for key, _ in near if len(key) > 1]
        worn = [
            term
            for term in known
            if len(term.text) == len(text) and (blur(text) == blur(term.text) or confusable(text, term.text))
        ]
        near_enough = known if len(text) > 3 else worn
        return sorted(near_enough, key=lambda term: term not in worn)

    def _unglue(self, atom: str) -> list[str]:
        """Words that lost the space between them, and ratios whose slash was read as a letter (`lbslhr`)."""
        if len(atom) < 5 or atom in self._pieces or squash([atom]) in self._exact or blur(atom) in self._blurred:
            return [atom]
        for at, letter in enumerate(atom[:-2]):
            if letter in "li" and at > 1 and blur(atom[:at]) in self._units and blur(atom[at + 1 :]) in self._units:
                return [atom[:at], "/", atom[at + 1 :]]
        splits: dict[int, list[str]] = {0: []}
        for end in range(2, min(len(atom), 40) + 1):
            ways = [
                [*before, atom[start:end]]
                for start, before in splits.items()
                if end - start > 1 and atom[start:end] in self._pieces
            ]
            if ways:
                splits[end] = min(ways, key=len)
        whole = splits.get(len(atom), [atom])
        return whole if max(map(len, whole)) >= 4 and len(whole) <= 1 + len(atom) // 4 else [atom]


@lru_cache(maxsize=2048)
def _spellings(patterns: tuple[str, ...], parts: _Parts) -> list[tuple[str, list[str]]]:
    """Each with its atoms. Every firm's lexicon repeats those of the generic one."""
    return [(squash(pieces), pieces) for pieces in map(atoms, expand(patterns, dict(parts)))]


def adds_words(layout: LayoutFile) -> bool:
    return bool(
        layout.parts or layout.words or layout.units or layout.weak_units or any(r.symbols for r in layout.rule)
    )


def _is_worn_unit(read: str, term: Term) -> bool:
    """One that starts otherwise and has two vowels is likelier a word: `acid` is no `scfd`."""
    return term.is_unit and (read[0] == term.text[0] or len(re.findall("[aeiou]", read)) < 2)


@cache
def _substance_spellings() -> dict[str, str]:
    """Spelling -> code. Particulate's names are made up of words, so that "front half PM10" needs no entry."""
    listed = [pollutant for pollutant in pollutants().values() if pollutant.group != "particulate"]
    spellings = {
        squash(atoms(name)): pollutant.code
        for pollutant in reversed(listed)
        for name in (pollutant.name, *pollutant.names, *pollutant.symbols)
    }
    return {key: code for key, code in spellings.items() if len(key) > 1}


def _same_compound(read: str, known: str) -> bool:
    """Whether a slip of OCR, and not chemistry, parts two names: propene is not propane, nor ethane methane."""
    if re.findall("[2-9]", read) != re.findall("[2-9]", known):
        return False
    if len(read) == len(known) and confusable(read, known):
        return read[-3:] == known[-3:] or not re.search("(?:[aeioy]ne|[aeo]l|[ai][dt]e)$", read)
    return (
        len(known) > 8
        and read[:3] == known[:3]
        and read[-3:] == known[-3:]
        and OSA.distance(blur(read), blur(known)) == 1
    )
