"""An ordered map over any `Executor`, in chunks and in bounded memory."""

import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

from pipeline.errors import CgfError, InputError
from pipeline.exact import to_positive_integer
from pipeline.limits import JOBS, require_at_most

Item = TypeVar("Item")
Result = TypeVar("Result")

# A chunk is about a tenth of a second of work: long beside the cost of sending it, short to wait for.
CHUNK_WEIGHT = 10_000
_CHUNKS_PER_WORKER = 4
_TOO_FEW_FOR_PROCESSES = 32


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ordered_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    weigh: Callable[[Item], int],
    jobs: int | None,
    executor: Executor | None,
) -> Iterator[Result]:
    """`map`, by `jobs` local processes or by the executor. Without `jobs`, small or unpicklable work stays here."""
    workers = available_cores() if jobs is None else to_positive_integer(jobs, "jobs")
    if executor is not None:
        return _in_order(executor, work, _chunks(items, weigh), workers)
    require_at_most(workers, JOBS, "the number of local processes")
    if workers > 1 and not _pickles(work):
        if jobs is not None:
            raise InputError("to run in other processes, a step must be defined at the top of a module; or use jobs=1")
        workers = 1
    if jobs is None:
        rest = iter(items)
        first = list(islice(rest, _TOO_FEW_FOR_PROCESSES))
        items, workers = chain(first, rest), workers if len(first) == _TOO_FEW_FOR_PROCESSES else 1
    return map(work, items) if workers == 1 else _in_processes(work, _chunks(items, weigh), workers)


def _pickles(work: object) -> bool:
    try:
        pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def _chunks(items: Iterable[Item], weigh: Callable[[Item], int]) -> Iterator[list[Item]]:
    chunk, weight = [], 0
    for item in items:
        chunk.append(item)
        weight += weigh(item)
        if weight >= CHUNK_WEIGHT:
            yield chunk
            chunk, weight = [], 0
    if chunk:
        yield chunk


def _run_chunk(work: Callable[[Item], Result], chunk: list[Item]) -> list[Result]:
    return list(map(work, chunk))


def _in_order(
    executor: Executor, work: Callable[[Item], Result], chunks: Iterator[list[Item]], workers: int, cancel: bool = True
) -> Iterator[Result]:
    running: deque[Future[list[Result]]] = deque()
    try:
        for chunk in chunks:
            running.append(executor.submit(_run_chunk, work, chunk))
            if len(running) >= _CHUNKS_PER_WORKER * workers:
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()
    except BrokenExecutor:
        raise CgfError("a worker process died, perhaps for lack of memory") from None
    finally:
        for future in running if cancel else ():
            future.cancel()


def _in_processes(work: Callable[[Item], Result], chunks: Iterator[list[Item]], workers: int) -> Iterator[Result]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import Pipe

    stopped, stop = Pipe(duplex=False)
    with ProcessPoolExecutor(workers, initializer=_become_worker, initargs=(stopped,)) as pool:
        try:
            # A pool whose workers end prints a traceback if it holds a cancelled future.
            yield from _in_order(pool, work, chunks, workers, cancel=False)
        except BaseException:  # Ctrl-C, or a caller who wants no more: do not wait for the chunks in hand
            stop.send_bytes(b"stop")
            raise


def _become_worker(stopped: object) -> None:
    """Leave Ctrl-C to the parent; and end at its word, or when it is killed."""
    from multiprocessing import connection, parent_process

    def watch() -> None:
        connection.wait([stopped, parent_process().sentinel])  # type: ignore[list-item,union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str | None, jobs: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor of the Dask scheduler at an address, if one is given, and how many jobs to keep in flight."""
    if address is None:
        yield None, jobs
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask; install this package with its extra "dask"') from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {str(error).splitlines()[0]}") from None
    with client:
        try:
            threads = client.scheduler_info().get("total_threads", 0)
            yield client.get_executor(pure=False), jobs or max(threads, 16)
        except (KilledWorker, CancelledError) as error:
            raise CgfError(f"the cluster gave up on a chunk of the work ({type(error).__name__})") from None
