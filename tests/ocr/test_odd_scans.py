"""Pages that were badly printed, stamped, photographed or mislabelled, and the honesty of what is read from them."""

import cv2
import numpy as np
import pytest
from PIL import ExifTags, Image, ImageChops, ImageDraw, ImageFilter, ImageOps

from flueprint.checks.report import check
from flueprint.extract.layouts import load_layouts
from flueprint.extract.report import extract
from flueprint.model.readings import Spot
from flueprint.ocr import tesseract
from flueprint.ocr.reader import read_page
from flueprint.ocr.reread import rereader

ROWS = [
    ("Barometric pressure", "29.64", "29.71"),
    ("Water in the impingers", "187.5", "203.0"),
    ("Average meter reading", "46.28", "47.93"),
    ("Filter weight gained", "35.6", "41.2"),
    ("Feed to the dryer", "276", "284"),
]
LINES = [" ".join(row) for row in ROWS]


@pytest.fixture(scope="module")
def sheet(paper):
    return paper().table(ROWS, top=130).image


@pytest.fixture
def read(saved):
    return lambda image, name="page.png", **options: read_page(saved(image, name, **options), 1)


def poor(page):
    return {word.text for word in page.words if word.poor_print}


def read_again(path, page, text):
    (word,) = [word for word in page.words if word.text == text]
    (rivals,) = rereader(path, [page])([Spot(1, word.box)], "hard")
    return next(rival.text for rival in rivals if rival.engine == "ppocr")


def test_clean_print_is_not_poor_and_leaves_no_remark(sheet, read):
    page = read(sheet)
    assert (poor(page), page.remarks) == (set(), ())


def with_band(sheet, change):
    banded = sheet.copy()
    banded.paste(change(sheet.crop((150, 170, 1350, 250))), (150, 170))
    return banded


def dithered(band):
    return band.point(lambda shade: shade * 0.85).convert("1")


def screened(band):
    y, x = np.indices(band.size[::-1])
    return ImageChops.darker(band, Image.fromarray(~((x % 5 < 2) & (y % 5 < 2))).convert("L"))


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda sheet: ImageOps.invert(sheet).point(lambda shade: 30 + shade * 0.7), id="negative"),
        pytest.param(lambda sheet: with_band(sheet, ImageOps.invert), id="white on black"),
        pytest.param(
            lambda sheet: with_band(sheet, lambda band: band.point(lambda s: 255 - s / 2)), id="white on grey"
        ),
        pytest.param(lambda sheet: with_band(sheet, lambda band: band.point(lambda s: s * 0.6)), id="tinted"),
        pytest.param(lambda sheet: with_band(sheet, dithered), id="dithered"),
        pytest.param(lambda sheet: with_band(sheet, screened), id="halftone"),
    ],
)
def test_print_on_other_grounds(sheet, read, rows_of, change):
    assert rows_of(read(change(sheet))) == LINES


def test_sixteen_bits_with_white_as_zero(sheet, read, rows_of):
    deep = Image.fromarray((255 - np.asarray(sheet, np.uint16)) * 257)
    assert rows_of(read(deep, "deep.tif", tiffinfo={ExifTags.Base.PhotometricInterpretation: 0})) == LINES


def test_print_from_the_back_is_dropped_but_pencil_is_kept(sheet, paper, read, rows_of):
    back = paper().table(ROWS[::-1], top=150, face="DejaVuSerif", shade=160).image
    page = read(ImageChops.multiply(sheet, ImageOps.mirror(back)))
    assert (rows_of(page), "29.64" in poor(page)) == (LINES, True)
    entries = paper().table([("", *row[1:]) for row in ROWS], top=130, shade=120)
    assert rows_of(read(entries.table([row[:1] for row in ROWS], top=130).image)) == LINES


def test_a_coloured_stamp_is_taken_off_but_coloured_figures_stay(sheet, paper, read, rows_of):
    stamp = paper()
    stamp.type(720, 330, "FILED", face="DejaVuSans-Bold", size=110)
    stamp.draw.rectangle((690, 220, 1090, 360), outline=0, width=9)
    red = ImageOps.colorize(stamp.image.rotate(12, fillcolor=255), "#d03040", "white")
    blue = paper()
    blue.type(1300, 490, "318")
    page = read(
        ImageChops.multiply(
            ImageChops.multiply(sheet.convert("RGB"), red), ImageOps.colorize(blue.image, "blue", "white")
        )
    )
    assert rows_of(page) == [*LINES[:-1], LINES[-1] + " 318"]
    assert "46.28" in poor(page)


