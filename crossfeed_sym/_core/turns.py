"""Threads take turns, because FLINT and mpmath each keep one precision for the whole process.

Little is lost, since Python runs one thread at a time anyway.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_turn = threading.RLock()


def in_turn(function: Callable[P, T]) -> Callable[P, T]:
    """The function, made to wait while another thread is inside one like it."""

    @wraps(function)
    def waiting(*args: P.args, **keywords: P.kwargs) -> T:
        with _turn:
            return function(*args, **keywords)

    return waiting


@contextmanager
def giving_way() -> Iterator[None]:
    """Let other threads have their turns, during long work that needs no precision."""
    depth = 0
    with suppress(RuntimeError):  # It is raised once this thread holds the lock no more.
        while True:
            _turn.release()
            depth += 1
    try:
        yield
    finally:
        for _ in range(depth):
            _turn.acquire()


@contextmanager
def workprec(bits: int) -> Iterator[None]:
    """FLINT's, in turn: for what a result works out later, outside any public call."""
    from flint import ctx

    with _turn, ctx.workprec(bits):
        yield


def _renew() -> None:
    """A forked process lacks the thread whose turn it was."""
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
