"""A Dask cluster as an executor."""

import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress

from crossfeed_sym._core.errors import InputError, UndecidedError

CONNECT_SECONDS = 10


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install the extra with pip install ".[dask]"'
        ) from None
    usage = "give its address, such as tcp://127.0.0.1:8786"
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster.
        raise InputError(f"the scheduler is not named; {usage}")
    try:
        client = Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address[:60]!r}; {usage}") from error
    with client:
        if not client.nthreads():
            print("crossfeed: the scheduler has no workers yet; waiting", file=sys.stderr)
        try:
            yield client.get_executor(pure=False)
        except ImportError as error:
            raise InputError(f"install crossfeed-sym on every worker ({error})") from error
        except (KilledWorker, OSError) as error:
            raise UndecidedError("the cluster failed before the end; run it again") from error
        # Let cancellations arrive before we leave, or the scheduler logs an error for each.
        with suppress(OSError, CancelledError, KilledWorker):
            client.submit(int, pure=False).result(timeout=2)
