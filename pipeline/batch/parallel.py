"""An ordered map in chunks and in bounded memory, over local processes, a Dask cluster or any other `Executor`.

If a worker dies or runs out of memory, the lost chunks are run again one at a time, and then item by item, until the
item that caused it is found. That item gets a failure as its result, and the map goes on.
"""

import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import chain, islice
from types import ModuleType
from typing import Any, NamedTuple
lazy from concurrent.futures import ProcessPoolExecutor
lazy from multiprocessing import Pipe, connection, current_process, forkserver, get_start_method, parent_process

from pipeline.batch.pickling import Parcel, by_value
from pipeline.core.interrupts import interrupts_deferred
from pipeline.errors import CgfError, InputError
from pipeline.exact import to_positive_integer
from pipeline.limits import JOBS, require_at_most

# A chunk is about a tenth of a second of work, which is much more than it costs to send it to a worker.
_CHUNK_WEIGHT = 10_000
_CHUNKS_PER_WORKER = 4
# The first chunks are smaller, so that a few slow items are shared out, and their results come as they are ready.
_ITEMS_SO_FAR_PER_CHUNK = 16
_TOO_FEW_FOR_PROCESSES = 32
_MOST_WORKERS_ON_WINDOWS = 61  # it can wait on no more processes at once
_PRELOADED = "pipeline.batch.fork_server"
_OUT_OF_MEMORY = "out of memory"
_DIED = "its worker process died, perhaps out of memory"


class Work[Item, Result](NamedTuple):
    """What `ordered_map` does with each item. Only `do` is sent to the workers."""

    do: Callable[[Item], Result]
    weigh: Callable[[Item], int]  # an estimate of the work, in the units of `_CHUNK_WEIGHT`
    failure: Callable[[Item, str], Result]  # the result for an item that exhausts memory, given the reason


def ordered_map[Item, Result](
    work: Work[Item, Result],
    items: Iterable[Item],
    jobs: int | None,
    executor: Executor | None,
    always_in_workers: bool = False,
) -> Iterator[Result]:
    """The results of `work.do` on the items, in order, from `jobs` local processes or from the executor.

    The work stays in this process if `jobs` is 1, or if `jobs` is None and there are few items or the work is a lambda,
    a local function or cannot be copied. With `always_in_workers` it never stays, so that an item that takes too much
    memory cannot get this process killed.
    """
    workers = (os.process_cpu_count() or 1) if jobs is None else to_positive_integer(jobs, "jobs")
    if executor is not None:
        return _in_order(executor, work, items, workers)
    require_at_most(workers, JOBS, "the number of local processes")
    if sys.platform == "win32":
        workers = min(workers, _MOST_WORKERS_ON_WINDOWS)
    if workers > 1 and not _can_be_pickled(work.do):
        if jobs is None:  # a closure may count on running here, to change the variables around it
            workers = 1
        elif by_value(work.do) is None:
            raise InputError("this step holds something that cannot be sent to other processes; use jobs=1")
    if jobs is None and workers > 1 and by_value(work.do) is None and get_start_method() != "fork":
        workers = 1  # each worker would run the script again to find the step, and so reopen its files
    if jobs is None:
        rest = iter(items)
        first = list(islice(rest, _TOO_FEW_FOR_PROCESSES))
        items = chain(first, rest)
        if len(first) < _TOO_FEW_FOR_PROCESSES:
            workers = max(1, min(workers, len(first))) if always_in_workers else 1
    return (
        _in_processes(work, items, workers)
        if workers > 1 or always_in_workers
        else map(partial(_in_this_process, work), items)
    )


def _in_this_process[Item, Result](work: Work[Item, Result], item: Item) -> Result:
    try:
        return work.do(item)
    except MemoryError:
        pass  # the traceback holds on to the memory until this block is left
    return work.failure(item, _OUT_OF_MEMORY)


def _can_be_pickled(work: object) -> bool:
    try:
        pickle.dumps(work)
    except pickle.PicklingError, AttributeError, TypeError:
        return False
    return True


def _chunks[Item](items: Iterable[Item], weigh: Callable[[Item], int]) -> Iterator[list[Item]]:
    chunk, weight = [], 0
    for so_far, item in enumerate(items):
        chunk.append(item)
        weight += weigh(item)
        if weight >= _CHUNK_WEIGHT or len(chunk) * _ITEMS_SO_FAR_PER_CHUNK > so_far:
            yield chunk
            chunk, weight = [], 0
    if chunk:
        yield chunk


def _run_chunk[Item, Result](task: Parcel[tuple[Callable[[Item], Result], list[Item]]]) -> Parcel[list[Result]]:
    do, chunk = task.open()
    return Parcel(list(map(do, chunk)))


def _submit[Item, Result](
    executor: Executor, work: Work[Item, Result], chunk: list[Item]
) -> Future[Parcel[list[Result]]]:
    return executor.submit(_run_chunk, Parcel((work.do, chunk)))


def _in_processes[Item, Result](work: Work[Item, Result], items: Iterable[Item], workers: int) -> Iterator[Result]:
    if getattr(current_process(), "_inheriting", False):
        os._exit(1)  # this is a worker that runs a script without a guard; its parent says so in one line
    pool = _Pool(workers, needs_script=by_value(work.do) is None)
    try:
        yield from _in_order(pool, work, items, workers)
    except BaseException:  # Ctrl-C, or the caller closed the iterator
        pool.shutdown(cancel_futures=True)
        raise
    pool.shutdown()


