"""A sieved pattern finds exactly what the plain one does."""

import gc
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flueprint.extract.report  # noqa: F401 - for its patterns
from flueprint.model.patterns import Sieved
from samplegen.layout import load_set
from samplegen.report import make_report

ATOMS = st.sampled_from(["a", "b", "AB", " ", "1", "[ab]", "[^a]", r"\d", r"\b", ".", "(?=ab)", "(?!ab)", "(?<=b)"])
PATTERNS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=4).map("".join),
        st.lists(inner, min_size=2, max_size=3).map(lambda ways: f"({'|'.join(ways)})"),
        st.tuples(inner, st.sampled_from(["?", "*", "+", "{2}", "??", "{0,2}"])).map(lambda p: f"(?:{p[0]}){p[1]}"),
    ),
    max_leaves=8,
)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(PATTERNS, st.lists(st.text("abAB 1", max_size=7), min_size=10, max_size=10), st.sampled_from([0, re.I]))
def test_any_pattern_finds_what_it_would_unsieved(pattern, texts, flags):
    sieved, plain = Sieved(pattern, flags), re.compile(pattern, flags)
    for text in texts:
        assert [found.span() for found in sieved.finditer(text)] == [found.span() for found in plain.finditer(text)]
        assert (sieved.sub("-", text), sieved.findall(text)) == (plain.sub("-", text), plain.findall(text))


@pytest.mark.parametrize(
    ("pattern", "pieces"),
    [(r"\b(?:Kiln|dr[yi]er)s? \d", ("drier", "dryer", "kiln")), (r"\w+ per hour", (" per hour",)), (r"a|\d", ("",))],
)
def test_the_pieces_are_the_words_that_it_needs(pattern, pieces):
    assert {piece.rstrip("s ") for piece in Sieved(pattern).pieces} == {piece.rstrip() for piece in pieces}


def test_no_pattern_of_the_extractor_is_sieved_out_of_a_line_that_it_matches():
    texts = [make_report(layout, 1).render("text").decode() for layout in load_set("demo")]
    lines = [line for text in texts for line in text.splitlines()]
    patterns = [each for each in gc.get_objects() if type(each) is Sieved]
    met = [(each, line) for each in patterns for line in lines if each._compiled.search(line)]
    assert len(met) > 50
    assert all(each.may_match(line.lower()) for each, line in met)
