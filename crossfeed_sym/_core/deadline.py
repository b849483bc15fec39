"""A time limit for symbolic work that may never end. It works on every platform and thread."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """The result of ``work()``, or None if it takes longer. Limits may be nested.

    Only Python code is interrupted: a single long call into C runs to its end.
    """

    class Expired(BaseException):  # Not an Exception, which SymPy catches freely.
        pass

    thread = ctypes.c_ulong(threading.get_ident())
    finished, lock = threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with lock:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Expired))
            wait = 0.5  # Again, in case a bare `except` or a finalizer swallowed it.

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            with lock:
                finished.set()
    except Expired:
        finished.set()
        return None
