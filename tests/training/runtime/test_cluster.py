"""Training and decoding on a local Dask cluster give the usual results, also when part of it fails."""

import logging
import os
import signal
import threading
import time
from pathlib import Path

import pytest

import giati
from giati.system.cluster import connect
from giati.training import pipeline
from giati.training.alignment import word_aligner
from giati.training.runtime.workers import Workers

ROOT = Path(__file__).parents[3]
SAMPLE = ["--source", ROOT / "data/sample/train.es", "--target", ROOT / "data/sample/train.en"]
LOOPBACK = {
    "host": "127.0.0.1",
    "protocol": "tcp",
    "dashboard_address": "127.0.0.1:0",
    "silence_logs": logging.CRITICAL,
}


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as local:
        yield local


def test_a_cluster_that_loses_a_worker_makes_the_same_bytes(cluster, sample, plain_run, file_bytes, monkeypatch):
    worker_pid = next(iter(cluster.workers.values())).pid
    real_sweep = word_aligner._sweep
    sweeps = 0

    def sweep_that_kills_a_worker(*arguments):
        nonlocal sweeps
        results = real_sweep(*arguments)
        yield next(results)
        sweeps += 1
        if sweeps == 3:
            os.kill(worker_pid, signal.SIGKILL)
        yield from results

    monkeypatch.setattr(word_aligner, "_sweep", sweep_that_kills_a_worker)
    assert file_bytes(giati.train(sample["train"], tune=False, scheduler=cluster.scheduler_address)) == plain_run
    assert sweeps > 3
    assert cluster.scheduler.n_tasks > 5 * sweeps


def test_a_cluster_decodes_as_one_machine_does(cluster, command, full_model, tmp_path):
    full_model.save(tmp_path / "model")
    decode = ["decode", tmp_path / "model", "--input", ROOT / "data/sample/test.es"]
    status, out, _ = command(*decode, "--scheduler", cluster.scheduler_address)
    local_status, local_out, _ = command(*decode)
    assert status == local_status
    assert out == local_out
    assert out.count("\n") == 200


def test_a_bad_scheduler_address_is_a_clear_error(command, tmp_path):
    pytest.importorskip("distributed")
    status, _, errors = command("train", *SAMPLE, "--scheduler", "nonsense://", "--output", tmp_path / "model")
    assert status == 2
    assert "--scheduler nonsense://" in errors


def test_two_tasks_are_in_flight_for_each_thread_of_the_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=20, processes=False, **LOOPBACK) as local:
        with connect(local.scheduler_address) as executor, Workers(threads=1, executor=executor) as workers:
            numbers = iter(range(100))
            assert next(workers.map(abs, numbers)) == 0
            assert next(numbers) == 40


def test_a_worker_with_another_version_is_refused_by_name(cluster, command, tmp_path):
    def set_version(version):
        import giati

        giati.__version__ = version

    arguments = [*SAMPLE, "--scheduler", cluster.scheduler_address, "--output", tmp_path / "model"]
    with cluster.get_client() as client:
        worker = max(client.nthreads())
        client.run(set_version, "0.0.1", workers=[worker])
        status, _, errors = command("train", *arguments)
        client.run(set_version, giati.__version__)
    assert status == 2
    assert f"the worker {worker} has giati 0.0.1" in errors


def test_a_scheduler_that_dies_ends_the_run_and_leaves_its_stages(sample, plain_run, file_bytes, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    real_build = pipeline.build
    # Closing the cluster waits this long for the dead scheduler.
    short_timeout = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "2s"})
    with (
        short_timeout,
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **LOOPBACK) as local,
    ):

        def build_while_the_scheduler_dies(job, *arguments):
            threading.Timer(0.2, local.sync, [local.scheduler.close]).start()
            list(job.workers.map(time.sleep, [0.1] * 600))
            return real_build(job, *arguments)

        with monkeypatch.context() as patch, pytest.raises(giati.GiatiError, match="scheduler has stopped"):
            patch.setattr(pipeline, "build", build_while_the_scheduler_dies)
            giati.train(sample["train"], tune=False, scheduler=local.scheduler_address, work_dir=tmp_path / "work")
    monkeypatch.delattr(pipeline, "link")  # The second run must not align again.
    assert file_bytes(giati.train(sample["train"], tune=False, work_dir=tmp_path / "work")) == plain_run
