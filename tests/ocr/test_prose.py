"""Prose is read whole, mostly by likeness, or is taken from a sound old layer."""

import textwrap

import numpy as np
import pytest

from flueprint.ocr import cascade
from flueprint.ocr.familiar import familiar_words
from flueprint.ocr.reader import read_page, study_page
from flueprint.ocr.typeface import Typeface
from flueprint.pages.glyphs import glyphs_of
from flueprint.pages.phrases import tight

SIZE = (2100, 1200)
PROSE = textwrap.wrap(
    "The crew reached the quarry before dawn and hauled the sampling train up the ladder while the kiln was still "
    "warming. Wind from the river made the platform cold, although nobody thought that it disturbed the probe. After "
    "each traverse the glassware was carried down, rinsed twice and sealed for the journey home, where a chemist "
    "dried every filter until its weight had settled. Nothing unusual happened to the burner or to the fans all day "
    "long.",
    60,
)


@pytest.fixture
def second_page(paper, pdf, tmp_path):
    """Makes a PDF whose second page has a heading and these lines below it."""

    def make(lines):
        sheet, made = paper(SIZE), pdf((504, 288))
        sheet.type(800, 100, "FIELD NOTES")
        for row, line in enumerate(lines):
            sheet.type(200, 200 + 60 * row, line)
        made.image(sheet.image.convert("1"))
        made.document.pages.append(made.page)
        return made.save(tmp_path / "a.pdf")

    return make


@pytest.mark.parametrize("thorough", [False, True])
def test_every_word_of_prose_is_read(second_page, rows_of, thorough):
    lines = [*PROSE[:-1], "day. Run 2 was void. The plant made 287.5 tons per hour with", "its baghouse on line."]
    page = read_page(second_page(lines), 2, thorough=thorough)
    assert (page.coverage, rows_of(page)) == ("full", ["FIELD NOTES", *lines])


@pytest.fixture
def shown(monkeypatch):
    """The images that the recogniser is shown."""
    images, look = [], cascade.look_at_all
    monkeypatch.setattr(cascade, "look_at_all", lambda lines, **how: images.extend(lines) or look(lines, **how))
    return images


def test_the_recogniser_is_shown_a_small_part_of_prose(second_page, shown):
    page = read_page(second_page([*PROSE, *PROSE]), 2)
    assert sum(image.shape[1] for image in shown) < 0.3 * sum(300 * word.flat.width for word in page.words)


@pytest.mark.parametrize(
    "data",
    [
        ["Feed rate: 312 tons/hr."],
        ["Moisture in the stack gas            21.4     22.9     20.6"],
        ["Moisture in the stack gas..............................21.4"],
        ["", *(f"{n}1.25 {n}3.50 {n}7.75 {n}9.00 {n}2.25 {n}4.50 {n}6.75 {n}8.00 {n}0.25 {n}5.50" for n in (1, 2, 3))],
        [
            "",
            "Mean pressure of the gas within the stack itself: 29.4 in Hg",
            "Volume that passed the meter, at standard state: 41.7 dscf",
            "Weight of all dust caught by probe and by filter: 38.2 mg",
        ],
    ],
    ids=["label", "row", "leaders", "close-set table", "long statements"],
)
def test_data_amid_prose_is_read(second_page, rows_of, data):
    page = read_page(second_page([*PROSE, *data]), 2)
    assert [row.split()[-1] for row in rows_of(page)[1 + len(PROSE) :]] == [
        line.replace("..", " ").split()[-1].lstrip(".") for line in data if line
    ]


LONG_PROSE = [*PROSE[:-1], *PROSE]


