"""Keeps our small matrices on one BLAS thread. With more, they wait for cores that are busy."""

import os
import threading
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> list[Any]:
    return ThreadpoolController().select(user_api="blas").lib_controllers


class _OneThread:
    """The limit is the process's, so the first thread in sets it and the last one out lifts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside: set[int] = set()  # not a count, which an interrupt could leave wrong
        self._before: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        try:
            with self._lock:
                self._inside.add(threading.get_ident())
                if not self._before:
                    counts = ((library, library.get_num_threads()) for library in _libraries())
                    self._before = [(library, n) for library, n in counts if (n or 1) > 1]
                    for library, _ in self._before:
                        library.set_num_threads(1)
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside.discard(threading.get_ident())
            if not self._inside:
                for library, count in self._before:
                    library.set_num_threads(count)
                self._before = []

    def after_fork(self) -> None:
        self._lock, self._inside = threading.Lock(), set()
        self.__exit__()


one_thread = _OneThread()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=one_thread.after_fork)