def test_print_that_cannot_be_read_is_a_loss(sheet, read):
    blotted = sheet.copy()
    slanted = sheet.crop((180, 80, 1250, 510)).resize((800, 320)).rotate(40, expand=True, fillcolor=255)
    page = ImageOps.expand(blotted, (0, 0, 0, 1000), 255)
    page.paste(slanted, (300, 650))
    assert [remark.is_loss for remark in read(page).remarks] == [True]


def test_photograph_at_a_slant(sheet, saved, rows_of):
    leaf = np.asarray(ImageOps.expand(sheet, (200, 100, 200, 1700), 255).point(lambda shade: shade * 0.8))
    corners = np.float32([(0, 0), (1900, 0), (1900, 2400), (0, 2400)])
    seen = cv2.getPerspectiveTransform(corners, np.float32([(230, 150), (1260, 90), (1440, 1880), (70, 1800)]))
    path = saved(Image.fromarray(cv2.warpPerspective(leaf, seen, (1500, 2000), borderValue=60)), "a.jpg", dpi=(72, 72))
    page = read_page(path, 1)
    assert (rows_of(page), read_again(path, page, "187.5")) == (LINES, "187.5")
    (word,) = [word for word in page.words if word.text == "187.5"]
    place = cv2.perspectiveTransform(np.float32([[(1062, 305)]]), seen)[0, 0] / (1500, 2000)
    assert (word.box.x, word.box.y) == pytest.approx(place, abs=0.005)


@pytest.mark.parametrize("dpi", [1100, 2400, 100])
def test_a_false_resolution(sheet, read, rows_of, dpi):
    assert rows_of(read(sheet, dpi=(dpi, dpi))) == LINES


def test_a_fax_that_states_no_resolution(paper, tmp_path, rows_of):
    page = paper((2550, 3300)).table(ROWS, face="DejaVuSans").image.resize((1728, 1078), Image.Resampling.BOX)
    page.point(lambda shade: 255 * (shade > 150)).convert("1").save(tmp_path / "fax.png")
    read = read_page(tmp_path / "fax.png", 1)
    assert rows_of(read) == LINES
    assert poor(read) == {figure for row in ROWS for figure in row[1:]}


def test_facing_pages_are_read_one_after_the_other(sheet, paper, table, clean, saved, rows_of):
    spread = Image.new("L", (3000, 2000), 255)
    spread.paste(paper().table(table, top=130).image.rotate(1.5, fillcolor=255), (0, 200))
    spread.paste(sheet, (1500, 200))
    ImageDraw.Draw(spread).line((1500, 0, 1500, 2000), 0, 9)
    page = read_page(path := saved(spread), 1)
    assert (rows_of(page), read_again(path, page, "61.37")) == ([*clean, *LINES], "61.37")


def test_a_wide_table_is_not_two_pages(paper, read, rows_of):
    wide = paper((3000, 2000))
    for row, (label, *figures) in enumerate(ROWS):
        wide.type(200, 300 + 90 * row, label), wide.type(2000, 300 + 90 * row, "     ".join(figures))
    assert rows_of(read(wide.image)) == LINES


@pytest.mark.parametrize("turn", [90, 270])
def test_a_sideways_table_under_an_upright_heading(sheet, paper, saved, rows_of, turn):
    heading = ["Particulate test at the quarry", "Results are shown below", "Samples were weighed twice"] * 2
    page = paper((1300, 2100))
    for row, line in enumerate(heading):
        page.type(150, 120 + 70 * row, line)
    page.image.paste(sheet.rotate(turn, expand=True), (300, 580))
    read = read_page(path := saved(page.image), 1)
    assert (rows_of(read), read_again(path, read, "203.0")) == ([*heading, *LINES], "203.0")


def test_lines_set_so_close_that_their_stems_meet(paper, read, rows_of):
    sheet, labels = paper(), ["Particulate catch", "Particulate rate", "Particulate limit", "Production rate"] * 2
    for row, label in enumerate(labels):
        sheet.type(200, 150 + 35 * row, label, face="DejaVuSerif")
    assert rows_of(read(sheet.image)) == labels


def test_figures_that_stand_on_rules_keep_their_points_and_are_poor(paper, read, rows_of):
    sheet = paper().table(ROWS, top=130, face="DejaVuSerif")
    for row in range(len(ROWS)):
        sheet.draw.rectangle((150, 127 + 90 * row, 1350, 131 + 90 * row), 0)
    page = read(sheet.image)
    assert [row.split()[-2:] for row in rows_of(page)] == [list(row[1:]) for row in ROWS]
    assert {"29.64", "276"} <= poor(page)


