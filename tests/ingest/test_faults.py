"""However an ingest is broken off, the same command resumes it and ends where an unbroken one does."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import psutil
import pytest
from ingest.standins import PROSE, start_command, until, write_report

from flueprint.ingest.options import Options
from flueprint.ingest.processes import Processes
from flueprint.ingest.report import analysis_seconds
from flueprint.ingest.run import ingest
from flueprint.ingest.worker import Task
from flueprint.ocr.tesseract_program import TIMEOUT_SECONDS
from flueprint.store.workspace import Workspace

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def hung_processes(reader, page):
    """The worker that hangs on the page, and the child that it waits for."""
    call = until(lambda: next((call for call in reader.calls() if call["page"] == page), None))
    worker = psutil.Process(call["pid"])
    return [worker, *until(worker.children)]


def test_each_time_limit_lies_well_within_the_next():
    """Or a hung Tesseract would cost its whole page or report, and not just the second reading."""
    assert 2 * TIMEOUT_SECONDS < Options().page_seconds < analysis_seconds(1, Options())


def test_a_worker_that_dies_once_costs_nothing(eight_pages, unbroken, workspace, reader):
    summary = ingest([eight_pages], workspace, Options(jobs=2, reader=replace(reader, faults={2: ["crash"]})))
    assert (summary.failed, list(workspace.reports())) == ((), unbroken)


def test_a_worker_that_was_killed_while_idle_is_not_given_a_task():
    with closing(Processes()) as processes:
        idle = psutil.Process(processes.run(Task(os.getpid, (), 60)))
        idle.kill()
        until(lambda: is_gone(idle) and (not idle.is_running() or idle.num_threads() == 1))
        assert processes.run(Task(os.getpid, (), 60)) != idle.pid


def test_a_hung_worker_is_ended_with_its_children(eight_pages, unbroken, workspace, reader):
    options = Options(jobs=1, page_seconds=6, reader=replace(reader, faults={2: ["hang"]}))
    with ThreadPoolExecutor(1) as watcher:
        hung = watcher.submit(hung_processes, reader, 2)
        ingest([eight_pages], workspace, options)
    assert list(workspace.reports()) == unbroken
    assert until(lambda: all(map(is_gone, hung.result())))


@pytest.mark.parametrize(
    ("faults", "cause"), [(["crash", "crash"], "the reader crashed"), (["raise"], "ValueError: the stand-in stumbled")]
)
def test_a_failed_page_is_a_finding_and_is_tried_again(eight_pages, unbroken, workspace, reader, faults, cause):
    options = Options(jobs=1, reader=replace(reader, faults={5: faults}))
    (outcome,) = ingest([eight_pages], workspace, options).outcomes
    page = workspace.page(outcome.sha256, 5)
    assert (page.coverage, page.error, workspace.overview(outcome.sha256).failed_pages) == ("failed", cause, 1)
    findings = workspace.report(outcome.sha256).checked.findings
    assert [(found.kind, found.state) for found in findings if found.page == 5] == [("unreadable", "open")]
    assert ingest([eight_pages], workspace, replace(options, in_process=True)).pages_read == 1
    assert list(workspace.reports()) == unbroken


def test_a_file_of_which_no_page_can_be_read_has_failed(tmp_path, workspace, quick, reader):
    options = replace(quick, reader=replace(reader, faults={1: ["raise"], 2: ["raise"]}))
    (failure,) = ingest([write_report(tmp_path / "a.txt")], workspace, options).failed
    assert failure.cause == "no page could be read (ValueError: the stand-in stumbled)"
    assert (workspace.overviews(), len(workspace.failures())) == ([], 1)
    assert not ingest([tmp_path / "a.txt"], workspace, options).failed
    assert workspace.failures() == []


def test_the_caller_can_stop_an_ingest_by_raising(eight_pages, workspace, reader):
    hung = []

    def stop_when_hung(progress):
        if progress.pages_done == 2:
            hung.extend(hung_processes(reader, 3))
            raise TimeoutError

    with pytest.raises(TimeoutError):
        ingest([eight_pages], workspace, Options(jobs=1, reader=replace(reader, faults={3: ["hang"]})), stop_when_hung)
    assert until(lambda: all(map(is_gone, hung)))
    assert workspace.coverage(workspace.unfinished()[0].sha256, "cascade") == {1: "full", 2: "full"}


@posix
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_signal_leaves_no_worker_and_loses_no_page(eight_pages, unbroken, workspace, reader, quick, name, status):
    arguments = ("ingest", eight_pages, "--workspace", workspace.path, "--jobs", 2)
    command = start_command(replace(reader, faults={6: ["hang"]}), *arguments)
    hung_processes(reader, 6)
    until(lambda: len(workspace.coverage(workspace.unfinished()[0].sha256, "cascade")) == 7)
    family = psutil.Process(command.pid).children(recursive=True)
    command.send_signal(getattr(signal, name))
    _, errors = command.communicate(timeout=60)
    assert command.returncode == status
    assert "Traceback" not in errors
    assert until(lambda: all(map(is_gone, family)))
    assert ingest([eight_pages], workspace, quick).pages_read == 1
    assert list(workspace.reports()) == unbroken


@posix
@pytest.mark.parametrize("full_at", ["the copy", "the database"])
def test_a_full_disk_gets_one_line_and_loses_nothing(tmp_path, workspace, reader, quick, full_at):
    import resource

    padding = " \n" * 150_000 * (full_at == "the copy")
    report = write_report(tmp_path / "long.txt", prose=[PROSE] * 20 + [PROSE + padding])
    command = start_command(
        reader,
        *("ingest", report, "--workspace", workspace.path, "--jobs", 1),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (280_000, 280_000)),  # writes fail past this
    )
    _, errors = command.communicate(timeout=120)
    assert (command.returncode, errors.count("error: "), errors.count("Traceback")) == (1, 1, 0)
    assert "the disk is full" in errors
    resumed = ingest([report], workspace, quick)
    assert resumed.pages_read == 23 if full_at == "the copy" else 0 < resumed.pages_read < 23
    with Workspace.open(tmp_path / "other", create=True) as other:
        ingest([report], other, quick)
        assert list(workspace.reports()) == list(other.reports())
    assert len(list(workspace.sources_folder.iterdir())) == 1


def test_a_second_ingest_waits_its_turn_and_finds_the_work_done(eight_pages, unbroken, workspace, reader, quick):
    arguments = ("ingest", eight_pages, "--workspace", workspace.path, "--jobs", 1)
    first = start_command(replace(reader, faults={4: ["hang"]}), *arguments)
    _, sleeper = hung_processes(reader, 4)

    def release_the_first(progress):
        if progress.stage == "waiting" and not is_gone(sleeper):
            sleeper.kill()

    (outcome,) = ingest([eight_pages], workspace, quick, release_the_first).outcomes
    first.communicate(timeout=60)
    assert (first.returncode, outcome.state, reader.pages()) == (0, "unchanged", [*range(1, 9)])
    assert list(workspace.reports()) == unbroken