def _in_order[Item, Result](
    executor: Executor, work: Work[Item, Result], items: Iterable[Item], workers: int
) -> Iterator[Result]:
    """Keep a few chunks for each worker in flight, and yield their results in the order of the items."""
    running: deque[tuple[list[Item], Future[Parcel[list[Result]]]]] = deque()

    def oldest() -> Iterator[Result]:
        chunk, future = running.popleft()
        if not _why_lost(future):
            yield from future.result().open()
            return
        # When one worker dies, the other running chunks are lost too. Running them one at a time finds the cause.
        suspects = [(chunk, future)] + [running.popleft() for _ in range(len(running))]
        lost = [_why_lost(future) for _, future in suspects]
        _restart(executor, work)
        for (chunk, future), is_lost in zip(suspects, lost):
            yield from _run_alone(executor, work, chunk) if is_lost else future.result().open()

    try:
        for chunk in _chunks(items, work.weigh):
            running.append((chunk, _submit(executor, work, chunk)))
            if len(running) >= _CHUNKS_PER_WORKER * workers:
                yield from oldest()
        while running:
            yield from oldest()
    except BrokenExecutor:
        raise CgfError("a worker process died, perhaps for lack of memory") from None
    finally:
        for _, future in () if isinstance(executor, _Pool) else running:
            future.cancel()


def _why_lost[Result](future: Future[Parcel[list[Result]]]) -> str | None:
    """Wait for a chunk. Returns the reason if it ran out of memory or its worker died, and otherwise None."""
    error = future.exception()
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":  # Dask's, after several tries
        return _DIED
    return _OUT_OF_MEMORY if isinstance(error, MemoryError) else None


def _restart[Item, Result](executor: Executor, work: Work[Item, Result]) -> None:
    if isinstance(executor, _Pool):
        executor.restart(probe=partial(_run_chunk, Parcel((work.do, []))))


def _run_alone[Item, Result](executor: Executor, work: Work[Item, Result], chunk: list[Item]) -> Iterator[Result]:
    """Run a lost chunk again with nothing else running. If it is lost again, run each of its items alone."""
    future = _submit(executor, work, chunk)
    reason = _why_lost(future)
    if not reason:
        yield from future.result().open()
        return
    _restart(executor, work)
    if len(chunk) == 1:
        yield work.failure(chunk[0], reason)
    else:
        for item in chunk:
            yield from _run_alone(executor, work, [item])


class _Pool(Executor):
    """Local worker processes that can be restarted after one dies, and stopped without finishing their tasks.

    This wraps the standard pool and not loky's, which cannot use a fork server: each of its workers imports anew.
    `needs_script` says that the work is sent by name, so that a worker must run the main script to find it.
    """

    def __init__(self, workers: int, needs_script: bool) -> None:
        self._workers, self._needs_script = workers, needs_script
        if get_start_method() == "forkserver":
            # The program's own list is kept, and has no public getter.
            modules = forkserver._forkserver._preload_modules  # type: ignore[attr-defined]  # noqa: SLF001
            others = [name for name in modules if name not in ("__main__", _PRELOADED)]  # a script might end the server
            forkserver.set_forkserver_preload([*others, _PRELOADED])
        self._start()

    def _start(self) -> None:
        stopped, self._stop = Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(
            self._workers, initializer=_become_worker, initargs=(stopped, _IgnoredInterrupts())
        )

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            with interrupts_deferred(), nullcontext() if self._needs_script else _script_hidden():  # may start a worker
                return self._pool.submit(_call, function, *args, **kwargs)
        except BrokenExecutor as error:  # so that a dead worker is always reported through a future
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def restart(self, probe: Callable[[], object]) -> None:
        """Replace the workers. If the new ones die even on the empty task `probe`, no item is the cause."""
        self.shutdown()
        self._start()
        if isinstance(self.submit(probe).exception(), BrokenExecutor):
            guard = 'keep the work of a script under `if __name__ == "__main__":`, or ' * self._needs_script
            raise CgfError(f"worker processes die as they start; {guard}use jobs=1")

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if cancel_futures:  # stopping the workers fails their futures, which is an error for a cancelled future
            self._stop.send_bytes(b"stop")
        self._pool.shutdown(wait)


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A worker or a fork server that starts in this block does not run the main script, which so needs no guard."""
    main = sys.modules["__main__"]
    stand_in = ModuleType("__main__")  # it has the same names, for other threads, but no file to run
    vars(stand_in).update({name: value for name, value in vars(main).items() if name not in ("__file__", "__spec__")})
    sys.modules["__main__"] = main if get_start_method() == "fork" else stand_in
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _call(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    """Call the function in a worker. An exception that cannot be pickled is replaced by its built-in base class."""
    try:
        return function(*args, **kwargs)
    except Exception as error:
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:  # pyrsistent's errors, for example, would break the pool when they are unpickled
            kind = next(kind for kind in type(error).__mro__ if kind.__module__ == "builtins")
            raise kind(f"{type(error).__name__}: {error}") from error
        raise


class _IgnoredInterrupts:
    """Makes the process that unpickles it ignore Ctrl-C. In a worker, that is before the signal is unblocked."""

    def __reduce__(self) -> tuple[Any, ...]:
        return signal.signal, (signal.SIGINT, signal.SIG_IGN)


def _become_worker(stopped: object, _: object) -> None:
    """Make a worker ignore Ctrl-C, which the parent handles, and exit when the parent says so or dies."""

    def watch() -> None:
        connection.wait([stopped, parent_process().sentinel])  # type: ignore[list-item,union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str | None, jobs: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor of the Dask scheduler at the address, or None without an address, and the number of jobs."""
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
