"""A time limit for symbolic work that may never end. It works on every platform and thread."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

T = TypeVar("T")
PATIENCE = 10  # Work that waits instead of computing is stopped after so many times its limit.
_own = threading.local()  # The limits of one thread, outermost first, and the lock that they share.


class Expiry(BaseException):
    """Not an Exception, which SymPy catches freely."""


def report_unraisable(event: "sys.UnraisableHookArgs") -> None:
    """An expiry that lands in a finalizer is sent again, and is nothing for a user to see."""
    if not issubclass(event.exc_type, Expiry):
        sys.__unraisablehook__(event)


def _thread_clock() -> Callable[[], float]:
    """This thread's processor time, for another to read; the process's where none can."""
    if not hasattr(time, "pthread_getcpuclockid"):
        return time.process_time
    return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """The result of ``work()``, or None if it takes longer. Limits may be nested.

    The seconds are this thread's on the processor, so that other work changes no answer.
    Only Python code is interrupted: a single long call into C runs to its end.
    """

    class Expired(Expiry):  # Its own, so that an inner limit lets an outer one through.
        pass

    thread = ctypes.c_ulong(threading.get_ident())
    finished, lock = threading.Event(), vars(_own).setdefault("lock", threading.Lock())
    limits = vars(_own).setdefault("limits", [])
    depth = len(limits)

    clock = _thread_clock()
    spent, idle = clock(), time.monotonic() - time.process_time()

    def left() -> float:
        waited = (time.monotonic() - time.process_time() - idle) / PATIENCE
        return seconds - max(clock() - spent, waited)

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            if (wait := left()) > 0.01:
                continue
            with lock:
                if not finished.is_set():
                    for inner in limits[depth + 1 :]:  # It may be struck before it can clean up.
                        inner.set()
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Expired))
            wait = 0.5  # Again, in case a bare `except` or a finalizer swallowed it.

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        try:
            # A thread that is starting bears its parent's identity. An outer expiry would go to
            # it, and its parent wait for it for ever.
            with lock:
                limits.append(finished)
                watcher.start()
            return work()
        finally:
            with lock:
                finished.set()
                del limits[depth:]
            if watcher.is_alive():
                watcher.join()  # With a thread still about, workers could not be forked.
    except Expired:
        finished.set()
        del limits[depth:]
        return None
