"""Tesseract, alone and as a witness, and reading a place again."""

import pytest

from flueprint.errors import UsageError
from flueprint.model.readings import Spot
from flueprint.model.words import Box
from flueprint.ocr import ppocr, tesseract, tesseract_program
from flueprint.ocr.reader import read_page, study_page
from flueprint.ocr.reread import Rereader, rereader
from flueprint.ocr.typeface import Typeface
from flueprint.pages.packing import packed

needs_tesseract = pytest.mark.skipif(not tesseract.available(), reason="Tesseract is not installed")


@pytest.fixture
def path(paper, saved):
    return saved(paper().table().image.rotate(93, expand=True, fillcolor=255))


def ask(path, texts, effort, engine="cascade"):
    page = read_page(path, 1, engine=engine)
    boxes = {word.text: word.box for word in page.words}
    return rereader(path, [page], engine)([Spot(1, boxes[text]) for text in texts], effort)


@needs_tesseract
def test_tesseract_alone(path, rows_of, clean, monkeypatch):
    monkeypatch.delattr(ppocr, "load_model")
    page = read_page(path, 1, engine="tesseract")
    assert (rows_of(page), page.rotation) == (clean, 90)
    assert {word.engine for word in page.words} == {"tesseract"}
    spots, reread = [Spot(1, page.words[0].box)], rereader(path, [page], "tesseract")
    assert reread(spots, "second") == [()]
    assert {rival.engine for rival in reread(spots, "hard")[0]} == {"tesseract"}


@needs_tesseract
def test_second_reading_answers_each_spot_in_order(path):
    texts = ["31,570", "61.37", "-0.62", "61.37", "velocity"]
    assert [[rival[:2] for rival in rivals] for rivals in ask(path, texts, "second")] == [
        [(text, "tesseract")] for text in texts
    ]


def test_without_tesseract(path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert ask(path, ["61.37"], "second") == [()]
    (rivals,) = ask(path, [".2485"], "hard")
    assert rivals[0][:2] == (".2485", "ppocr")
    assert rivals[0].confidence > 0.5
    with pytest.raises(UsageError, match="not installed"):
        read_page(path, 1, engine="tesseract")


def test_blank_paper_and_unknown_pages_have_no_readings(path):
    blank = Box(0.02, 0.02, 0.1, 0.06)
    assert rereader(path, [read_page(path, 1)])([Spot(1, blank), Spot(7, blank)], "hard") == [(), ()]


@pytest.mark.parametrize("script", ["exit 1", "echo no language >&2; kill -SEGV $$", "exec sleep 30"])
def test_a_broken_tesseract_leaves_one_reader(path, tmp_path, monkeypatch, caplog, script):
    program = tmp_path / "tesseract"
    program.write_text(f'#!/bin/sh\n[ "$1" = --version ] && echo tesseract 5.3.0 && exit\n{script}\n')
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:/bin")
    monkeypatch.setattr(tesseract_program, "TIMEOUT_SECONDS", 0.3)
    (rivals,) = ask(path, [".2485"], "hard")
    assert (rivals[0][:2], "one reader" in caplog.text) == ((".2485", "ppocr"), True)


def test_print_that_was_handed_on_reads_as_the_file_does_and_needs_no_file(path):
    page, _, scans = study_page(path, 1, Typeface(), engine="cascade", thorough=False)
    spots = [Spot(1, word.box) for word in page.words]
    from_the_file = rereader(path, [page])(spots, "hard")
    path.unlink()
    assert Rereader(path, "cascade").take([page], {1: packed(scans)})(spots, "hard") == from_the_file


@needs_tesseract
def test_a_tesseract_that_is_kept_running_reads_as_a_new_one_and_is_replaced_if_it_dies(path, monkeypatch):
    questions = (["61.37", "-0.62"], [".2485"], ["58.04"])
    by_new_ones = [ask(path, texts, "second") for texts in questions]
    kept = tesseract_program.Tesseract()
    kept.may_keep_running = True
    monkeypatch.setattr(tesseract, "TESSERACT", kept)
    answers = [ask(path, texts, "second") for texts in questions[:2]]
    (program,) = kept._idle
    program.process.kill()
    program.process.wait()
    answers.append(ask(path, questions[2], "second"))
    kept._idle.pop().close()
    assert answers == by_new_ones
