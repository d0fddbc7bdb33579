"""A worn name, mark or cue must not put right figures under a wrong run, source or meaning."""

from dataclasses import replace

import pytest
from extract.reading import extraction, found, runs, unexplained

from flueprint.model.words import Box
from flueprint.pages.text import text_page
from flueprint.tables.lines import page_lines

FORM = """
{mark}
Sampling time, min          = 60
Barometric pressure, in Hg  = 29.{n}1
Meter volume, ft3           = 4{n}.902
Meter temperature, F        = 7{n}
Stack temperature, F        = 28{n}
Moisture, %                 = 1{n}.2
Particulate catch, mg       = 7{n}.5
"""


def forms(*marks, title=""):
    return title + "".join(FORM.format(mark=mark, n=n) for n, mark in enumerate(marks, 1))


def table(title, code, *rows):
    lines = [("Test No.", *(f"{code}-{run}" for run in (1, 2, 3))), *rows]
    return f"{title}\n" + "".join(f"{label:36}{''.join(f'{c:>10}' for c in cells)}\n" for label, *cells in lines)


@pytest.mark.parametrize("head", ["R-.2", "R.-2", "R~Z", "F"])
def test_a_garbled_head_between_two_runs_is_the_run_between(head):
    text = f"Run                      R-1    {head:>6}       R-3      Avg.\n"
    text += "Stack temperature, F     288       292       293       291"
    assert found(text, as_scan=True) == {"stack_temp": {"R-1": 288, "R-2": 292, "R-3": 293, "average": 291}}


@pytest.mark.parametrize("mark", ["*** RUN 3 ***", "* RUN 3 **X", "*** RUN 3***", "** RUN 3 XX"])
def test_a_run_is_named_between_worn_asterisks(mark):
    assert found(forms("*** RUN 1 ***", "*** RUN 2 ***", mark), as_scan=True)["stack_temp"] == runs(281, 282, 283)


def test_a_form_whose_run_is_lost_is_not_given_to_the_run_above():
    text = forms("RUN 1", "RUN 2", "* The third sheet follows here")
    assert [(name, read) for name, read in found(text).items() if "stack_temp" in name] == [
        ("stack_temp", runs(281, 282))
    ]
    assert "283" in unexplained(text)


@pytest.mark.parametrize("title", ["{} CONDITION", "Quarry, {} stone"])
def test_a_later_table_goes_with_the_runs_of_its_code(title):
    dry, wet, rate = title.format("DRY"), title.format("WET"), "Particulate emission rate, lb/hr"
    measured = [("Stack temperature, F", 77, 84, 76), ("Moisture, %", 1.6, 1.4, 1.5), ("Meter volume, ft3", 84, 83, 90)]
    results = table(dry, "D", (rate, 2.84, 3.24, 3.02)) + "\n" + table(wet, "W", (rate, 0.73, 0.65, 0.8))
    read = found(results, table(f"Wet impinger data\n{dry}", "D", *measured))
    assert [name.split()[0] for name in read if "stack_temp" in name] == ["dry"]


@pytest.mark.parametrize("word", ["allowable", "ailowable", "a1lowable", "permltted"])
def test_a_limit_is_one_though_its_word_is_worn(word):
    read = found(f"Particulate averaged 11.0 lb/hr. The {word} particulate emission rate is 18.0 lb/hr.", as_scan=True)
    assert read == {"emission_rate filterable": {"average": 11}, "emission_rate_limit": {"": 18}}


def test_a_heading_is_no_part_of_a_paragraph_that_lost_its_full_stop():
    part = "{} dump filter\n\nRun    PM, lb/hr\n1          {}\n2          {}\n\n"
    prose = (
        "The filters on both of the dumps were sampled while wheat was handled and the\nresults are given as dry\n\n"
    )
    read = found(prose + part.format("Truck", 0.96, 0.82) + part.format("Rail", 0.41, 0.37))
    assert read["truck emission_rate filterable"] == runs(0.96, 0.82)


def test_a_summary_of_field_data_is_no_unread_sheet_but_one_runs_form_is():
    def gaps(*marks):
        return [gap.page for gap in extraction(forms(*marks, title="FIELD DATA SHEET") + "Port A\n" * 4).gaps]

    assert (gaps("RUN 1", "RUN 2", "RUN 3"), gaps("RUN 1")) == ([], [1])


@pytest.mark.parametrize("stray", ["                         - 7 -", "                           7"])
def test_a_stray_number_under_a_table_does_not_move_its_runs_along(stray):
    rows = [("Stack temperature", 411, 400, 416, "deg F"), ("Moisture", 6.0, 5.9, 5.7, "%")]
    rows += [("Velocity", 41.62, 42.46, 40.39, "ft/sec"), ("Stack pressure", 28.95, 28.96, 28.93, "in. Hg")]
    lines = [("", "Run 1", "Run 2", "Run 3", "Units"), *rows]
    text = "".join(f"{label:30}{a:>11}{b:>11}{c:>11}   {unit}\n" for label, a, b, c, unit in lines)
    assert found(f"Table 4\n{text}\n{stray}")["stack_temp"] == runs(411, 400, 416)


def test_a_typed_bar_above_its_line_is_no_digit_of_a_run():
    page = text_page(1, ["        Run 11   Run 2", "", "Flow    29.31    29.41", "Heat    818      815"])
    page = replace(page, source="scan", rules=(Box(1.38, 0.3, 1.4, 0.8), Box(2.28, 0.3, 2.3, 0.8)))
    assert [line.text for line in page_lines(page)][:2] == ["Run 1 Run 2", "Flow 29.31 29.41"]


@pytest.mark.parametrize(
    ("heads", "read"),
    [
        (("6", ".7", "8", "9", "10"), {"6": 261, "7": 262, "8": 263, "9": 264, "10": 265}),
        (("6", "", "5", "9", "10"), {"6": 261, "9": 264, "10": 265}),
    ],
)
def test_a_speck_or_a_misread_number_among_the_heads_spoils_only_its_own_column(heads, read):
    lines = [("Run number", *heads), ("Stack temperature, F", 261, 262, 263, 264, 265)]
    text = "".join(f"{label:24}{''.join(f'{cell:>9}' for cell in cells)}\n" for label, *cells in lines)
    assert found(text, as_scan=True)["stack_temp"] == read


def test_the_end_of_a_sentence_whose_start_is_lost_states_no_result():
    results = table("Table 1", "A", ("Particulate, gr/dscf", 0.0212, 0.0187, 0.024))
    read = found(results, "category is 0.04 gr/dscf. The exhaust of the drum is led to a collector with many bags.")
    assert "average" not in read["concentration filterable"]


def test_an_inlet_is_one_with_a_small_l_for_its_capital():
    rate = "Particulate emission rate, lb/hr"
    read = extraction(table("lnlet", "A", (rate, 410, 435, 420)), table("Outlet", "B", (rate, 2.1, 2.4, 2.2)))
    assert read.locations == {"inlet": "inlet", "outlet": "outlet"}
