import os
import signal
import subprocess
import sys
import threading

import pytest

from crossfeed_sym import InputError, UndecidedError, report, verify
from crossfeed_sym._core.errors import InterruptedWarning

HEAD = """
import os, time
import sympy as sp
from crossfeed_sym.claims import Section
page = Section("mine", "Me (2026)")
x = sp.Symbol("x", positive=True)
for n in range(6):
    kept = sp.Mul(2, x + n + 1, evaluate=False)
    page.formula(str(n), kept, lambda n=n: 2 * x + 2 * n + 2 + n // 5, verdict="proved")
"""


@pytest.fixture
def paper(tmp_path):
    def write(more=""):
        (tmp_path / "paper.py").write_text(HEAD + more)
        return tmp_path / "paper.py"

    return write


@pytest.fixture
def second_thread():
    """With it, as in Jupyter or on macOS, workers are spawned."""
    over = threading.Event()
    thread = threading.Thread(target=over.wait)
    thread.start()
    yield
    over.set()
    thread.join()


@pytest.mark.parametrize("style", ["text", "json", "latex"])
def test_workers_change_nothing_in_the_output(crossfeed, paper, style):
    file = paper('page.fact("odd", 1, lambda: type("Local", (int,), {})(1))')
    alone, shared = (crossfeed("verify", file, "--workers", n, "--format", style) for n in (1, 3))
    assert alone == shared
    assert alone.status == 1


def test_the_text_that_comes_early_is_the_text_of_the_result(crossfeed, paper):
    assert crossfeed("verify", paper()).out == f"{verify(paper())}\n"


def test_spawned_workers_load_the_claims_and_share_them(paper, second_thread):
    file = paper('for n in "ab": page.fact(n, 0, os.getpid)')
    found = verify(file, workers=2)
    assert found["mine:b"].derived != os.getpid()
    assert [c.to_json() for c in found[:6]] == [c.to_json() for c in verify(file, workers=1)[:6]]


def test_a_mistake_in_a_worker_names_its_line(paper):
    with pytest.raises(InputError, match=r"paper.py, line 10 \(mine:bad\): ZeroDivisionError"):
        verify(paper('page.fact("bad", 1, lambda: 1 // 0)'), workers=2)


def test_a_worker_that_dies_is_reported(paper):
    with pytest.raises(UndecidedError, match="a worker stopped"):
        verify(paper('page.fact("fatal", 1, lambda: os._exit(1))'), workers=2)


def test_an_interrupted_run_warns_and_writes_no_report(paper, tmp_path):
    file = paper('def stop(): raise KeyboardInterrupt\npage.fact("stop", 1, stop)')
    with pytest.warns(InterruptedWarning):
        found = verify(file, workers=1)
    assert (len(found), found.interrupted) == (6, True)
    with pytest.raises(KeyboardInterrupt):
        report(tmp_path / "half.tex", file, workers=1)
    assert not (tmp_path / "half.tex").exists()


@pytest.mark.skipif(os.name == "nt", reason="no process groups")
def test_a_pipe_gets_each_claim_at_once_and_ctrl_c_keeps_them(paper):
    file = paper('page.fact("slow", None, lambda: time.sleep(600))')
    command = [sys.executable, "-m", "crossfeed_sym", "verify", file, "--workers", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell's background job inherits a deafness to Ctrl-C.
    hearing = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, **pipes, **hearing, start_new_session=True) as process:
        next(line for line in process.stdout if line.startswith("mine:5"))
        os.killpg(process.pid, signal.SIGINT)
        rest, errors = process.stdout.read(), process.stderr.read()
    assert (process.returncode, errors) == (130, "")
    assert rest.splitlines()[-1].startswith("Interrupted after 6 of 7 claims.")
