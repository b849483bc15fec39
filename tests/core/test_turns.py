import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from flint import ctx

import crossfeed_sym
from crossfeed_sym import check, derive, simulate
from crossfeed_sym._core.deadline import within


def test_calls_from_threads_give_the_answers_that_they_give_alone():
    calls = [
        lambda: derive("lognormal", eta="25/28", digits=20).to_json(),
        lambda: derive("gamma(1/2)", eta="1/2", digits=5).to_json(),
        lambda: check("Integral(exp(-x^2), (x, 0, 1))", equals="sqrt(pi)*erf(1)/2").to_json(),
        lambda: simulate("pdf(2*x, 0, 1)", eta=1, samples=50_000, seed=1).to_json(),
    ]
    before = ctx.prec, mpmath.mp.prec
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda call: call(), calls))
    assert (ctx.prec, mpmath.mp.prec) == before
    assert together[0]["value"] == "0.15991244905520474840"
    assert together[1:] == [call() for call in calls[1:]]


def test_a_simulation_lets_other_threads_derive_meanwhile():
    class Deriving(ThreadPoolExecutor):
        def submit(self, *task):
            found.append(super().submit(derive, "uniform", eta="1/2").result(timeout=60))
            return super().submit(*task)

    found = []
    with Deriving(1) as pool:
        simulate("uniform", eta=1, samples=100, executor=pool)
    assert float(found[0].value) == pytest.approx(0.1)


@pytest.mark.skipif(not hasattr(time, "pthread_getcpuclockid"), reason="no clock for a thread")
def test_a_time_limit_does_not_count_the_work_of_another_thread():
    def spin():
        while time.thread_time() < 0.5:
            pass

    def wait_for_it():
        other.start()
        other.join()
        return "done"

    other = threading.Thread(target=spin)
    assert within(0.3, wait_for_it) == "done"


def test_a_time_limit_stops_its_own_work():
    assert within(0.05, lambda: all(True for _ in iter(int, 1))) is None


def test_public_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(crossfeed_sym.derive)) is crossfeed_sym.derive
