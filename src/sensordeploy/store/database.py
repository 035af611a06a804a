"""Transactions on the store's file.

Each has a connection of its own, so threads and processes may share the file. It keeps SQLite's rollback
journal rather than a write-ahead log: the store stays one file, and can still be read on a full or read-only
disk.
"""

import random
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sensordeploy.schema.errors import BusyError, SensorDeployError
from sensordeploy.store.formats import APPLICATION_ID, FORMAT_VERSION, format_of, migrate

_LOCK_SECONDS = 30
"""How long a transaction waits for the file in all."""
_ATTEMPT_SECONDS = 0.1
"""How long a writer waits at a time. It is short, since SQLite admits no new reader meanwhile."""
_PAUSE_SECONDS = 0.1, 0.4
"""The range of the pause between two attempts, in which readers go on."""
_QUEUE_SECONDS = 3
"""The wait after which the threads behind a writer are turned away, to be free for readers."""
_MOST_UNUSED = 0.2
"""The share of the file that may lie unused before it is worth rewriting."""
_OUT_OF_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_WRITE")
_DURABLE = (
    "PRAGMA synchronous = EXTRA",  # a commit outlives a power cut
    "PRAGMA fullfsync = ON",  # on macOS too, whose plain fsync leaves data in the drive's cache
)


class Database:
    """A store's file. One that is foreign, or of a newer format, is refused untouched."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._writer = threading.Lock()
        self._shut_out = False
        self._refuse_foreign_file()

    @contextmanager
    def reading(self, since_format: int = 1) -> Iterator[sqlite3.Connection]:
        """Open a transaction for reading, which neither makes a file nor migrates one.

        If there is no file, or its format is older than `since_format`, the tables are empty.
        """
        with self._failures("read"):
            if self.path.exists():
                with closing(self._connect(_LOCK_SECONDS)) as database:
                    database.execute("BEGIN")
                    if self._format(database) >= since_format:
                        yield database
                        return
            with closing(sqlite3.connect(":memory:")) as empty:
                migrate(empty, 0)
                yield empty

    @contextmanager
    def writing(self, *, shrink: bool = False) -> Iterator[sqlite3.Connection]:
        """Open a transaction that is on the disk when the block ends. It first migrates an older store.

        With `shrink`, as after a migration, a file that has much unused room then gives it back if it can.
        """
        with self._failures("write"), self._turn():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(self._connect(_ATTEMPT_SECONDS)) as database:
                self._when_free(database, "BEGIN EXCLUSIVE")
                version = self._format(database)  # read under the lock: another may have migrated
                database.execute("PRAGMA secure_delete = OFF")  # or each copy that it drops fills the journal
                migrate(database, version)
                database.execute("PRAGMA secure_delete = ON")  # whatever this build of SQLite defaults to
                yield database
                database.commit()
                if shrink or version < FORMAT_VERSION:
                    _shrink(database)

    def rewrite(self) -> None:
        """Write the file afresh, so that it holds nothing but its rows. An older format stays as it is."""
        with self._failures("rewrite"), self._turn(), closing(self._connect(_ATTEMPT_SECONDS)) as database:
            self._when_free(database, "VACUUM")

    def is_up_to_date(self) -> bool:
        """Tell whether the file exists, in the newest format."""
        with self._failures("read"):
            if not self.path.exists():
                return False
            with closing(self._connect(_LOCK_SECONDS)) as database:
                database.execute("BEGIN")
                return self._format(database) == FORMAT_VERSION

    def _connect(self, patience: float) -> sqlite3.Connection:
        return sqlite3.connect(self.path.absolute(), timeout=patience, isolation_level=None)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Hold this process's lock for writing. Give up if its holder has long been shut out of the file."""
        while not self._writer.acquire(timeout=_ATTEMPT_SECONDS):
            if self._shut_out:
                raise self._locked_error()
        try:
            yield
        finally:
            self._shut_out = False
            self._writer.release()

    def _when_free(self, database: sqlite3.Connection, statement: str) -> None:
        """Run a statement that takes the file's write lock, trying again while another program has it."""
        began = time.monotonic()
        while not _attempt(database, statement):
            waited = time.monotonic() - began
            if waited > _LOCK_SECONDS:
                raise self._locked_error()
            self._shut_out = waited > _QUEUE_SECONDS
            time.sleep(random.SystemRandom().uniform(*_PAUSE_SECONDS))  # the host's generator is its own
        self._shut_out = False

    @contextmanager
    def _failures(self, verb: str) -> Iterator[None]:
        """Turn an error of SQLite or the system into one that says what could not be done, and why."""
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorname", None) == "SQLITE_NOTADB":
                raise self._foreign_error() from None
            cause = getattr(error, "strerror", None) or error
            if getattr(error, "sqlite_errorname", None) in _OUT_OF_ROOM and verb != "read":
                cause = f"{cause}; {self._how_to_make_room()}"
            raise SensorDeployError(f"cannot {verb} the store {self.path}: {cause}") from None

    def _how_to_make_room(self) -> str:
        """Advise on a full disk. Even a removal needs room for a journal, and a rewrite for a copy."""
        megabytes = 1
        with suppress(OSError):
            megabytes += 2 * self.path.stat().st_size // 10**6
        return (
            f"if the disk is full, free about {megabytes:,} MB on it, or move the store to another disk "
            "and name it with --store, and then try again"
        )

    def _refuse_foreign_file(self) -> None:
        """Look at the file read-only. Opening it in earnest would replay another program's journal."""
        with suppress(sqlite3.Error, OSError):  # whatever is wrong, a transaction will name it
            written = self.path.stat().st_size  # before the look: another process may be making the store
            uri = f"{self.path.absolute().as_uri()}?mode=ro&immutable=1"
            with closing(sqlite3.connect(uri, uri=True)) as database:
                if written and not self._format(database):
                    raise self._foreign_error()

    def _format(self, database: sqlite3.Connection) -> int:
        """Return the file's format, which is 0 for a blank file. Refuse a foreign or newer one."""
        (owner,) = database.execute("PRAGMA application_id").fetchone()
        version = format_of(database)
        if owner != APPLICATION_ID:
            if owner or version or database.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise self._foreign_error()
            return 0
        if version > FORMAT_VERSION:
            raise SensorDeployError(
                f"the store {self.path} has format {version}, newer than this release's {FORMAT_VERSION}, "
                "and was left untouched; upgrade sensordeploy"
            )
        return version

    def _foreign_error(self) -> SensorDeployError:
        return SensorDeployError(
            f"{self.path} is not a sensordeploy store, and was left untouched; name another file with --store"
        )

    def _locked_error(self) -> BusyError:
        return BusyError(
            f"cannot write the store {self.path}: another program keeps it locked; close that, and try again"
        )


def _shrink(database: sqlite3.Connection) -> None:
    """Rewrite a file that has much unused room. If that fails, the file is whole, and a later write tries."""
    with suppress(sqlite3.Error):
        (unused,) = database.execute("PRAGMA freelist_count").fetchone()
        (pages,) = database.execute("PRAGMA page_count").fetchone()
        if unused > _MOST_UNUSED * pages:
            database.execute("VACUUM")


def _attempt(database: sqlite3.Connection, statement: str) -> bool:
    """Run a statement that takes the write lock. Return False, and hold no lock, if the file is in use."""
    try:
        for sql in (*_DURABLE, statement):
            database.execute(sql)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return False
        raise
    return True
