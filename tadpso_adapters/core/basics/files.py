"""Saves files without ever losing one."""

import errno
import os
import secrets
import shutil
from pathlib import Path

FilePath = str | os.PathLike[str]


def write_whole(path: FilePath, content: bytes | str) -> None:
    """Saves all of ``content``, or leaves the older file as it was. Text is saved as UTF-8.

    The content goes to a draft beside the file, which then takes the file's name in one step.
    """
    data = content.encode("utf-8") if isinstance(content, str) else content
    given = Path(path)
    if given.exists() and not given.is_file():  # a pipe or a device must not be replaced
        given.write_bytes(data)
        return
    target = given.resolve()  # a symbolic link stays one
    draft = target.with_name(f".{secrets.token_hex(8)}.draft")
    try:
        _replace(target, draft, data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(given)) from None
    finally:
        if draft.exists():
            draft.unlink()


def _replace(target: Path, draft: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):  # renaming would not ask
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    with draft.open("xb") as file:
        if target.exists():
            shutil.copymode(target, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    os.replace(draft, target)


def is_same_file(first: FilePath, second: FilePath) -> bool:
    """Whether two paths name one file, through links too. The file need not exist yet."""
    if Path(first).exists() and Path(second).exists():
        return Path(first).samefile(second)
    return Path(first).resolve() == Path(second).resolve()
