"""Worker processes that need no ``__main__`` guard, leave Ctrl-C to us, and end when we do."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

WINDOWS_LIMIT = 61


class _Process(SpawnProcess):
    """A new interpreter that does not run the user's script again."""

    def start(self) -> None:
        main = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            with _interrupts_held():
                super().start()
        finally:
            sys.modules["__main__"] = main


class _Context(SpawnContext):
    Process = _Process


def context() -> Any:
    """A fork starts at once, but is safe only on Linux and with no other thread."""
    forks = sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_context("fork") if forks else _Context()


@contextmanager
def process_pool(workers: int) -> Iterator[Executor]:
    workers = min(workers, WINDOWS_LIMIT) if sys.platform == "win32" else workers
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context(), initializer=settle)
    try:
        yield pool
    finally:
        try:
            pool.shutdown(cancel_futures=True)  # It waits for the running batches.
        except KeyboardInterrupt:  # A shutdown cut short would leave Python waiting at its exit.
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started meanwhile inherits the mask, so Ctrl-C cannot break into its imports."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def settle() -> None:
    """What a worker does first."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