@pytest.fixture
def layered_page(paper, pdf, tmp_path):
    """Reads a page of long prose and more lines, whose layer has the prose and perhaps other lines."""

    def read(more=(), layer=None):
        sheet, made = paper((2100, 1500)), pdf((504, 360))
        for row, line in enumerate([*LONG_PROSE, *more]):
            sheet.type(200, 100 + 60 * row, line)
        made.image(sheet.image.convert("1"))
        for row, line in enumerate([*LONG_PROSE, *more] if layer is None else layer):
            made.text(200, 100 + 60 * row, line, hidden=True)
        made.document.pages.append(made.page)
        return read_page(made.save(tmp_path / "a.pdf"), 2)

    return read


def test_a_page_of_prose_is_taken_whole_from_its_layer(layered_page, rows_of):
    page = layered_page(["", "CLOSING REMARKS"])
    assert (page.coverage, rows_of(page)) == ("full", [*LONG_PROSE, "CLOSING REMARKS"])
    assert {word.engine for word in page.words} == {"layer"}


@pytest.mark.parametrize("line", ["Feed rate: 312.5 tons/hr.", "Moisture in the stack gas            312.5     22.9"])
@pytest.mark.parametrize("layer", [None, LONG_PROSE], ids=["in the layer", "missing from the layer"])
def test_data_on_a_page_with_a_layer_is_read_from_the_print(layered_page, line, layer):
    assert {word.text: word.engine for word in layered_page(["", line], layer).words}["312.5"] == "ppocr"


def test_a_whole_page_is_not_taken_from_a_layer_that_says_something_else(layered_page):
    page = layered_page(layer=[" ".join(word[::-1] for word in line.split()) for line in LONG_PROSE])
    assert "layer" not in {word.engine for word in page.words}


def test_specks_that_a_layer_took_for_words_do_not_spoil_it(layered_page, rows_of):
    page = layered_page(layer=[*LONG_PROSE[:-1], f"{LONG_PROSE[-1]}{' ' * 30}a"])
    assert ({word.engine for word in page.words}, rows_of(page)) == ({"layer"}, LONG_PROSE)


def study(path, known):
    return study_page(path, 2, known, engine="cascade", thorough=False)


def test_a_page_in_a_known_type_is_hardly_shown_to_the_recogniser(second_page, shown, rows_of):
    known = study(second_page(PROSE), Typeface()).typeface
    untaught = len(shown)
    page = study(second_page(PROSE[::-1]), known).page
    assert (rows_of(page)[1:], len(shown) - untaught < untaught / 3) == (PROSE[::-1], True)


def test_a_known_type_does_not_hide_that_a_page_is_upside_down(second_page, paper, saved, rows_of):
    sheet = paper(SIZE)
    for row, line in enumerate(PROSE):
        sheet.type(200, 200 + 60 * row, line)
    known = study(second_page(PROSE), Typeface()).typeface
    page = study_page(saved(sheet.image.rotate(180)), 1, known, engine="cascade", thorough=False).page
    assert (page.rotation, rows_of(page)) == (180, PROSE)


def test_typed_letters_that_touch_are_cut_apart(paper):
    sheet = paper((1700, 100))
    sheet.type(20, 70, PROSE[0])
    for letter in (5, 13, 22):
        sheet.draw.line((20 + 25.3 * letter - 8, 68, 20 + 25.3 * letter + 8, 68), 0, 2)
    line, letters = tight(~np.asarray(sheet.image), 0, 0), len(PROSE[0].replace(" ", ""))
    assert len(glyphs_of([line], 31).bounds) < len(glyphs_of([line], 31, to_spell=True).bounds) == letters


@pytest.mark.parametrize(
    ("text", "doubtful", "words"),
    [
        ("Filter.", [2], ["Filter."]),
        ("filter", [2, 4], []),
        ("fitter", [2], []),
        ("the.filter", [3], ["the", "filter"]),
        ("in.let", [2], []),
        ("15", [0], []),
    ],
)
def test_a_marred_word_is_believed_only_if_the_page_has_it_elsewhere(text, doubtful, words):
    is_known = [place not in doubtful for place in range(len(text))]
    found = familiar_words(text, is_known, {"filter", "the", "in", "let", "inlet", "15"})
    assert [text[start:end] for start, end in found] == words
