"""Opens a stored study for reading. Optuna's own way creates a database that is missing."""

import atexit
import shutil
import sqlite3
import tempfile
from pathlib import Path
from typing import Any

import optuna
import sqlalchemy
from optuna.storages import BaseStorage, JournalStorage, RDBStorage
from optuna.storages.journal import JournalFileBackend

from tadpso_adapters.reporting.labels import label, listed

_SQLITE_HEADER = b"SQLite format 3"


def open_study(location: str, name: str | None) -> optuna.Study:
    """``location`` is a database's URL, or the path of an SQLite or journal file.

    ``name`` may be left out if there is one study. Raises ValueError with a message for users.
    """
    try:
        storage = _database(location) if "://" in location else _file(Path(location))
        names = optuna.get_all_study_names(storage)
    except ImportError as error:
        raise ValueError(f"the database's driver is not installed: {error}") from error
    except (sqlalchemy.exc.SQLAlchemyError, optuna.exceptions.OptunaError, RuntimeError) as error:
        cause = getattr(error, "orig", None) or error
        raise ValueError(f"the storage cannot be read: {cause}") from error
    if name not in names and (name is not None or len(names) != 1):
        wanted = "give --study-name" if name is None else f"there is no study {label(name)}"
        found = listed([label(name) for name in names], 20) or "no studies"
        raise ValueError(f"{wanted}: the storage has {found}")
    return optuna.load_study(study_name=names[0] if name is None else name, storage=storage)


def _file(path: Path) -> BaseStorage:
    with _existing(path).open("rb") as file:
        start = file.read(len(_SQLITE_HEADER))
    if start == _SQLITE_HEADER:
        return _sqlite(path)
    try:
        if start.startswith(b"{"):
            return JournalStorage(JournalFileBackend(str(path)))
    except (KeyError, TypeError, ValueError):
        pass
    raise ValueError(f"{path} is neither an SQLite database nor an Optuna journal")


def _database(location: str) -> BaseStorage:
    url = sqlalchemy.engine.make_url(location)
    if url.get_backend_name() != "sqlite":
        return _tables(location)
    path = url.database or ":memory:"
    return _sqlite(Path(path.removeprefix("file:") if "uri" in url.query else path))


def _sqlite(path: Path) -> BaseStorage:
    uri = f"{_existing(path).resolve().as_uri()}?mode=ro"
    try:
        return _tables("sqlite://", creator=lambda: sqlite3.connect(uri, uri=True))
    except sqlalchemy.exc.OperationalError:
        if not (journal := Path(f"{path.resolve()}-journal")).exists():
            raise
    # A writer was killed, and its half-done work must be rolled back. That is done in a copy.
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    shutil.copyfile(journal, folder / "study.db-journal")
    shutil.copyfile(path, folder / "study.db")
    return _tables("sqlite://", creator=lambda: sqlite3.connect(folder / "study.db"))


def _tables(url: str, **options: Any) -> BaseStorage:
    """Optuna would write its version into any database that lacks it, so that is checked first."""
    engine = sqlalchemy.create_engine(url, **options)
    try:
        with engine.connect() as connection:
            tables = sqlalchemy.inspect(connection).get_table_names()
            if not all(
                table in tables and connection.exec_driver_sql(f"SELECT 1 FROM {table}").first()
                for table in ("version_info", "alembic_version")
            ):
                raise ValueError("the database has no Optuna studies")
    finally:
        engine.dispose()
    return RDBStorage(url, engine_kwargs=options, skip_table_creation=True)


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    return path
