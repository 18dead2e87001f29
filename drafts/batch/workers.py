"""Runs tasks on every core. A worker that crashes or hangs costs its one task."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from importlib import import_module
from itertools import islice
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, TypeVar
from weakref import WeakSet

from pebble import ProcessPool

Key = TypeVar("Key")
TASKS_A_WORKER = 2000  # then it is replaced, and whatever it had gathered in memory is freed
FEW_TASKS = 2  # one worker that has started does them sooner than two that have not


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, 60)


def _start_worker(module: str, warm_up: Callable[[], None] | None) -> None:
    """Ctrl+C is for the run to handle; and a worker must not outlive a run that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    with suppress(Exception):  # the task will tell of it
        import_module(module)  # all at once, or the run would wait for each in turn at its first task
        if warm_up:
            warm_up()


class _Spawner(SpawnContext):
    """Tells the processes that a pool starts from any others of the program that called us."""

    def __init__(self) -> None:
        self.started: WeakSet[SpawnProcess] = WeakSet()

    def Process(self, **options: Any) -> SpawnProcess:  # type: ignore[override]
        self.started.add(process := SpawnProcess(**options))
        return process

    def kill_all(self) -> None:
        for process in multiprocessing.active_children():
            if process in self.started:
                process.kill()


class Workers:
    """They start when woken, or at the first task. With a `count` of 0, tasks run in this process, unguarded.

    Those that are `kept` serve one run after another. Each calls `warm_up` as it starts.
    """

    def __init__(
        self, count: int | None, timeout: float, *, kept: bool = False, warm_up: Callable[[], None] | None = None
    ) -> None:
        self.count, self.timeout = cores() if count is None else count, timeout
        self.kept, self._warm_up = kept, warm_up
        self._pool: ProcessPool | None = None
        self._spawner: Any = _Spawner()
        self._only_one = False

    def wake(self, module: str, one: bool) -> None:
        """Starts them ahead of the tasks of that module.

        `one` is for one workbook: its steps follow one another, and a second worker would only load everything again.
        """
        if self.count:
            self._only_one = one and self.count > 1 and not self.kept
            self._started(module)

    @property
    def are_awake(self) -> bool:
        return self._pool is not None

    def expect(self, tasks: int) -> None:
        if self._only_one and tasks > FEW_TASKS:
            self._only_one = False
            self.close()

    def dismiss(self) -> None:
        """Frees their memory at once. `close` also waits for the pool's threads, which wake ten times a second."""
        if self._pool:
            self._pool.stop()  # type: ignore[no-untyped-call]
            # Before pebble removes its locks: a worker that is still starting would print a traceback for them.
            self._spawner.kill_all()

    def close(self) -> None:
        if self._pool:
            self.dismiss()
            self._pool.join()
            self._pool = None

    def map(
        self,
        task: Callable[..., Any],
        calls: Iterable[tuple[Key, tuple[Any, ...]]],
        on_start: Callable[[], None] = lambda: None,
    ) -> Iterator[tuple[Key, Any]]:
        """Yields each key with its task's result, or with the exception in its place, as they finish.

        `on_start` is called once the workers have their first tasks, so that they do not wait for it.
        """
        if not self.count:
            on_start()
            for key, arguments in calls:
                try:
                    yield key, task(*arguments)
                except Exception as failure:
                    yield key, failure
            return
        running: dict[Future[Any], tuple[Key, tuple[Any, ...], bool]] = {}
        waiting = iter(calls)

        def hand_out() -> None:
            for key, arguments in islice(waiting, 2 * self.count + 2 - len(running)):
                running[self._submit(task, arguments)] = key, arguments, False

        hand_out()
        on_start()
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                key, arguments, again = running.pop(future)
                error = future.exception()
                if isinstance(error, BrokenProcessPool) and not again:  # not this task's doing
                    running[self._submit(task, arguments)] = key, arguments, True
                else:
                    yield key, error or future.result()
            hand_out()

    def _submit(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> Future[Any]:
        return self._started(task.__module__).schedule(task, list(arguments), timeout=self.timeout)

    def _started(self, module: str) -> ProcessPool:
        if self._pool is None or not self._pool.active:
            self.close()
            count = 1 if self._only_one else self.count
            self._pool = ProcessPool(
                count, TASKS_A_WORKER, _start_worker, [module, self._warm_up], context=self._spawner
            )
            _ = self._pool.active  # pebble starts its processes when it is first asked
        return self._pool
