"""Independent tasks on several threads. The kernels do not hold the interpreter's lock.

Which states are swept or searched never depends on the number of threads, so neither do the
results, but for rounding in the products that `mps.sharing` divides.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from threading import Event, Semaphore
from typing import NamedTuple, TypeVar

from threadpoolctl import ThreadpoolController

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class _Share(NamedTuple):
    threads: int
    cores: Semaphore
    """A task holds one while it computes, and not while it waits for tasks of its own."""
    has_failed: Event
    is_task: bool = False


_share: ContextVar[_Share | None] = ContextVar("share", default=None)


@contextmanager
def threads(count: int, for_blas: bool) -> Iterator[None]:
    """Within this, `each` has so many threads; and BLAS too, between its calls, if `for_blas`."""
    with ExitStack() as stack:
        stack.enter_context(_libraries().limit(limits=count if for_blas else 1, user_api="blas"))
        share = _Share(count, Semaphore(count), Event()) if count > 1 else None
        stack.callback(_share.reset, _share.set(share))
        yield


def thread_count() -> int:
    share = _share.get()
    return share.threads if share else 1


def each(function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> list[Outcome]:
    """The function's outcomes, in order. After an error or an interrupt, no further task begins."""
    tasks, share = list(tasks), _share.get()
    if share is None or len(tasks) < 2:
        return list(map(function, tasks))

    def on_a_core(task: Task) -> Outcome:
        with share.cores:
            if share.has_failed.is_set():
                raise CancelledError
            return function(task)

    with ExitStack() as stack:
        if share.is_task:
            share.cores.release()
            stack.callback(share.cores.acquire)
        else:
            stack.enter_context(_libraries().limit(limits=1, user_api="blas"))
            stack.callback(share.has_failed.clear)  # a last checkpoint has tasks of its own
        inherited = (share._replace(is_task=True),)
        pool = stack.enter_context(ThreadPoolExecutor(share.threads, "", _share.set, inherited))
        try:
            return list(pool.map(on_a_core, tasks))
        except BaseException:
            if not share.is_task:  # a task's own error must reach the caller before any other
                share.has_failed.set()
            raise


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
