import pytest
from extract.reading import found, runs


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("While we sampled, the plant produced 240 tons per hour.", {"production_rate": {"average": 240}}),
        ("Emissions of nitrogen oxides averaged 14.2 lb/hr.", {"emission_rate NOX": {"average": 14.2}}),
        ("The average PM10 emission rate was 1.2 lb/hr.", {"emission_rate PM10-FIL": {"average": 1.2}}),
        ("Acrolein emissions averaged 0.3 lb/hr during the test.", {"emission_rate 107028": {"average": 0.3}}),
        (
            "The particulate concentration was 0.05 gr/dscf at 12% CO2.",
            {"concentration_corrected filterable 12% CO2": {"average": 0.05}},
        ),
        ("Production was 183 tph for Test 1, 180 tph for Test 2.", {"production_rate": runs(183, 180)}),
        ("Rated at 350 tph, the plant averaged 260 tph during the test.", {"production_rate": {"average": 260}}),
        (
            "Particulate emissions averaged 0.021 gr/dscf (4.10 lb/hr), and the limit is 0.04 gr/dscf.",
            {
                "concentration filterable": {"average": 0.021},
                "emission_rate filterable": {"average": 4.1},
                "concentration_limit": {"": 0.04},
            },
        ),
        (
            "The front half catch was 2.10 lb/hr. With the back half the rate was 2.90 lb/hr.",
            {"emission_rate filterable": {"average": 2.1}, "emission_rate total": {"average": 2.9}},
        ),
        (
            "Particulate rates for the three runs were 2.1, 2.4 and 2.2 pounds per hour.",
            {"emission_rate filterable": runs(2.1, 2.4, 2.2)},
        ),
        (
            "The isokinetic rates were 98.1%, 99.0% and 104.2% for the three runs.",
            {"isokinetic": runs(98.1, 99, 104.2)},
        ),
        (
            "T h e  d u s t  l o a d i n g  was 0.013 g r a i n s  p e r\ndry s tandard  cubic  f o o t  of  g a s .",
            {"concentration filterable": {"average": 0.013}},
        ),
    ],
)
def test_results_in_prose(text, expected):
    assert found(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "The plant is rated at 400 tons per hour.",
        "This is a 300 ton per hour drum mixer that was built in 1979.",
        "Production is normally about 300 tons per hour.",
        "The unit was last tested in 1981. The result of that test was 0.031 gr/dscf at 300 tons per hour.",
        "Our test of last year, before the new bags were put in, gave 41.7 pounds per hour.",
        "The plant operated at 277,281 and 279 tons per hour during Runs 1, 2 and 3.",
        "The dryer was built to handle 350 tons per hour.",
        "Particulate emissions ranged from 2.1 to 2.9 lb/hr in the three runs.",
        "A run is acceptable when the isokinetic rate is between 90 and 110 percent.",
        "The aggregate had a moisture content of 5 percent on that day.",
    ],
)
def test_prose_that_gives_no_result(text):
    assert not found(text)


def test_a_paragraph_goes_on_with_the_run_that_it_named():
    text = """
        In Run 1 the flow was 32,000 dscfm. Particulate emissions were 0.0333 gr/dscf.

        Soot was blown during Run 2. Flow was 33,000 dscfm and particulate was 0.0432 gr/dscf.
    """
    assert found(text) == {"flow_dry_std": runs(32000, 33000), "concentration filterable": runs(0.0333, 0.0432)}


def test_the_next_clause_does_not_name_the_last_number():
    read = found("The back half added an average of 5.00 lb/hr, bringing total particulate to 39.0 lb/hr.")
    assert read == {"emission_rate condensable": {"average": 5}, "emission_rate total": {"average": 39}}


def test_an_ordinal_repeats_the_quantity_before_it():
    text = "The first run was 100.5 percent isokinetic, the second 100.3 percent and the third 96.2 percent."
    assert found(text) == {"isokinetic": runs(100.5, 100.3, 96.2)}


@pytest.mark.parametrize(
    "told",
    [
        "The logs put the output at 18.2 tons per hour during Run 1 and 19.1 tons per hour during Run 2.",
        "Granules went to storage at 18.2 tons per hour in Test 1 and at 19.1 in Test 2.",
        "The tally shows a melt rate of 18.2 tons per hour for Run 1. It was 19.1 tons per hour for Run 2.",
    ],
)
def test_tons_an_hour_in_a_named_run_are_its_production(told):
    results = "Run                  1      2\nParticulate, lb/hr   4.10   4.35"
    assert found(results, told)["production_rate"] == {"1": 18.2, "2": 19.1}


def test_a_rate_in_prose_is_of_the_source_that_it_names():
    part = "Table {}. {} exhaust\nRun                  1      2\nParticulate, lb/hr   {}   {}"
    told = "The receiving pit took in 310 tons per hour. The cleaner was fed at 145 tons per hour during the test."
    read = found(part.format(1, "Receiving pit", "4.10", "4.35"), part.format(2, "Cleaner", "1.20", "1.45"), told)
    rates = {name.split()[0]: values for name, values in read.items() if name.endswith("production_rate")}
    assert rates == {"receiving": {"": 310}, "cleaner": {"": 145}}


@pytest.mark.parametrize(
    "told",
    ["The plan has a particulate ceiling of 17 lb/hr.", "It must show that its particulate does not exceed 17 lb/hr."],
)
def test_other_words_for_a_limit(told):
    assert found(told) == {"emission_rate_limit": {"": 17}}


def test_a_round_stack_measures_its_diameter():
    told = "At the sampling plane the stack measures 42 inches{}."
    assert (found(told.format("")), found(told.format(" by 30 inches"))) == ({"stack_diameter": {"average": 42}}, {})


def test_the_rinse_of_the_probe_is_not_what_the_next_sentence_limits():
    told = "The probe was rinsed three times with acetone. The federal standard for this source is 0.04 gr/dscf."
    read = found("Run                    1        2\nParticulate, gr/dscf   0.0212   0.0187", told)
    assert [name for name in read if "limit" in name] == ["concentration_limit"]
