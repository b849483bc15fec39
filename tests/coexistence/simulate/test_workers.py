"""The same seed gives the same counts, whoever does the work and however it ends."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import active_children, get_context

import numpy as np
import pytest

from crossfeed_sym import InputError, UndecidedError, simulate
from crossfeed_sym._coexistence.simulate.simulation import Census
from crossfeed_sym._core.pool import process_pool
from crossfeed_sym._numeric.sampling import cluster
from crossfeed_sym._numeric.sampling.batches import run_batches

QUESTION = {"eta": [0.5, 1], "event": "permanent", "given": "one-pair", "seed": 7}
LAW = "mixture(1/2, truncated(normal, 0, 2), 1/2, gamma(2))"


def test_workers_and_executors_change_nothing():
    alone = simulate(LAW, samples=200_001, **QUESTION)
    assert alone.drawn == 200_001
    assert simulate(LAW, samples=200_001, workers=3, **QUESTION) == alone
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, get_context("spawn"))):
        with pool:
            assert simulate(LAW, samples=200_001, executor=pool, **QUESTION) == alone


def test_floats_are_added_in_one_order():
    with ThreadPoolExecutor(4) as pool:
        shared = run_batches(np.random.Generator.exponential, 9001, 3, 1, executor=pool)
    assert shared == run_batches(np.random.Generator.exponential, 9001, 3, 1)


def test_an_unguarded_script_runs_once_where_workers_are_spawned(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import threading\n"
        "from crossfeed_sym import simulate\n"
        "threading.Thread(target=threading.Event().wait, daemon=True).start()  # So, no fork.\n"
        "print(simulate('uniform', eta=1, seed=1, workers=2).hits)\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (run.stdout.split(), run.stderr) == ([str(simulate("uniform", eta=1, seed=1).hits)], "")


def test_work_that_cannot_travel_is_explained():
    lock = threading.Lock()
    with pytest.raises(InputError, match="one worker"):
        run_batches(lambda rng, size: lock.locked(), 100, 10, 0, workers=2)


def test_a_dead_process_is_reported():
    pool = ProcessPoolExecutor(1, get_context("spawn"), os._exit, (1,))
    with pool, pytest.raises(UndecidedError):
        simulate("uniform", eta=1, executor=pool)


def test_memory_does_not_grow_with_the_samples():
    peaks = []
    for samples in (10**5, 10**5, 3 * 10**6):
        tracemalloc.start()
        simulate("uniform", eta=1, event="stable", samples=samples)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.05 * peaks[1]


def test_an_interrupted_call_warns_and_can_be_repeated(monkeypatch):
    count, calls = Census.__call__, []

    def three_batches(self, rng, size):
        calls.append(size)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return count(self, rng, size)

    monkeypatch.setattr(Census, "__call__", three_batches)
    with pytest.warns(RuntimeWarning, match="interrupted"):
        part = simulate("uniform", samples=10**9, **QUESTION)
    assert part.interrupted and part.drawn == sum(calls[:3])
    assert simulate("uniform", samples=part.drawn, **QUESTION).sweep == part.sweep


ANNOUNCING = """
import sys
from crossfeed_sym._cli.main import main
from crossfeed_sym._numeric.sampling import batches

def announce(results, *_):
    yield next(results)
    print("counting", flush=True)
    yield from results

batches.progress = announce
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.skipif(
    sys.platform == "win32", reason="it signals a process group, as a terminal does"
)
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_prints_what_was_counted(workers):
    words = f"simulate uniform --eta 1 --samples 1e12 --seed 3 --workers {workers} --format json"
    with subprocess.Popen(
        [sys.executable, "-c", ANNOUNCING, *words.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == "counting\n"
            os.killpg(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    part = json.loads(out)
    assert (process.returncode, err, part["interrupted"]) == (130, "", True)
    assert simulate("uniform", eta=1, samples=part["drawn"], seed=3).hits == part["hits"]


def test_a_second_ctrl_c_ends_the_workers(monkeypatch):
    def cut_short(self, **options):
        raise KeyboardInterrupt

    before = set(active_children())
    monkeypatch.setattr(ProcessPoolExecutor, "shutdown", cut_short)
    with pytest.raises(KeyboardInterrupt), process_pool(1) as pool:
        future = pool.submit(time.sleep, 60)
        assert set(active_children()) - before
    assert isinstance(future.exception(timeout=30), BrokenExecutor)


def test_a_dask_cluster_that_loses_a_worker(crossfeed):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    words = ["simulate", "uniform", "--eta", "0.5,1", "--event", "stable", "--seed", 5]
    words += ["--samples", "4e6", "--format", "json"]
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as local,
        distributed.Client(local) as client,
        ThreadPoolExecutor(1) as thread,
    ):
        run = thread.submit(crossfeed, *words, "--scheduler", local.scheduler_address)
        victim, pid = next(iter(client.run(os.getpid).items()))
        state = local.scheduler.workers[victim]
        while not (state.has_what and state.processing):
            assert not run.done()
            time.sleep(0.005)
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        assert run.result(timeout=120).json == crossfeed(*words).json
        assert victim not in local.scheduler.workers
        question = {"eta": 1, "samples": 200_000, "seed": 1}
        assert simulate("exp", executor=client, **question) == simulate("exp", **question)


def test_a_scheduler_that_is_not_there(crossfeed, monkeypatch):
    pytest.importorskip("distributed")
    import socket

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{silent.getsockname()[1]}", "nonsense://", ""):
            run = crossfeed("simulate", "uniform", "--eta", 1, "--scheduler", address)
            assert run.status == 2 and "give its address" in run.err


def test_dask_is_optional(crossfeed, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert crossfeed("simulate", "uniform", "--eta", 1, "--samples", 10).status == 0
    run = crossfeed("simulate", "uniform", "--eta", 1, "--scheduler", "nonsense://")
    assert run.status == 2 and "[dask]" in run.err
