import os
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from ingest.standins import until
from PIL import Image

from flueprint.errors import UsageError
from flueprint.ingest.options import Options
from flueprint.ingest.run import ingest
from flueprint.ingest.single import read_report
from flueprint.pages.document import render_page
from flueprint.resources import resource_folder

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("dask")


@pytest.fixture(scope="module")
def cluster(scratch):
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(scratch),
    ) as local:
        yield local


def test_a_worker_killed_midway_costs_nothing(cluster, scratch, eight_pages, unbroken, workspace, reader):
    def kill_the_worker_on_page_4():
        call = until(lambda: next((call for call in reader.calls() if call["page"] == 4), None))
        parents = psutil.Process(call["pid"]).parents()
        next(parent for parent in parents if parent.pid in {nanny.pid for nanny in cluster.workers.values()}).kill()

    options = Options(scheduler=cluster.scheduler_address, reader=replace(reader, faults={4: ["hang"]}))
    with ThreadPoolExecutor(1) as killer:
        killed = killer.submit(kill_the_worker_on_page_4)
        summary = ingest([eight_pages], workspace, options)
    killed.result()
    assert (summary.failed, list(workspace.reports())) == ((), unbroken)
    assert reader.pages().count(4) == 2
    assert not any(Path(call["path"]).is_relative_to(workspace.path) for call in reader.calls())  # no shared disk
    assert until(lambda: not cluster.scheduler.tasks)  # and the cluster is left holding nothing


def test_a_page_that_crashes_its_reader_does_not_take_the_cluster_down(cluster, eight_pages, workspace, reader):
    options = Options(scheduler=cluster.scheduler_address, reader=replace(reader, faults={5: ["crash", "crash"]}))
    (outcome,) = ingest([eight_pages], workspace, options).outcomes
    assert workspace.page(outcome.sha256, 5).error == "the reader crashed"
    assert workspace.overview(outcome.sha256).failed_pages == 1


def test_a_scan_gives_what_it_gives_on_one_machine(cluster, workspace, tmp_path):
    scan = tmp_path / "summary.png"
    Image.fromarray(render_page(resource_folder("samples") / "drum-plant-1988.pdf", 1, 300)).save(scan, dpi=(300, 300))
    (outcome,) = ingest([scan], workspace, Options(scheduler=cluster.scheduler_address)).outcomes
    assert workspace.report(outcome.sha256).checked.values
    assert workspace.report(outcome.sha256) == read_report(scan, Options(jobs=1))


def test_a_worker_without_tesseract_is_named_and_its_report_is_not_taken_for_finished(cluster, workspace, tmp_path):
    def set_path(path):
        os.environ["PATH"] = path

    Image.new("L", (850, 1100), 255).save(tmp_path / "blank.png", dpi=(100, 100))
    with distributed.Client(cluster) as client:
        client.run(set_path, str(tmp_path))
        try:
            summary = ingest([tmp_path / "blank.png"], workspace, Options(scheduler=cluster.scheduler_address))
        finally:
            client.run(set_path, os.environ["PATH"])
    assert re.match(r"The cluster's worker at tcp://127.0.0.1:\d+ has no working Tesseract", summary.warnings[0])
    assert workspace.recipe(summary.outcomes[0].sha256) == ""


def test_stopping_does_not_wait_for_the_cluster(cluster, eight_pages, workspace, reader):
    def stop_when_hung(progress):
        if 4 in reader.pages():
            raise KeyboardInterrupt

    options = Options(scheduler=cluster.scheduler_address, reader=replace(reader, faults={4: ["hang"]}))
    with pytest.raises(KeyboardInterrupt):
        ingest([eight_pages], workspace, options, stop_when_hung)
    worker = psutil.Process(next(call["pid"] for call in reader.calls() if call["page"] == 4))
    (sleeper,) = until(lambda: [child for child in worker.children() if child.name() != "tesseract"])  # still at it
    sleeper.kill()


def test_the_dashboard_answers_on_loopback(cluster):
    assert cluster.dashboard_link.startswith("http://127.0.0.1:")
    with build_opener(ProxyHandler({})).open(cluster.dashboard_link, timeout=60) as page:
        assert b"Dask" in page.read()


def test_an_absent_scheduler_is_named(eight_pages, workspace, monkeypatch):
    monkeypatch.setattr("flueprint.ingest.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:  # bound and not listening, so that nothing else can be at this address
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(UsageError, match=f"Cannot reach a Dask scheduler at {address}"):
            ingest([eight_pages], workspace, Options(scheduler=address))
