"""An ordered map over any `Executor`, in chunks and in bounded memory."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from functools import partial
from itertools import chain, islice
from typing import Generic, NamedTuple, TypeVar

from pipeline.batch.pool import Pool
from pipeline.errors import CgfError, InputError
from pipeline.exact import to_positive_integer
from pipeline.limits import JOBS, require_at_most

Item = TypeVar("Item")
Result = TypeVar("Result")

# A chunk is about a tenth of a second of work: long beside the cost of sending it, short to wait for.
CHUNK_WEIGHT = 10_000
_CHUNKS_PER_WORKER = 4
# The first chunks are smaller, so that a few slow items are shared out, and their results come as they are ready.
_ITEMS_SO_FAR_PER_CHUNK = 16
_TOO_FEW_FOR_PROCESSES = 32
OUT_OF_MEMORY = "out of memory"
_DIED = "its worker process died, perhaps out of memory"


class Work(NamedTuple, Generic[Item, Result]):
    do: Callable[[Item], Result]
    weigh: Callable[[Item], int]
    failure: Callable[[Item, str], Result]  # the result for an item that exhausts memory, given the reason


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ordered_map(
    work: Work[Item, Result], items: Iterable[Item], jobs: int | None, executor: Executor | None, apart: bool = False
) -> Iterator[Result]:
    """`map`, by `jobs` local processes or by the executor.

    Without `jobs`, small or unpicklable work stays in this process, and so does that of one job. With `apart` it
    never does, so that the system cannot end this process for an item that takes too much memory.
    """
    workers = available_cores() if jobs is None else to_positive_integer(jobs, "jobs")
    if executor is not None:
        return _in_order(executor, work, items, workers)
    require_at_most(workers, JOBS, "the number of local processes")
    if workers > 1 and not _pickles(work.do):
        if jobs is not None:
            raise InputError("to run in other processes, a step must be defined at the top of a module; or use jobs=1")
        workers = 1
    if jobs is None:
        rest = iter(items)
        first = list(islice(rest, _TOO_FEW_FOR_PROCESSES))
        items = chain(first, rest)
        if len(first) < _TOO_FEW_FOR_PROCESSES:
            workers = max(1, min(workers, len(first))) if apart else 1
    return _in_processes(work, items, workers) if workers > 1 or apart else map(partial(_here, work), items)


def _here(work: Work[Item, Result], item: Item) -> Result:
    try:
        return work.do(item)
    except MemoryError:
        pass  # the traceback holds on to the memory until this block is left
    return work.failure(item, OUT_OF_MEMORY)


def _pickles(work: object) -> bool:
    try:
        pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def _chunks(items: Iterable[Item], weigh: Callable[[Item], int]) -> Iterator[list[Item]]:
    chunk, weight = [], 0
    for so_far, item in enumerate(items):
        chunk.append(item)
        weight += weigh(item)
        if weight >= CHUNK_WEIGHT or len(chunk) * _ITEMS_SO_FAR_PER_CHUNK > so_far:
            yield chunk
            chunk, weight = [], 0
    if chunk:
        yield chunk


def _run_chunk(do: Callable[[Item], Result], chunk: list[Item]) -> list[Result]:
    return list(map(do, chunk))


def _in_processes(work: Work[Item, Result], items: Iterable[Item], workers: int) -> Iterator[Result]:
    pool = Pool(workers)
    try:
        yield from _in_order(pool, work, items, workers)
    except BaseException:  # Ctrl-C, or a caller who wants no more
        pool.shutdown(cancel_futures=True)
        raise
    pool.shutdown()


def _in_order(executor: Executor, work: Work[Item, Result], items: Iterable[Item], workers: int) -> Iterator[Result]:
    running: deque[tuple[list[Item], Future[list[Result]]]] = deque()

    def oldest() -> Iterator[Result]:
        chunk, future = running.popleft()
        if not _loss(future):
            yield from future.result()
            return
        # A death takes other chunks with it. They run one after another, to see which is to blame.
        suspects = [(chunk, future)] + [running.popleft() for _ in range(len(running))]
        lost = [_loss(future) for _, future in suspects]
        _revive(executor, work)
        for (chunk, future), is_lost in zip(suspects, lost):
            yield from _alone(executor, work, chunk) if is_lost else future.result()

    try:
        for chunk in _chunks(items, work.weigh):
            running.append((chunk, executor.submit(_run_chunk, work.do, chunk)))
            if len(running) >= _CHUNKS_PER_WORKER * workers:
                yield from oldest()
        while running:
            yield from oldest()
    except BrokenExecutor:
        raise CgfError("a worker process died, perhaps for lack of memory") from None
    finally:
        for _, future in () if isinstance(executor, Pool) else running:
            future.cancel()


def _loss(future: Future[list[Result]]) -> str | None:
    """Wait for a chunk. If memory ran out or its worker died, the reason."""
    error = future.exception()
    if isinstance(error, BrokenExecutor) and error.__cause__:
        cause = str(error.__cause__).strip("'\n").splitlines()[-1]
        raise InputError(f"a result cannot come back from a worker process ({cause}); use jobs=1")
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":  # Dask's, after several tries
        return _DIED
    return OUT_OF_MEMORY if isinstance(error, MemoryError) else None


def _revive(executor: Executor, work: Work[Item, Result]) -> None:
    if isinstance(executor, Pool):
        executor.restart(probe=partial(_run_chunk, work.do, []))


def _alone(executor: Executor, work: Work[Item, Result], chunk: list[Item]) -> Iterator[Result]:
    """The results of a chunk, with nothing else running. If it fails again, each of its items runs by itself."""
    future = executor.submit(_run_chunk, work.do, chunk)
    reason = _loss(future)
    if not reason:
        yield from future.result()
        return
    _revive(executor, work)
    if len(chunk) == 1:
        yield work.failure(chunk[0], reason)
    else:
        for item in chunk:
            yield from _alone(executor, work, [item])
