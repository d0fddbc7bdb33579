"""What saves the extractor time changes none of its results."""

from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from flueprint.extract.layouts import load_layouts
from flueprint.extract.memo import Memo
from flueprint.extract.report import extract
from flueprint.extract.statements import pages as page_statements
from flueprint.extract.vocabulary.nearness import Spellings
from flueprint.pages.text import text_page
from samplegen.layout import load_set
from samplegen.report import make_report

WORDS = st.text("abcde", min_size=1, max_size=6)


def pages_of(layout):
    text = make_report(layout, 1).render("text").decode()
    return [text_page(number, page.splitlines()) for number, page in enumerate(text.split("\f"), 1)]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(WORDS, max_size=20, unique=True), WORDS, st.integers(1, 2))
def test_every_near_spelling_is_found(listed, word, edits):
    near = [(other, apart) for other in listed if (apart := OSA.distance(word, other)) <= edits]
    assert Spellings(listed).near(word, edits) == sorted(near, key=lambda found: found[1])


def test_a_report_that_comes_page_by_page_gives_what_it_does_whole():
    layouts = load_layouts()
    reports = [pages for layout in load_set("regression-1") if len(pages := pages_of(layout)) > 1]
    assert reports
    for pages in reports:
        memo = Memo()
        for some in (pages[1:], *(pages[:count] for count in range(1, len(pages)))):
            extract(some, layouts, "a.txt", memo)
        assert extract(pages, layouts, "a.txt", memo) == extract(pages, layouts, "a.txt")


def test_only_the_new_page_is_searched_for_tables(monkeypatch):
    pages, layouts, memo = pages_of(load_set("demo")[0]), load_layouts(), Memo()
    extract(pages, layouts, "a.txt", memo)
    searched, find = [], page_statements.find_tables
    monkeypatch.setattr(page_statements, "find_tables", lambda n, *a, **k: searched.append(n) or find(n, *a, **k))
    extract([*pages, text_page(99, ["The crew went home."])], layouts, "a.txt", memo)
    assert searched == [99]
