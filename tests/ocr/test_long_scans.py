"""A long scan: all of its prose counts, and the shortcuts taken on it change nothing."""

import textwrap
from random import Random

import pytest

from flueprint.ingest import report as reading
from flueprint.ingest.options import Options
from flueprint.ingest.run import ingest
from flueprint.store.workspace import Workspace

TABLE = """\
SUMMARY OF PARTICULATE TEST RESULTS

                            Run 1     Run 2     Run 3
Stack temperature, deg F    251       248       255
Flow rate, dscfm            21,400    21,900    21,150
Concentration, gr/dscf      0.0212    0.0187    0.0240
Emission rate, lb/hr        3.89      3.51      4.35
"""
SENTENCES = (
    "The crew reached the quarry before dawn and hauled the train up the ladder.",
    "Wind from the river made the platform cold, although nobody minded.",
    "After each traverse the glassware was carried down and sealed.",
    "A chemist dried every filter until its weight had settled.",
    "Nothing unusual happened to the burner or to the fans all day long.",
)
TOLD = {
    11: "During the test the production rate was 187 tons per hour.",
    16: "Run 2 was voided because the probe broke.",
    18: "Emissions from the dryer are controlled by a venturi scrubber.",
}


@pytest.fixture(scope="module")
def long_scan(paper, tmp_path_factory):
    def lines_of(number):
        sentences = Random(number).sample(SENTENCES, len(SENTENCES))
        sentences.insert(2, TOLD.get(number, ""))
        return TABLE.splitlines() if number == 3 else textwrap.wrap(" ".join(filter(None, sentences)), 62)

    images = []
    for number in range(1, 19):
        sheet = paper((2100, 900))
        for row, line in enumerate(lines_of(number)):
            sheet.type(200, 150 + 64 * row, line)
        images.append(sheet.image.rotate(0.4, fillcolor=255).point(lambda shade: 255 * (shade > 128), "1"))
    path = tmp_path_factory.mktemp("long") / "long.pdf"
    images[0].save(path, save_all=True, append_images=images[1:], resolution=300)
    return path


def stored(workspace):
    (report,) = workspace.reports()
    return workspace.packed_pages(report.sha256), workspace.rereads(report.sha256), report.checked


@pytest.fixture(scope="module")
def by_two_workers(long_scan, tmp_path_factory):
    early, analyse = [], reading.ReportReader._analyse

    def noting(*arguments, is_early=False):
        early.append(is_early)
        return analyse(*arguments, is_early=is_early)

    with pytest.MonkeyPatch.context() as patch, Workspace.open(tmp_path_factory.mktemp("ws"), create=True) as workspace:
        patch.setattr(reading.ReportReader, "_analyse", noting)
        ingest([long_scan], workspace, Options(jobs=2))
        assert early == [True, False]
        return stored(workspace)


def test_what_is_told_only_in_late_prose_is_found(by_two_workers):
    *_, checked = by_two_workers
    assert {value.value for value in checked.values if value.key.quantity == "production_rate"} == {187}
    assert [run.run for run in checked.runs if not run.included] == ["2"]
    assert checked.facts["control"] == "venturi scrubber"


def test_one_worker_that_was_broken_off_gives_the_same_as_two(long_scan, by_two_workers, tmp_path, monkeypatch):
    save = Workspace.save_page

    def save_up_to_ten(workspace, sha256, page, *arguments, **options):
        if page.number > 10:
            raise KeyboardInterrupt
        save(workspace, sha256, page, *arguments, **options)

    with Workspace.open(tmp_path, create=True) as workspace:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(Workspace, "save_page", save_up_to_ten)
            ingest([long_scan], workspace, Options(in_process=True))
        assert 0 < ingest([long_scan], workspace, Options(in_process=True)).pages_read < 18
        assert stored(workspace) == by_two_workers
