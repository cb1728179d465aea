"""Spilling, resuming, interrupting and running on a cluster all give the model of a plain run."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import giati
from giati.system import checksum_cache
from giati.system.cluster import connect
from giati.training import pipeline
from giati.training.alignment import word_aligner as aligner
from giati.training.runtime import workers

ROOT = Path(__file__).parents[3]
SAMPLE = ["--source", ROOT / "data/sample/train.es", "--target", ROOT / "data/sample/train.en"]
LOOPBACK = {
    "host": "127.0.0.1",
    "protocol": "tcp",
    "dashboard_address": "127.0.0.1:0",
    "silence_logs": logging.CRITICAL,
}


def saved(model, folder):
    model.save(folder / "saved.giati")
    return (folder / "saved.giati").read_bytes()


@pytest.fixture(scope="module")
def plain_run(sample, tmp_path_factory):
    return saved(giati.train(sample["train"], tune=False, threads=1), tmp_path_factory.mktemp("plain"))


def test_a_memory_bound_spills_to_disk_and_cleans_up(sample, plain_run, tmp_path, monkeypatch):
    spilled, real = [], workers.tempfile.mkstemp
    monkeypatch.setattr(workers.tempfile, "mkstemp", lambda **options: spilled.append(real(**options)) or spilled[-1])
    assert saved(giati.train(sample["train"], tune=False, threads=2, memory="1M"), tmp_path) == plain_run
    assert len(spilled) > 10
    assert not Path(spilled[0][1]).parent.exists()


def test_a_killed_run_resumes_after_its_last_stage(sample, plain_run, tmp_path, monkeypatch, caplog):
    def killed(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(pipeline, "build", killed)
        giati.train(sample["train"], tune=False, work_dir=tmp_path / "work")
    monkeypatch.setattr(pipeline, "link", killed)
    with caplog.at_level(logging.INFO, "giati"):
        assert saved(giati.train(sample["train"], tune=False, work_dir=tmp_path / "work"), tmp_path) == plain_run
    assert "resuming after the stage 'aligned'" in caplog.text


def test_stale_and_damaged_stages_are_not_used(sample, tmp_path):
    options = {"recipe": "phrase", "work_dir": tmp_path / "work"}
    giati.train(sample["dev"], **options)
    for pairs, order in ((sample["dev"], 2), (sample["test"], 2)):
        fresh = saved(giati.train(pairs, recipe="phrase", order=order), tmp_path)
        assert saved(giati.train(pairs, order=order, **options), tmp_path) == fresh
    for stage in (tmp_path / "work").iterdir():
        stage.write_bytes(stage.read_bytes()[:100])
    assert saved(giati.train(sample["test"], order=2, **options), tmp_path) == fresh


def test_ctrl_c_leaves_no_files(tmp_path):
    scratch = tmp_path / "tmp"
    scratch.mkdir()
    command = [sys.executable, "-m", "giati", "train", *SAMPLE, "--memory", "1M", "--output", tmp_path / "m"]
    process = subprocess.Popen(
        command,
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not any(files for _, _, files in os.walk(scratch)):
        time.sleep(0.005)
    process.send_signal(signal.SIGINT)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert list(tmp_path.rglob("*")) == [scratch]


def test_a_large_model_is_checked_again_when_it_changes(phrase_model, tmp_path, monkeypatch):
    monkeypatch.setattr(checksum_cache, "LARGE_BYTES", 1000)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    data, path = bytearray(saved(phrase_model, tmp_path)), tmp_path / "saved.giati"
    with monkeypatch.context() as patch:
        patch.delattr("xxhash.xxh3_64_intdigest")
        assert giati.load(path).weights == phrase_model.weights
    before = path.stat()
    data[len(data) // 2] ^= 1
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        path.write_bytes(data)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(giati.ModelError, match="damaged"):
        giati.load(path)


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as local:
        yield local


def test_a_cluster_that_loses_a_worker_makes_the_same_bytes(cluster, sample, plain_run, tmp_path, monkeypatch):
    victim, rounds, real = next(iter(cluster.workers.values())).pid, [], aligner._sweep

    def sweep(*arguments):
        results = real(*arguments)
        yield next(results)
        rounds.append(1)
        if len(rounds) == 3:
            os.kill(victim, signal.SIGKILL)
        yield from results

    monkeypatch.setattr(aligner, "_sweep", sweep)
    assert saved(giati.train(sample["train"], tune=False, scheduler=cluster.scheduler_address), tmp_path) == plain_run
    assert len(rounds) > 3
    assert cluster.scheduler.n_tasks > 5 * len(rounds)


def test_a_cluster_decodes_as_one_machine_does(cluster, command, full_model, tmp_path):
    full_model.save(tmp_path / "m")
    decode = ["decode", tmp_path / "m", "--input", ROOT / "data/sample/test.es"]
    status, out, _ = command(*decode, "--scheduler", cluster.scheduler_address)
    assert (status, out) == command(*decode)[:2]
    assert out.count("\n") == 200


def test_a_bad_scheduler_address_is_a_clear_error(command, tmp_path):
    pytest.importorskip("distributed")
    status, _, err = command("train", *SAMPLE, "--scheduler", "nonsense://", "--output", tmp_path / "m")
    assert status == 2 and "--scheduler nonsense://" in err


def test_the_tasks_in_flight_follow_the_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=20, processes=False, **LOOPBACK) as local:
        with connect(local.scheduler_address) as executor, workers.Workers(threads=1, executor=executor) as own:
            numbers = iter(range(100))
            assert next(own.map(abs, numbers)) == 0 and next(numbers) == 40


def test_a_worker_with_another_version_is_refused_by_name(cluster, command, tmp_path):
    def claim(version):
        import giati

        giati.__version__ = version

    with cluster.get_client() as client:
        worker = max(client.nthreads())
        client.run(claim, "0.0.1", workers=[worker])
        status, _, err = command("train", *SAMPLE, "--scheduler", cluster.scheduler_address, "--output", tmp_path / "m")
        client.run(claim, giati.__version__)
    assert status == 2 and f"the worker {worker} has giati 0.0.1" in err


def test_a_scheduler_that_dies_ends_the_run_and_leaves_its_stages(sample, plain_run, tmp_path, monkeypatch):
    distributed, real = pytest.importorskip("distributed"), pipeline.build
    impatient = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "2s"})  # for closing it
    with impatient, distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **LOOPBACK) as local:

        def build(job, *arguments):
            threading.Timer(0.2, local.sync, [local.scheduler.close]).start()
            list(job.workers.map(time.sleep, [0.1] * 600))
            return real(job, *arguments)

        with monkeypatch.context() as patch, pytest.raises(giati.GiatiError, match="scheduler has stopped"):
            patch.setattr(pipeline, "build", build)
            giati.train(sample["train"], tune=False, scheduler=local.scheduler_address, work_dir=tmp_path / "work")
    monkeypatch.delattr(pipeline, "link")
    assert saved(giati.train(sample["train"], tune=False, work_dir=tmp_path / "work"), tmp_path) == plain_run
