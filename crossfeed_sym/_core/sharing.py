"""Numbered tasks shared among processes, so that neighbours, which share caches, stay together.

Each process works through a whole group of tasks, the largest first. Only when no group is waiting
does one take the later half of the longest run that remains, and so repeat some cached work.
"""

import gc
import os
import time
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Hashable, Sequence
from contextlib import suppress
from multiprocessing import current_process
from multiprocessing.connection import Connection, wait
from typing import Any

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.pool import context, settle

FEW_TASKS, ALONE_SECONDS = 100, 2  # Work that is over so soon is not worth starting processes for.
Groups = Sequence[tuple[Hashable, Hashable]]  # For each task, its group and its part of that.
Outcome = tuple[int, bytes | None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def shared(
    work: Callable[[int], bytes], groups: Groups, workers: int | None
) -> Generator[Outcome, None, None]:
    """Each task's number and result as it ends. A group stays in one process if it can.

    A result of None leaves the task to the caller: so it is with one worker, with the first few
    if their number is not given, and with a task that raised an error, which the caller then meets.
    """
    tasks, start = deque(range(len(groups))), time.monotonic()
    count = 1 if current_process().daemon else workers or cores()
    alone = ALONE_SECONDS if workers is None and len(tasks) < FEW_TASKS else 0
    while tasks:
        if time.monotonic() - start >= alone and min(count, len(tasks)) > 1:
            yield from _in_processes(work, groups, tasks, min(count, len(tasks)))
            return
        yield tasks.popleft(), None


def _in_processes(
    work: Callable[[int], bytes], groups: Groups, tasks: deque[int], count: int
) -> Generator[Outcome, None, None]:
    runs: dict[Any, deque[int]] = {}
    waiting = _grouped(tasks, groups)
    processes, starter = [], context()
    try:
        for _ in range(count):
            ours, theirs = starter.Pipe()
            processes.append(starter.Process(target=_serve, args=(work, theirs)))
            processes[-1].start()
            theirs.close()
            runs[ours] = deque()
        busy = [line for line in runs if _assign(line, runs, waiting, groups)]
        while busy:
            ready: list[Any] = wait(busy, 0.2)  # An endless wait cannot be interrupted on Windows.
            for line in ready:
                outcome = line.recv()
                if not _assign(line, runs, waiting, groups):
                    busy.remove(line)
                yield outcome
    except (EOFError, ConnectionError) as error:
        raise UndecidedError("a worker stopped before the end; try --workers 1") from error
    finally:
        for process in filter(lambda process: process.pid, processes):
            process.kill()
            process.join()


def _grouped(tasks: deque[int], groups: Groups) -> list[deque[int]]:
    """The tasks of each group, the largest first: the small ones then even out the end."""
    members = defaultdict[Hashable, deque[int]](deque)
    for task in tasks:
        members[groups[task][0]].append(task)
    return sorted(members.values(), key=len, reverse=True)


def _assign(
    line: Any, runs: dict[Any, deque[int]], waiting: list[deque[int]], groups: Groups
) -> bool:
    """Send a process its next task, if any is left."""
    if not runs[line] and waiting:
        runs[line] = waiting.pop(0)
    if not runs[line] and (longest := max(runs.values(), key=len)):
        cut = _cut([groups[task] for task in longest])
        while len(longest) > cut:
            runs[line].appendleft(longest.pop())
    if not runs[line]:
        return False
    line.send(runs[line].popleft())
    return True


def _cut(run: Groups) -> int:
    """Near the middle: between two parts, or else anywhere."""
    seams = [n for n in range(1, len(run)) if run[n] != run[n - 1]]
    return min(seams, key=lambda n: abs(2 * n - len(run)), default=len(run) // 2)


def _serve(work: Callable[[int], bytes], line: Connection) -> None:
    settle()
    gc.set_threshold(100_000)  # SymPy makes many objects and few cycles.
    with suppress(EOFError, ConnectionError):
        while True:
            number, result = line.recv(), None
            with suppress(Exception):
                result = work(number)
            line.send((number, result))
