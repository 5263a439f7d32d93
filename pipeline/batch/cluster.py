"""A Dask cluster as an executor."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from pipeline.errors import CgfError, InputError


@contextmanager
def cluster(address: str | None, jobs: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor of the Dask scheduler at an address, if one is given, and how many jobs to keep in flight."""
    if address is None:
        yield None, jobs
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install this package with its extra "dask"') from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {str(error).splitlines()[0]}") from None
    with client:
        try:
            threads = sum(client.nthreads().values())
            yield client.get_executor(pure=False), jobs or max(threads, 16)
        except CancelledError as error:
            raise CgfError(f"the cluster gave up on a chunk of the work ({type(error).__name__})") from None
