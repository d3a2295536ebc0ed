"""Ends a worker, and the programs that it started, once its own program is gone.

Each worker runs this file as a process, since a thread would never get a turn beside a call that
hangs in C or Fortran.
"""

import os
import sys
import time
from contextlib import suppress

import psutil

_PAUSE = 0.25  # seconds between looks


def watch(program: psutil.Process, worker: psutil.Process) -> None:
    while _is_alive(worker):
        if not _is_alive(program):
            _kill_tree(worker)
            return
        time.sleep(_PAUSE)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _kill_tree(root: psutil.Process) -> None:
    for process in [root, *root.children(recursive=True)]:
        if process.pid != os.getpid():
            with suppress(psutil.Error):
                process.kill()


if __name__ == "__main__":
    program_id, worker_id = map(int, sys.argv[1:])
    try:
        watch(psutil.Process(program_id), psutil.Process(worker_id))
    except psutil.NoSuchProcess:  # the program ended while its worker was starting
        _kill_tree(psutil.Process(worker_id))
