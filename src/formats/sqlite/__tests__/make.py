"""Writes files/: a database as it lies on disk while its writer is at work."""

import shutil
import sqlite3
import tempfile
from pathlib import Path

FILES = Path(__file__).parent / "files"

with tempfile.TemporaryDirectory() as folder:
    live = Path(folder, "live.db")
    writer = sqlite3.connect(live, isolation_level=None)
    writer.executescript("""
        PRAGMA page_size = 512; PRAGMA journal_mode = WAL;
        CREATE TABLE t (n INTEGER, pad); INSERT INTO t (n) VALUES (1);
        PRAGMA wal_checkpoint(TRUNCATE); INSERT INTO t (n) VALUES (2);
    """)
    shutil.copy(live, FILES / "live.db")
    shutil.copy(f"{live}-wal", FILES / "two-rows.wal")
    # The last transaction spills into the log, and is never committed.
    writer.executescript("""
        INSERT INTO t (n) VALUES (3); PRAGMA cache_size = 1;
        BEGIN; INSERT INTO t VALUES (4, randomblob(8000)), (5, randomblob(8000));
    """)
    shutil.copy(f"{live}-wal", FILES / "three-rows.wal")

for order in ("le", "be"):
    file = FILES / f"utf16{order}.db"
    file.unlink(missing_ok=True)
    wide = sqlite3.connect(file)
    wide.executescript(f"""
        PRAGMA page_size = 512; PRAGMA encoding = 'UTF-16{order}';
        CREATE TABLE t ("é" TEXT COLLATE NOCASE UNIQUE, b, n AS (length("é")));
        INSERT INTO t VALUES ('žluť😀', x'00ff'), ('ab', 1.5), ('ac', '');
        ALTER TABLE t ADD COLUMN later DEFAULT 'it''s'; CREATE INDEX i ON t (b);
        CREATE TABLE keyed (k PRIMARY KEY) WITHOUT ROWID; INSERT INTO keyed VALUES ('ž'), ('a');
        CREATE VIEW v AS SELECT upper("é") AS u FROM t WHERE "é" LIKE 'a%' ORDER BY 1;
    """)
    wide.close()
