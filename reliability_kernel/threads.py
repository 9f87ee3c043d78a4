"""Spreading compiled work over the cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any, Generic, TypeVar

from reliability_kernel.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

_chosen: int | None = None


class unlocked_cache(Generic[Result]):
    """``functools.cached_property`` without its lock, for objects that one thread owns.

    Before Python 3.12 all instances share that lock, so their threads would take turns.
    """

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> Result:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value


def set_thread_count(count: int | None) -> None:
    """Use ``count`` threads, unless CERALIFE_THREADS says otherwise; None for every core."""
    global _chosen
    _chosen = count


def thread_count() -> int:
    setting = os.environ.get("CERALIFE_THREADS", "").strip()
    if setting:
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"CERALIFE_THREADS is {setting!r}. Set it to 1 or more, or unset it.")
        return int(setting)
    if _chosen is not None:
        return max(1, _chosen)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@lru_cache(maxsize=1)
def _workers(count: int) -> ThreadPoolExecutor:
    """Kept between calls: new threads share one core for longer than most passes take."""
    return ThreadPoolExecutor(count, "ceralife")


if hasattr(os, "register_at_fork"):  # A child process inherits no threads.
    os.register_at_fork(after_in_child=_workers.cache_clear)


class _Job(Generic[Result]):
    """Work that is offered to the workers, and that its owner may take back until one begins it.

    So a thread only ever waits for work that is under way, and calls may nest.
    """

    def __init__(self, work: Callable[[], Result]) -> None:
        others = thread_count() - 1
        self._work = work
        self._future: Future[Result] = _workers(others).submit(work) if others else Future()

    def done(self) -> bool:
        return self._future.done()

    def take_back(self) -> None:
        if self._future.cancel():
            self._future = Future()
            try:
                self._future.set_result(self._work())
            except Exception as error:  # It is raised in its turn.
                self._future.set_exception(error)

    def result(self) -> Result:
        self.take_back()
        return self._future.result()

    def abandon(self) -> None:
        if not self._future.cancel():
            wait([self._future])


def in_parallel(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """``work`` on each task, in order. Few tasks run ahead, so the caller can stop at any time."""
    tasks, count = list(tasks), thread_count()
    if min(count, len(tasks)) <= 1:
        yield from map(work, tasks)
        return
    pending: deque[_Job[Result]] = deque()

    def first_result() -> Result:
        for job in pending:
            if not pending[0].done():
                job.take_back()
        return pending.popleft().result()

    try:
        for task in tasks:
            pending.append(_Job(partial(work, task)))
            if len(pending) > 4 * count:
                yield first_result()
        while pending:
            yield first_result()
    finally:
        for job in reversed(pending):
            job.abandon()


@contextmanager
def meanwhile(work: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Do ``work`` on another thread, if one is free. The function given returns its result."""
    job = _Job(work)
    try:
        yield job.result
    finally:
        job.abandon()


def run_in_parallel(work: Callable[[slice], object], count: int, size: int) -> None:
    """Call ``work`` on slices of at most ``size`` that cover ``range(count)``."""
    deque(in_parallel(work, slices(count, size)), maxlen=0)


def slices(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
