"""Seeded work in batches, with the same total wherever and in whatever order they run.

Batch k draws from the k-th child of the seed, and totals are added in the order of the batches.
"""

import pickle
import secrets
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import cloudpickle
import numpy as np

from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._core.pool import process_pool
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.turns import giving_way, in_turn

Work = Callable[[np.random.Generator, int], Any]  # (a generator, a size) -> something that adds
MAX_WORKERS = 256
IN_FLIGHT = 256  # Tasks handed at once to an executor whose size we cannot know.
TASK_SECONDS = 0.2


class DaskClient(Protocol):
    def get_executor(self, *, pure: bool) -> Executor: ...


class Tally(NamedTuple):
    total: Any
    samples: int
    interrupted: bool


class Plan(NamedTuple):
    samples: int
    batch: int
    seed: int

    @property
    def batches(self) -> int:
        return -(-self.samples // self.batch)

    def run(self, work: Work, number: int) -> Any:
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(number,)))
        return work(rng, min(self.batch, self.samples - number * self.batch))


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
    executor: Executor | DaskClient | None = None,
    label: str = "batches",
) -> Tally:
    """The sum of ``work(rng, size)`` over batches of that size (the last may be smaller).

    After Ctrl-C it is the sum of the first few batches, which a run of that many samples
    repeats. To reach other processes the work must pickle, and `batch` must not vary with them.
    """
    workers = whole_number("workers", workers, 1, MAX_WORKERS)
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError("executor must be a concurrent.futures executor or a Dask client")
    if executor is not None and workers > 1:
        raise InputError("give either workers or an executor, which has workers of its own")
    plan, tally = Plan(samples, batch, seed), Tally(None, 0, False)
    try:
        with giving_way(), ExitStack() as stack:
            window = IN_FLIGHT if executor else 4 * workers
            if min(workers, plan.batches) > 1:
                executor = stack.enter_context(process_pool(min(workers, plan.batches)))
            results = stack.enter_context(closing(_results(work, plan, executor, window)))
            for result in progress(results, label, plan.batches):
                total = tally.total + result if tally.samples else result
                tally = Tally(total, min(samples, tally.samples + batch), False)
    except KeyboardInterrupt:
        if not tally.samples:
            raise
    except (BrokenExecutor, CancelledError) as error:
        raise UndecidedError("the workers stopped before the end; run it again") from error
    return tally._replace(interrupted=tally.samples < samples)


def _results(
    work: Work, plan: Plan, executor: Executor | None, window: int
) -> Generator[Any, None, None]:
    """The result of each batch in turn. A task is as many batches as make it worth sending."""
    if executor is None:
        yield from (plan.run(work, number) for number in range(plan.batches))
        return
    parcel = work if isinstance(executor, ThreadPoolExecutor) else _Parcel.of(work)
    waiting, group = range(plan.batches), 1
    pending: deque[Future[Any]] = deque()
    try:
        while waiting or pending:
            while waiting and len(pending) < window:
                share = max(1, min(group, len(waiting) // window))
                pending.append(executor.submit(_task, parcel, plan, waiting[:share]))
                waiting = waiting[share:]
            while not pending[0].done():
                wait([pending[0]], 0.2)  # An endless wait cannot be interrupted on Windows.
            results, seconds = pending.popleft().result()
            group = int(TASK_SECONDS * len(results) / max(seconds, 1e-3))
            yield from results
    finally:
        for future in pending:
            future.cancel()


def _task(work: Work, plan: Plan, numbers: range) -> tuple[list[Any], float]:
    start = time.perf_counter()
    return [plan.run(work, number) for number in numbers], time.perf_counter() - start


@dataclass(frozen=True)
class _Parcel:
    """Pickled work. Each process opens it once, since a law can take seconds to rebuild, and does
    so inside a task, where a failure is reported and does not kill the worker. A class from the
    user's script or notebook travels whole, since a new process could not import it."""

    packed: bytes

    @classmethod
    def of(cls, work: Work) -> "_Parcel":
        try:
            return cls(cloudpickle.dumps(work))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise _unsendable(error) from error

    def __call__(self, rng: np.random.Generator, size: int) -> Any:
        return _unpacked(self.packed)(rng, size)


@in_turn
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
