"""Keeps our small matrices on one BLAS thread. With more, they wait for cores that are busy."""

import os
import threading
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_Counts = list[tuple[Any, int]]  # libraries, and the threads that they had


@cache
def _controllers() -> tuple[ThreadpoolController, ThreadpoolController]:
    """That of the BLAS libraries, and that of none."""
    everything = ThreadpoolController()
    return everything.select(user_api="blas"), everything.select(user_api=[])


def _set_threads(counts: _Counts) -> None:
    # From threadpoolctl 3.8, a thread that sets a limit shuts all others out until it leaves
    # a `limit` block. An empty block gives that control back, and changes no limit itself.
    if counts:
        with _controllers()[1].limit(limits=1):
            for library, count in counts:
                library.set_num_threads(count)


def _is_shared(library: Any) -> bool:
    """Whether its limit is the process's. MKL and OpenMP may keep one for each thread."""
    return library.internal_api != "mkl" and getattr(library, "threading_layer", "") != "openmp"


class _OneThread:
    """The last thread out lifts a shared limit. Any other is lifted by the thread that set it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside: dict[int, _Counts] = {}  # not a count, which an interrupt could leave wrong
        self._shared: _Counts = []

    def __enter__(self) -> None:
        try:
            with self._lock:
                own = self._inside.setdefault(threading.get_ident(), [])
                lowered = []
                for library in _controllers()[0].lib_controllers:
                    if (count := library.get_num_threads() or 1) > 1:
                        (self._shared if _is_shared(library) else own).append((library, count))
                        lowered.append((library, 1))
                _set_threads(lowered)
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_: object) -> None:
        with self._lock:
            before = self._inside.pop(threading.get_ident(), [])
            if not self._inside:
                before, self._shared = before + self._shared, []
            # Any count but 1 is the user's, set in the meantime.
            _set_threads([pair for pair in before if pair[0].get_num_threads() == 1])

    def after_fork(self) -> None:
        survivor = threading.get_ident()
        self._lock, self._inside = threading.Lock(), {survivor: self._inside.get(survivor, [])}
        self.__exit__()


one_thread = _OneThread()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=one_thread.after_fork)