def test_a_lost_point_is_restored_with_doubt(paper, read):
    sheet = paper().table(ROWS, top=130, face="DejaVuSerif")
    sheet.draw.rectangle((855, 298, 865, 314), 255)
    (word,) = [word for word in read(sheet.image).words if word.text == "46.28"]
    assert (word.poor_print, word.confidence < 0.9) == (True, True)


def test_a_seven_without_its_bar_is_not_a_sure_one(paper, read):
    sheet = paper().table([("Catch", f"7{n}.17", f"1{n}.71") for n in range(2, 7)], top=130)
    sheet.draw.rectangle((798, 95, 817, 105), 255)
    (word,) = [word for word in read(sheet.image).words if word.flat.y < 0.45 and 2.6 < word.flat.x < 3.2]
    assert word.poor_print
    assert "72.17" in {word.text, *(rival.text for rival in word.rivals)}


def test_marks_after_a_number_are_not_digits(paper, read, rows_of):
    sheet = paper()
    for row, (number, mark) in enumerate([("100.7", "2"), ("46.35", "b"), ("1.2 x 10", "-3")]):
        end = sheet.type(200, 150 + 120 * row, number, face="DejaVuSans")
        sheet.type(end + 2, 133 + 120 * row, mark, face="DejaVuSans", size=28)
    assert rows_of(read(sheet.image)) == ["100.7 ^2", "46.35 ^b", "1.2 x 10^-3"]


def test_results_of_any_pollutant(paper, read, rows_of):
    rows = [
        ("Benzo(a)pyrene, µg", "4.12E-03", "<0.006"),
        ("SO2 at 7% O2", "[0.276]", "ND"),
        ("NOx as NO2, HCl", "[0.525]", "(18.4)"),
        ("Cobalt (Co), CO", "[0.103]", "98.6%"),
    ]
    sheet = paper().table(rows, top=130)
    sheet.type(200, 490, "=" * 45)
    assert rows_of(read(sheet.image)) == [" ".join(row) for row in rows]


def test_typed_bars_are_not_ones(paper, read, rows_of):
    sheet = paper()
    for row, (label, *figures) in enumerate(ROWS):
        sheet.type(150, 130 + 52 * row, f"| {label:24}| {figures[0]:7}| {figures[1]:7}|")
    assert rows_of(read(sheet.image)) == LINES


@pytest.mark.parametrize("cut", [(200, 98, 1250, 492), (780, 80, 1250, 510)], ids=["no margins", "a small cutting"])
def test_a_cutting_is_neither_a_photograph_nor_a_shrunken_page(sheet, read, rows_of, cut):
    assert [row.split()[-2:] for row in rows_of(read(sheet.crop(cut)))] == [list(row[1:]) for row in ROWS]


def test_blurred_heavy_type_is_neither_shading_nor_the_back_of_the_sheet(paper, read, rows_of):
    sheet = paper()
    for row, (label, *_) in enumerate(ROWS):
        sheet.type(200, 150 + 48 * row, label, face="DejaVuSerif-Bold")
    page = read(sheet.image.filter(ImageFilter.GaussianBlur(2.4)))
    assert [row.lower() for row in rows_of(page)] == [label.lower() for label, *_ in ROWS]


@pytest.mark.parametrize("dpi", [300, 90])
def test_two_readers_verify_nothing_that_is_badly_seen(paper, saved, dpi):
    rows = [("", "Run 1", "Run 2"), ("Stack temperature, F", "284", "296"), ("Production rate, ton/hr", "352", "348")]
    path = saved(ImageOps.scale(paper().table(rows).image, dpi / 300), dpi=(dpi + 10, dpi + 10))
    pages = [read_page(path, 1)]
    values = check(extract(pages, load_layouts([]), path.name), (), rereader(path, pages)).values
    statuses = {value.status for value in values if value.key.quantity == "stack_temp" and value.figure}
    assert statuses
    assert ("verified" in statuses) == (dpi == 300 and tesseract.available())


def test_a_gap_among_the_decimals_does_not_make_two_numbers(paper, read, rows_of):
    sheet = paper()
    for x, text in ((200, "0.0247"), (500, "0.0239"), (800, "0.02 12"), (1100, "0.0226")):
        sheet.type(x, 200, text, face="DejaVuSerif")
    assert rows_of(read(sheet.image)) == ["0.0247 0.0239 0.0212 0.0226"]


def test_a_heavy_decimal_point_is_no_piece_of_a_broken_digit(paper, read):
    sheet = paper().table([("Meter volume", "47.118", "45.203")])
    sheet.draw.ellipse((858, 191, 867, 200), 0)
    assert {word.text: word.poor_print for word in read(sheet.image).words}["47.118"] is False
