"""Local worker processes, which can be replaced when one dies."""

import os
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any

from pyrsistent import PClass

from pipeline.core.codec import kind_for
from pipeline.core.kinds import all_kinds, load
from pipeline.errors import CgfError


class Pool(Executor):
    """Unlike Python's pool, this one does not wait for the work in hand when it is shut down."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        _send_classes_by_kind()
        self._start()

    def _start(self) -> None:
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import Pipe

        stopped, self._stop = Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self._workers, initializer=_become_worker, initargs=(stopped,))

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            return self._pool.submit(_call, function, *args, **kwargs)
        except BrokenExecutor as error:  # so that a death shows in one place, whenever it happens
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def restart(self, probe: Callable[[], object]) -> None:
        """New workers. If they die even of the `probe`, no row is to blame."""
        self.shutdown()
        self._start()
        if isinstance(self.submit(probe).exception(), BrokenExecutor):
            raise CgfError(
                "worker processes die as they start; a script must keep its work under "
                '`if __name__ == "__main__":`, and a step must be defined in a module; or use jobs=1'
            )

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if cancel_futures:  # ending the workers also fails their futures, which a cancelled one would not bear
            self._stop.send_bytes(b"stop")
        self._pool.shutdown(wait)


def _send_classes_by_kind() -> None:
    """Pickle finds no class that was defined inside a function. A forked worker has it in the registry, as we do."""
    from multiprocessing.reduction import ForkingPickler

    ForkingPickler.register(type(PClass), _reduce_class)


def _reduce_class(cls: type) -> Any:
    kind = kind_for(cls) if "<locals>" in cls.__qualname__ else None
    return (_class_of, (kind.name,)) if kind and kind.record is cls else cls.__qualname__


def _class_of(name: str) -> type:
    cls: type = load(next(kind.record for kind in all_kinds() if kind.name == name))
    return cls


def _call(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    try:
        return function(*args, **kwargs)
    except Exception as error:
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:  # such as pyrsistent's, which would break the pool on arrival
            kind = next(kind for kind in type(error).__mro__ if kind.__module__ == "builtins")
            raise kind(f"{type(error).__name__}: {error}") from error
        raise


def _become_worker(stopped: object) -> None:
    """Leave Ctrl-C to the parent; and end at its word, or when it is killed."""
    from multiprocessing import connection, parent_process

    def watch() -> None:
        connection.wait([stopped, parent_process().sentinel])  # type: ignore[list-item,union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
