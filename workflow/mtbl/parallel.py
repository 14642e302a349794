"""Independent tasks on several threads. The kernels do not hold the interpreter's lock.

Which states are swept or searched never depends on the number of threads, so neither do the
results, but for rounding in the products that `mps.sharing` divides.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from threading import Event, Semaphore
from typing import NamedTuple, TypeVar

from threadpoolctl import ThreadpoolController

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
DEEPEST = 8
"""Tasks that lie within so many others run their own in turn."""


class _Share(NamedTuple):
    threads: int
    cores: Semaphore
    """A task holds one while it computes, and not while it waits for tasks of its own."""
    has_failed: Event
    pools: list[ThreadPoolExecutor]
    """One for each depth, since a task keeps its thread while it waits. They last for the run: to
    start threads takes a millisecond, which is a tenth of a large contraction."""
    depth: int = 0


_share: ContextVar[_Share | None] = ContextVar("share", default=None)


@contextmanager
def threads(count: int, for_blas: bool) -> Iterator[None]:
    """Within this, `each` has so many threads; and BLAS too, between its calls, if `for_blas`."""
    with ExitStack() as stack:
        stack.enter_context(_libraries().limit(limits=count if for_blas else 1, user_api="blas"))
        pools = [stack.enter_context(ThreadPoolExecutor(count)) for _ in range(DEEPEST)]
        share = _Share(count, Semaphore(count), Event(), pools) if count > 1 else None
        stack.callback(_share.reset, _share.set(share))
        yield


def thread_count() -> int:
    share = _share.get()
    return share.threads if share else 1


def each(function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> list[Outcome]:
    """The function's outcomes, in order. After an error or an interrupt, no further task begins."""
    tasks, share = list(tasks), _share.get()
    if share is None or len(tasks) < 2 or share.depth == DEEPEST:
        return list(map(function, tasks))

    def on_a_core(task: Task) -> Outcome:
        _share.set(share._replace(depth=share.depth + 1))
        with share.cores:
            if share.has_failed.is_set():
                raise CancelledError
            return function(task)

    with ExitStack() as stack:
        if share.depth:
            share.cores.release()
            stack.callback(share.cores.acquire)
        else:
            stack.enter_context(_libraries().limit(limits=1, user_api="blas"))
            stack.callback(share.has_failed.clear)  # a last checkpoint has tasks of its own
        futures = []
        try:
            for task in tasks:
                futures.append(share.pools[share.depth].submit(on_a_core, task))
            return [future.result() for future in futures]
        except BaseException:
            if not share.depth:  # a task's own error must reach the caller before any other
                share.has_failed.set()
            wait([future for future in futures if not future.cancel()])
            raise


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
