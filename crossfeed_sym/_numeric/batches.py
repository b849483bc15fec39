"""Seeded work in batches, with the same total wherever and in whatever order they run.

Batch k draws from the k-th child of the seed, and totals are added in the order of the batches.
"""

import pickle
import secrets
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import ExitStack, closing
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.pool import process_pool

Work = Callable[[np.random.Generator, int], Any]  # (a generator, a size) -> something that adds
Job = tuple[int, int, int]  # The seed, the number of the batch and its size.
MAX_WORKERS = 256
IN_FLIGHT = 512  # Batches handed at once to an executor whose size we cannot know.
_UNPACKING = threading.Lock()


class Tally(NamedTuple):
    total: Any
    samples: int
    interrupted: bool


def chosen_seed(seed: int | None) -> int:
    """The seed, checked; or a fresh one that is short enough to type."""
    return secrets.randbelow(2**32) if seed is None else whole_number("seed", seed, 0, 2**128 - 1)


def run_batches(
    work: Work,
    samples: int,
    batch: int,
    seed: int,
    *,
    workers: int = 1,
    executor: Executor | None = None,
    label: str = "batches",
) -> Tally:
    """The sum of ``work(rng, size)`` over batches of that size (the last may be smaller).

    After Ctrl-C it is the sum of the first few batches, which a run of that many samples
    repeats. To reach other processes the work must pickle, and `batch` must not vary with them.
    """
    workers = whole_number("workers", workers, 1, MAX_WORKERS)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError("executor must be a concurrent.futures executor or a Dask client")
    if executor is not None and workers > 1:
        raise InputError("give either workers or an executor, which has workers of its own")
    count = -(-samples // batch)
    jobs = ((seed, k, min(batch, samples - k * batch)) for k in range(count))
    tally = Tally(None, 0, False)
    try:
        with ExitStack() as stack:
            window = IN_FLIGHT if executor else 4 * workers
            if min(workers, count) > 1:
                executor = stack.enter_context(process_pool(min(workers, count)))
            results = stack.enter_context(closing(_results(work, jobs, executor, window)))
            for result in progress(results, label, count):
                total = tally.total + result if tally.samples else result
                tally = Tally(total, min(samples, tally.samples + batch), False)
    except KeyboardInterrupt:
        if not tally.samples:
            raise
    except (BrokenExecutor, CancelledError) as error:
        raise UndecidedError("the workers stopped before the end; run it again") from error
    return tally._replace(interrupted=tally.samples < samples)


def _results(
    work: Work, jobs: Iterable[Job], executor: Executor | None, window: int
) -> Generator[Any, None, None]:
    if executor is None:
        yield from (_run(work, job) for job in jobs)
        return
    parcel = _Parcel(work)
    futures = (executor.submit(_run, parcel, job) for job in jobs)
    pending: deque[Future[Any]] = deque()
    try:
        pending.extend(islice(futures, window))
        while pending:
            while not pending[0].done():
                wait([pending[0]], 0.2)  # An endless wait cannot be interrupted on Windows.
            yield pending.popleft().result()
            pending.extend(islice(futures, 1))
    finally:
        for future in pending:
            future.cancel()


def _run(work: Work, job: Job) -> Any:
    seed, number, size = job
    return work(np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,))), size)


class _Parcel:
    """Work that each process unpickles once, since a law can take seconds to rebuild."""

    def __init__(self, work: Work) -> None:
        self.work = work

    def __call__(self, rng: np.random.Generator, size: int) -> Any:
        return self.work(rng, size)

    @cached_property
    def packed(self) -> bytes:
        try:
            return pickle.dumps(self.work)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise _unsendable(error) from error

    def __reduce__(self) -> tuple[Any, ...]:
        return _Arrival, (self.packed,)


class _Arrival(NamedTuple):
    """It is opened in the task, where a failure is reported and does not kill the worker."""

    packed: bytes

    def __call__(self, rng: np.random.Generator, size: int) -> Any:
        with _UNPACKING:
            work = _unpacked(self.packed)
        return work(rng, size)


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except (AttributeError, ImportError) as error:
        raise _unsendable(error) from error


def _unsendable(error: Exception) -> InputError:
    return InputError(
        f"the work cannot be sent to another process ({error}); use one worker or threads"
    )
